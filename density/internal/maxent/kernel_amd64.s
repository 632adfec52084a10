//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// These follow the loops of kernel.go, on four nodes at a time.

// RAISE handles the nodes at byte offset AX+off, adding to three sums.
#define RAISE(off, norm, first, cross) \
	VMOVUPD      off(DX)(AX*1), Y2     \
	VSUBPD       Y0, Y2, Y3            \
	VMULPD       off(SI)(AX*1), Y3, Y3 \
	VFNMADD231PD off(DI)(AX*1), Y1, Y3 \
	VMOVUPD      Y3, off(DI)(AX*1)     \
	VMULPD       off(R8)(AX*1), Y3, Y4 \
	VFMADD231PD  off(R9)(AX*1), Y4, cross \
	VMULPD       Y3, Y4, Y4            \
	VADDPD       Y4, norm, norm        \
	VFMADD231PD  Y4, Y2, first

// TOTAL leaves the sum of all lanes of u and v in X3.
#define TOTAL(u, v) \
	VADDPD       u, v, Y3   \
	VEXTRACTF128 $1, Y3, X4 \
	VADDPD       X4, X3, X3 \
	VHADDPD      X3, X3, X3

// func raiseAVX(q []float64, p, y, f, logs *float64, a, b float64) (norm, first, cross float64)
TEXT ·raiseAVX(SB), NOSPLIT, $0-96
	MOVQ         q_base+0(FP), DI
	MOVQ         q_len+8(FP), CX
	MOVQ         p+24(FP), SI
	MOVQ         y+32(FP), DX
	MOVQ         f+40(FP), R8
	MOVQ         logs+48(FP), R9
	VBROADCASTSD a+56(FP), Y0
	VBROADCASTSD b+64(FP), Y1
	SHLQ         $3, CX
	XORQ         AX, AX
	VXORPD       Y5, Y5, Y5
	VXORPD       Y6, Y6, Y6
	VXORPD       Y7, Y7, Y7
	VXORPD       Y8, Y8, Y8
	VXORPD       Y9, Y9, Y9
	VXORPD       Y10, Y10, Y10

nodes:
	RAISE(0, Y5, Y6, Y7)
	RAISE(32, Y8, Y9, Y10)
	ADDQ $64, AX
	CMPQ AX, CX
	JLT  nodes

	TOTAL(Y5, Y8)
	VMOVSD X3, norm+72(FP)
	TOTAL(Y6, Y9)
	VMOVSD X3, first+80(FP)
	TOTAL(Y7, Y10)
	VMOVSD X3, cross+88(FP)
	VZEROUPPER
	RET

// CLENSHAW sets u, v = (y - a) u + (c - b v), u, with a, b, c in Y0, Y1, Y2.
#define CLENSHAW(off, u, v) \
	VMOVUPD      off(SI), Y3 \
	VSUBPD       Y0, Y3, Y3  \
	VFNMADD213PD Y2, Y1, v   \
	VFMADD213PD  v, u, Y3    \
	VMOVAPD      u, v        \
	VMOVAPD      Y3, u

// func evaluateAVX(dst []float64, y *float64, last *term, count int)
TEXT ·evaluateAVX(SB), NOSPLIT, $0-48
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ y+24(FP), SI

nodes:
	MOVQ   last+32(FP), BX
	MOVQ   count+40(FP), DX
	VXORPD Y1, Y1, Y1
	VXORPD Y4, Y4, Y4
	VXORPD Y5, Y5, Y5
	VXORPD Y6, Y6, Y6
	VXORPD Y7, Y7, Y7
	VXORPD Y8, Y8, Y8
	VXORPD Y9, Y9, Y9
	VXORPD Y10, Y10, Y10
	VXORPD Y11, Y11, Y11

terms:
	VBROADCASTSD term_a(BX), Y0
	VBROADCASTSD term_c(BX), Y2
	CLENSHAW(0, Y4, Y5)
	CLENSHAW(32, Y6, Y7)
	CLENSHAW(64, Y8, Y9)
	CLENSHAW(96, Y10, Y11)
	VBROADCASTSD term_b(BX), Y1
	SUBQ         $term__size, BX
	DECQ         DX
	JNZ          terms

	VMOVUPD Y4, (DI)
	VMOVUPD Y6, 32(DI)
	VMOVUPD Y8, 64(DI)
	VMOVUPD Y10, 96(DI)
	ADDQ    $128, SI
	ADDQ    $128, DI
	SUBQ    $16, CX
	JGT     nodes
	VZEROUPPER
	RET

// HORNER multiplies Y2 by r, in Y0, and adds constant number i.
#define HORNER(i) \
	VBROADCASTSD (8*i)(BX), Y3 \
	VFMADD213PD  Y3, Y0, Y2

// func weighAVX(f []float64, w, logs *float64, constants *[18]float64)
TEXT ·weighAVX(SB), NOSPLIT, $0-48
	MOVQ         f_base+0(FP), DI
	MOVQ         f_len+8(FP), CX
	MOVQ         w+24(FP), DX
	MOVQ         logs+32(FP), SI
	MOVQ         constants+40(FP), BX
	VBROADCASTSD (BX), Y4
	VBROADCASTSD 8(BX), Y5
	VBROADCASTSD 16(BX), Y6
	VBROADCASTSD 24(BX), Y7
	VBROADCASTSD 32(BX), Y8
	VBROADCASTSD 40(BX), Y9
	XORQ         AX, AX

nodes:
	VMAXPD       (SI)(AX*8), Y4, Y0
	VMINPD       Y0, Y5, Y0
	VMOVAPD      Y7, Y1
	VFMADD231PD  Y6, Y0, Y1
	VSUBPD       Y7, Y1, Y2           // n
	VFNMADD231PD Y8, Y2, Y0
	VFNMADD231PD Y9, Y2, Y0           // r
	VBROADCASTSD 48(BX), Y2
	HORNER(7)
	HORNER(8)
	HORNER(9)
	HORNER(10)
	HORNER(11)
	HORNER(12)
	HORNER(13)
	HORNER(14)
	HORNER(15)
	HORNER(16)
	HORNER(17)
	HORNER(17)
	VPSLLQ       $52, Y1, Y1
	VPADDQ       Y1, Y2, Y2           // add n to the exponent
	VMULPD       (DX)(AX*8), Y2, Y2
	VMOVUPD      Y2, (DI)(AX*8)
	ADDQ         $4, AX
	CMPQ         AX, CX
	JLT          nodes
	VZEROUPPER
	RET
