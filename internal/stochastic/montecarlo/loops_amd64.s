//go:build !purego

#include "textflag.h"

// In all loops DI is dst, SI is x and DX is y. AX counts the entries up to CX.

// BEGIN rounds CX down to whole vectors, and goes to done if there is nothing to do.
#define BEGIN \
	XORL AX, AX; \
	CMPB ·hasAVX2(SB), $0; \
	JEQ  done; \
	ANDQ $-4, CX; \
	JEQ  done

// STORE writes Y0 to dst, and goes to loop if there is more to do.
#define STORE \
	VMOVUPD Y0, (DI)(AX*8); \
	ADDQ    $4, AX; \
	CMPQ    AX, CX; \
	JLT     loop

// func affineWide(dst, x []float64, a, c float64) int
TEXT ·affineWide(SB), NOSPLIT, $0-72
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ x_base+24(FP), SI
	BEGIN
	VBROADCASTSD a+48(FP), Y1
	VBROADCASTSD c+56(FP), Y2

loop:
	VMULPD (SI)(AX*8), Y1, Y0
	VADDPD Y2, Y0, Y0
	STORE
	VZEROUPPER

done:
	MOVQ AX, ret+64(FP)
	RET

// func blendWide(dst, x, y []float64, a, b, c float64) int
TEXT ·blendWide(SB), NOSPLIT, $0-104
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ x_base+24(FP), SI
	MOVQ y_base+48(FP), DX
	BEGIN
	VBROADCASTSD a+72(FP), Y1
	VBROADCASTSD b+80(FP), Y2
	VBROADCASTSD c+88(FP), Y3

loop:
	VMULPD (SI)(AX*8), Y1, Y0
	VMULPD (DX)(AX*8), Y2, Y4
	VADDPD Y4, Y0, Y0
	VADDPD Y3, Y0, Y0
	STORE
	VZEROUPPER

done:
	MOVQ AX, ret+96(FP)
	RET

// func multiplyWide(dst, x, y []float64) int
TEXT ·multiplyWide(SB), NOSPLIT, $0-80
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ x_base+24(FP), SI
	MOVQ y_base+48(FP), DX
	BEGIN

loop:
	VMOVUPD (SI)(AX*8), Y0
	VMULPD  (DX)(AX*8), Y0, Y0
	STORE
	VZEROUPPER

done:
	MOVQ AX, ret+72(FP)
	RET

// func clampWide(dst, x []float64, lo, hi float64) int
TEXT ·clampWide(SB), NOSPLIT, $0-72
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ x_base+24(FP), SI
	BEGIN
	VBROADCASTSD lo+48(FP), Y1
	VBROADCASTSD hi+56(FP), Y2

loop:
	// Each gives its first operand if that is a NaN, or equal to the second.
	VMAXPD (SI)(AX*8), Y1, Y0
	VMINPD Y0, Y2, Y0
	STORE
	VZEROUPPER

done:
	MOVQ AX, ret+64(FP)
	RET

// func dotWide(sums *[dotWidth]float64, x, y []float64) int
TEXT ·dotWide(SB), NOSPLIT, $0-64
	MOVQ sums+0(FP), DI
	MOVQ x_base+8(FP), SI
	MOVQ x_len+16(FP), CX
	MOVQ y_base+32(FP), DX
	ANDQ $-16, CX
	BEGIN
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	VXORPD Y2, Y2, Y2
	VXORPD Y3, Y3, Y3

loop:
	VMOVUPD 0(SI)(AX*8), Y4
	VMULPD  0(DX)(AX*8), Y4, Y4
	VADDPD  Y4, Y0, Y0
	VMOVUPD 32(SI)(AX*8), Y4
	VMULPD  32(DX)(AX*8), Y4, Y4
	VADDPD  Y4, Y1, Y1
	VMOVUPD 64(SI)(AX*8), Y4
	VMULPD  64(DX)(AX*8), Y4, Y4
	VADDPD  Y4, Y2, Y2
	VMOVUPD 96(SI)(AX*8), Y4
	VMULPD  96(DX)(AX*8), Y4, Y4
	VADDPD  Y4, Y3, Y3
	ADDQ    $16, AX
	CMPQ    AX, CX
	JLT     loop

	VMOVUPD Y0, 0(DI)
	VMOVUPD Y1, 32(DI)
	VMOVUPD Y2, 64(DI)
	VMOVUPD Y3, 96(DI)
	VZEROUPPER

done:
	MOVQ AX, ret+56(FP)
	RET

// func exponentiateWide(dst, x []float64) int
TEXT ·exponentiateWide(SB), NOSPLIT, $0-56
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ x_base+24(FP), SI
	BEGIN
	LEAQ         ·powersOfTwo(SB), BX
	LEAQ         ·expConstants(SB), DX
	VBROADCASTSD 0(DX), Y6             // expRange
	VBROADCASTSD 8(DX), Y7             // 256/ln2
	VBROADCASTSD 16(DX), Y8            // expRound
	VBROADCASTSD 24(DX), Y9            // expHigh
	VBROADCASTSD 32(DX), Y10           // expLow
	VBROADCASTSD 40(DX), Y11           // 1/6
	VBROADCASTSD 48(DX), Y12           // 1/2
	VBROADCASTSD 56(DX), Y13           // 1/24
	VPCMPEQQ     Y14, Y14, Y14
	VPSRLQ       $56, Y14, Y5          // 255
	VPSRLQ       $1, Y14, Y14          // all but the sign

loop:
	VMOVUPD   (SI)(AX*8), Y1
	VANDPD    Y14, Y1, Y0
	VCMPPD    $1, Y6, Y0, Y4 // |x| < expRange
	VMOVMSKPD Y4, R8
	CMPL      R8, $15
	JNE       stop

	VMULPD     Y7, Y1, Y2
	VADDPD     Y8, Y2, Y2         // shifted
	VPAND      Y5, Y2, Y0
	VPXOR      Y3, Y3, Y3
	VPGATHERQQ Y4, (BX)(Y0*8), Y3
	VPSRLQ     $8, Y2, Y0
	VPSLLQ     $52, Y0, Y0
	VPADDQ     Y0, Y3, Y3         // scale

	VSUBPD Y8, Y2, Y2  // k
	VMULPD Y9, Y2, Y0
	VSUBPD Y0, Y1, Y1
	VMULPD Y10, Y2, Y0
	VSUBPD Y0, Y1, Y1  // r
	VMULPD Y1, Y1, Y2  // r2

	VMULPD Y11, Y1, Y0
	VADDPD Y12, Y0, Y0
	VMULPD Y13, Y2, Y4
	VADDPD Y4, Y0, Y0  // series
	VMULPD Y2, Y0, Y0
	VADDPD Y1, Y0, Y0
	VMULPD Y3, Y0, Y0
	VADDPD Y3, Y0, Y0
	STORE

stop:
	VZEROUPPER

done:
	MOVQ AX, ret+48(FP)
	RET
