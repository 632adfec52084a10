//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "vector_amd64.h"

// All four products use these registers:
//
//	SI  the next indices      BX   the vector that is read in order
//	CX  indices in all        R12  the vector that is indexed
//	AX  indices done          R13  its length

#define CONSTANT(name, value) \
	DATA  name+0(SB)/8, value  \
	DATA  name+8(SB)/8, value  \
	DATA  name+16(SB)/8, value \
	DATA  name+24(SB)/8, value \
	GLOBL name(SB), RODATA|NOPTR, $32

CONSTANT(tiny<>, $0x0010000000000000)         // 2^-1022
CONSTANT(exactProduct<>, $0x07b0000000000000) // 2^-900
CONSTANT(threeUnits<>, $0x3cb8000000000000)   // 3 * 2^-53
CONSTANT(up<>, $0x3ff0000000000004)           // 1 + 2^-50
CONSTANT(upTwice<>, $0x3ff0000000000008)      // 1 + 2^-49

// NEXT_INDICES loads four indices, or jumps to done.
#define NEXT_INDICES \
	LEAQ 4(AX), DX \
	CMPQ DX, CX    \
	JGT  done      \
	INDICES(0)     \
	CMPQ R8, R13   \
	JCC  done      \
	CMPQ R9, R13   \
	JCC  done      \
	CMPQ R10, R13  \
	JCC  done      \
	CMPQ R11, R13  \
	JCC  done

// DISTINCT jumps to done if two of them are equal.
#define DISTINCT \
	VPSHUFD  $0x39, (SI), X0 \
	VPSHUFD  $0x4e, (SI), X1 \
	VPCMPEQD (SI), X0, X0    \
	VPCMPEQD (SI), X1, X1    \
	VPOR     X0, X1, X0      \
	VPTEST   X0, X0          \
	JNE      done

#define REPEAT(elementSize) \
	ADDQ $4, AX               \
	ADDQ $16, SI              \
	ADDQ $(4*elementSize), BX \
	JMP  loop

// ALLOW_UNDERFLOW adds a tiny amount to rad unless a factor of p is zero, or p is
// large and Y2 is zero, which shows that the factors are exact. It overwrites Y0 to Y2.
#define ALLOW_UNDERFLOW(a, ra, x, rx, p, rad) \
	VXORPD Y0, Y0, Y0                       \
	VCMPPD NOT_EQUAL, Y0, Y2, Y2            \
	VANDPD p, Y15, Y1                       \
	VCMPPD LESS, exactProduct<>(SB), Y1, Y1 \
	VORPD  Y1, Y2, Y2                       \
	VORPD  a, ra, Y1                        \
	VCMPPD NOT_EQUAL, Y0, Y1, Y1            \
	VANDPD Y1, Y2, Y2                       \
	VORPD  x, rx, Y1                        \
	VCMPPD NOT_EQUAL, Y0, Y1, Y1            \
	VANDPD Y1, Y2, Y2                       \
	VANDPD tiny<>(SB), Y2, Y2               \
	VADDPD Y2, rad, rad

// F64_ADD_PRODUCT adds the product of Y3 ± Y4 and Y5 ± Y6 to Y7 ± Y8, and leaves
// the rounding error in Y9.
#define F64_ADD_PRODUCT \
	VMULPD      Y3, Y5, Y10                  \
	VMOVAPD     Y10, Y9                      \
	VFMSUB231PD Y3, Y5, Y9                   \
	ADD_RADIUS(Y3, Y4, Y5, Y6, Y8)           \
	VORPD       Y4, Y6, Y2                   \
	ALLOW_UNDERFLOW(Y3, Y4, Y5, Y6, Y10, Y8) \
	TWO_SUM(Y7, Y10)                         \
	VADDPD      Y10, Y9, Y9

// DD_ADD_PRODUCT adds the product of Y3 + Y4 ± Y5 and Y6 + Y7 ± Y8 to Y9 + Y10 ± Y11.
#define DD_ADD_PRODUCT \
	VMULPD      Y3, Y6, Y12                   \
	VMOVAPD     Y12, Y13                      \
	VFMSUB231PD Y3, Y6, Y13                   \
	ADD_RADIUS(Y3, Y5, Y6, Y8, Y11)           \
	VORPD       Y4, Y5, Y2                    \
	VORPD       Y7, Y2, Y2                    \
	VORPD       Y8, Y2, Y2                    \
	ALLOW_UNDERFLOW(Y3, Y5, Y6, Y8, Y12, Y11) \
	VMULPD      Y3, Y7, Y0                    \
	VMULPD      Y4, Y6, Y1                    \
	VADDPD      Y0, Y1, Y2                    \
	VADDPD      Y2, Y13, Y13                  \
	VANDPD      Y0, Y15, Y0                   \
	VANDPD      Y1, Y15, Y1                   \
	VADDPD      Y0, Y1, Y14                   \
	TWO_SUM(Y9, Y12)                          \
	VADDPD      Y12, Y10, Y10                 \
	VANDPD      Y10, Y15, Y0                  \
	VANDPD      Y13, Y15, Y1                  \
	VADDPD      Y0, Y1, Y0                    \
	VADDPD      Y0, Y14, Y14                  \
	VADDPD      Y13, Y10, Y10                 \
	TWO_SUM(Y9, Y10)                          \
	VFMADD231PD threeUnits<>(SB), Y14, Y11    \
	VMULPD      upTwice<>(SB), Y11, Y11

// func f64Dot(s *dotSum, a, b []ball.F64, index []int32) (done int)
TEXT ·f64Dot(SB), NOSPLIT, $0-88
	MOVQ   a_base+8(FP), BX
	MOVQ   b_base+32(FP), R12
	MOVQ   b_len+40(FP), R13
	MOVQ   index_base+56(FP), SI
	MOVQ   index_len+64(FP), CX
	XORL   AX, AX
	SET_MAGNITUDE_MASK
	VXORPD Y7, Y7, Y7
	VXORPD Y8, Y8, Y8
	VXORPD Y11, Y11, Y11
	VXORPD Y12, Y12, Y12

loop:
	NEXT_INDICES
	SPREAD(1)
	PAIRS((BX), 16(BX), 32(BX), 48(BX), Y3, Y4)
	FETCH_PAIRS(R12, Y5, Y6)
	F64_ADD_PRODUCT
	VADDPD Y9, Y11, Y11
	VANDPD Y9, Y15, Y0
	VANDPD Y11, Y15, Y1
	VADDPD Y0, Y1, Y0
	VADDPD Y0, Y12, Y12
	REPEAT(16)

done:
	MOVQ    s+0(FP), DX
	VMOVUPD Y7, dotSum_sum(DX)
	VMOVUPD Y11, dotSum_rest(DX)
	VMOVUPD Y8, dotSum_rad(DX)
	VMOVUPD Y12, dotSum_slack(DX)
	MOVQ    AX, done+80(FP)
	VZEROUPPER
	RET

// func f64AddScaled(dst []ball.F64, x *ball.F64, b []ball.F64, index []int32) (done int)
TEXT ·f64AddScaled(SB), NOSPLIT, $0-88
	MOVQ         dst_base+0(FP), R12
	MOVQ         dst_len+8(FP), R13
	MOVQ         x+24(FP), DX
	MOVQ         b_base+32(FP), BX
	MOVQ         index_base+56(FP), SI
	MOVQ         index_len+64(FP), CX
	XORL         AX, AX
	SET_MAGNITUDE_MASK
	VBROADCASTSD (DX), Y3
	VBROADCASTSD 8(DX), Y4

loop:
	NEXT_INDICES
	DISTINCT
	SPREAD(1)
	PAIRS((BX), 16(BX), 32(BX), 48(BX), Y5, Y6)
	FETCH_PAIRS(R12, Y7, Y8)
	F64_ADD_PRODUCT
	VANDPD Y9, Y15, Y9
	VADDPD Y9, Y8, Y8
	VMULPD up<>(SB), Y8, Y8
	STORE_PAIRS(Y7, Y8, (R12)(R8*8), (R12)(R9*8), (R12)(R10*8), (R12)(R11*8))
	REPEAT(16)

done:
	MOVQ AX, done+80(FP)
	VZEROUPPER
	RET

// func ddDot(sums *[lanes]ball.DD, a, b []ball.DD, index []int32) (done int)
TEXT ·ddDot(SB), NOSPLIT, $0-88
	MOVQ   a_base+8(FP), BX
	MOVQ   b_base+32(FP), R12
	MOVQ   b_len+40(FP), R13
	MOVQ   index_base+56(FP), SI
	MOVQ   index_len+64(FP), CX
	XORL   AX, AX
	SET_MAGNITUDE_MASK
	VXORPD Y9, Y9, Y9
	VXORPD Y10, Y10, Y10
	VXORPD Y11, Y11, Y11

loop:
	NEXT_INDICES
	SPREAD(2)
	PAIRS((BX), 24(BX), 48(BX), 72(BX), Y3, Y4)
	SINGLES(16(BX), 40(BX), 64(BX), 88(BX), X5, Y5)
	FETCH_PAIRS(R12, Y6, Y7)
	FETCH_SINGLES(R12, 16, X8, Y8)
	DD_ADD_PRODUCT
	REPEAT(24)

done:
	MOVQ sums+0(FP), DX
	STORE_PAIRS(Y9, Y10, (DX), 24(DX), 48(DX), 72(DX))
	STORE_SINGLES(X11, Y11, 16(DX), 40(DX), 64(DX), 88(DX))
	MOVQ AX, done+80(FP)
	VZEROUPPER
	RET

// func ddAddScaled(dst []ball.DD, x *ball.DD, b []ball.DD, index []int32) (done int)
TEXT ·ddAddScaled(SB), NOSPLIT, $0-88
	MOVQ         dst_base+0(FP), R12
	MOVQ         dst_len+8(FP), R13
	MOVQ         x+24(FP), DX
	MOVQ         b_base+32(FP), BX
	MOVQ         index_base+56(FP), SI
	MOVQ         index_len+64(FP), CX
	XORL         AX, AX
	SET_MAGNITUDE_MASK
	VBROADCASTSD (DX), Y3
	VBROADCASTSD 8(DX), Y4
	VBROADCASTSD 16(DX), Y5

loop:
	NEXT_INDICES
	DISTINCT
	SPREAD(2)
	PAIRS((BX), 24(BX), 48(BX), 72(BX), Y6, Y7)
	SINGLES(16(BX), 40(BX), 64(BX), 88(BX), X8, Y8)
	FETCH_PAIRS(R12, Y9, Y10)
	FETCH_SINGLES(R12, 16, X11, Y11)
	DD_ADD_PRODUCT
	STORE_PAIRS(Y9, Y10, (R12)(R8*8), (R12)(R9*8), (R12)(R10*8), (R12)(R11*8))
	STORE_SINGLES(X11, Y11, 16(R12)(R8*8), 16(R12)(R9*8), 16(R12)(R10*8), 16(R12)(R11*8))
	REPEAT(24)

done:
	MOVQ AX, done+80(FP)
	VZEROUPPER
	RET
