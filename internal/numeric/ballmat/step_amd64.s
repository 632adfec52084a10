//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "vector_amd64.h"

// All three steps use these registers:
//
//	AX  the series        R12  the values        SI  the next group
//	BX  the next start    R13  the last term     DI  the end of the bundle's groups
//	CX  bundles left      R14  the next term     DX  the bundle's state
//	R15 the bundle's offset in a term            Y14 failed tests

// BEGIN takes the first bundle in R15 and the end in CX. Every series starts with its layout.
#define BEGIN(values, term, next, state, stateSize, elementSize) \
	SUBQ   R15, CX                      \
	MOVQ   (AX), R8                     \
	MOVQ   layout_start(R8), BX         \
	LEAQ   (BX)(R15*4), BX              \
	MOVL   (BX), SI                     \
	IMUL3Q $group__size, SI, SI         \
	ADDQ   layout_groups(R8), SI        \
	IMUL3Q $stateSize, R15, DX          \
	ADDQ   state(AX), DX                \
	INCQ   R15                          \
	IMUL3Q $(4*elementSize), R15, R15   \
	MOVQ   values(AX), R12              \
	MOVQ   term(AX), R13                \
	MOVQ   next(AX), R14                \
	VXORPD Y14, Y14, Y14                \
	SET_MAGNITUDE_MASK

// GROUPS sets DI, and the zero flag if the bundle has no groups.
#define GROUPS \
	MOVL   4(BX), DI            \
	SUBL   (BX), DI             \
	ADDQ   $4, BX               \
	IMUL3Q $group__size, DI, DI \
	ADDQ   SI, DI               \
	CMPQ   SI, DI

// TERMS loads the indices of the group's terms.
#define TERMS \
	MOVQ (AX), R10             \
	MOVL group_quad(SI), R8    \
	SHLQ $4, R8                \
	ADDQ layout_quads(R10), R8 \
	INDICES_AT(0, R8)

// NEXT_GROUP sets the zero flag at the end of the bundle. The groups of a large
// matrix come from main memory, and are asked for well ahead.
#define NEXT_GROUP \
	PREFETCHT0 2048(SI)         \
	ADDQ       $group__size, SI \
	CMPQ       SI, DI

#define NEXT(stateSize, elementSize) \
	ADDQ $stateSize, DX        \
	ADDQ $(4*elementSize), R15 \
	DECQ CX

// SCALE_RADIUS turns the radius of a row with midpoint mid into that of the term. It overwrites Y0 to Y2.
#define SCALE_RADIUS(mid, rad) \
	VXORPD       Y0, Y0, Y0                    \
	VCMPPD       NOT_EQUAL, Y0, rad, Y0        \
	VBROADCASTSD flatSeries_termFloor(AX), Y1  \
	VANDPD       Y1, Y0, Y0                    \
	VANDPD       mid, Y15, Y1                  \
	VBROADCASTSD flatSeries_ratioErr(AX), Y2   \
	VFMADD231PD  Y2, Y1, Y0                    \
	VBROADCASTSD flatSeries_ratioUpper(AX), Y2 \
	VFMADD213PD  Y0, Y2, rad

// TEST_TERM compares mid ± rad with the sum of radii, and adds to that. It overwrites Y0 to Y2.
#define TEST_TERM(mid, rad, radii) \
	VANDPD       mid, Y15, Y0             \
	VADDPD       rad, Y0, Y0              \
	VMOVUPD      radii, Y2                \
	VBROADCASTSD flatSeries_theta(AX), Y1 \
	VMULPD       Y2, Y1, Y1               \
	VCMPPD       GREATER, Y1, Y0, Y0      \
	VORPD        Y0, Y14, Y14             \
	VADDPD       rad, Y2, Y2              \
	VMOVUPD      Y2, radii

#define ADD_TO(y, sum) \
	VADDPD  sum, y, y \
	VMOVUPD y, sum

// TIMES sets hi and lo to the product of two double-doubles.
#define TIMES(aHi, aLo, xHi, xLo, hi, lo) \
	VMULPD      aHi, xHi, hi \
	VMOVAPD     hi, lo       \
	VFMSUB231PD aHi, xHi, lo \
	VFMADD231PD aHi, xLo, lo \
	VFMADD231PD aLo, xHi, lo

// func positiveStep(s *positiveSeries, from, to int, epsilon float64) (passed, normal bool)
TEXT ·positiveStep(SB), NOSPLIT, $0-34
	MOVQ s+0(FP), AX
	MOVQ from+8(FP), R15
	MOVQ to+16(FP), CX
	BEGIN(positiveSeries_entries, positiveSeries_term, positiveSeries_next, positiveSeries_state, positiveBundle__size, 8)
	VBROADCASTSD positiveSeries_ratio(AX), Y8
	VBROADCASTSD positiveSeries_floor(AX), Y9
	VBROADCASTSD epsilon+24(FP), Y10
	VXORPD       Y11, Y11, Y11
	VXORPD       Y13, Y13, Y13 // underflows

bundle:
	VMOVUPD (R13)(R15*1), Y4
	VMULPD  positiveBundle_diag(DX), Y4, Y4
	GROUPS
	JEQ     done

entry:
	INDICES(group_col)
	FETCH_SINGLES(R13, 0, X2, Y2)
	MOVL        group_quad(SI), R8
	SHLQ        $5, R8
	VFMADD231PD (R12)(R8*1), Y2, Y4
	NEXT_GROUP
	JNE         entry

done:
	VCMPPD  NOT_EQUAL, Y11, Y4, Y0
	VMULPD  Y8, Y4, Y4
	VCMPPD  LESS, Y9, Y4, Y1
	VANDPD  Y0, Y1, Y1
	VORPD   Y1, Y13, Y13
	VMULPD  positiveBundle_sum(DX), Y10, Y0
	VCMPPD  GREATER, Y0, Y4, Y0
	VORPD   Y0, Y14, Y14
	VMOVUPD Y4, (R14)(R15*1)
	ADD_TO(Y4, positiveBundle_sum(DX))
	NEXT(positiveBundle__size, 8)
	JNE     bundle

	VTESTPD Y14, Y14
	SETEQ   passed+32(FP)
	VTESTPD Y13, Y13
	SETEQ   normal+33(FP)
	VZEROUPPER
	RET

// func f64Step(s *f64Series, from, to int) (passed bool)
TEXT ·f64Step(SB), NOSPLIT, $0-25
	MOVQ s+0(FP), AX
	MOVQ from+8(FP), R15
	MOVQ to+16(FP), CX
	BEGIN(f64Series_values, f64Series_term, f64Series_next, f64Series_state, f64Bundle__size, 16)
	VBROADCASTSD f64Series_ratio(AX), Y13

bundle:
	// The row is Y8 ± Y9.
	PAIRS((R13)(R15*1), 16(R13)(R15*1), 32(R13)(R15*1), 48(R13)(R15*1), Y4, Y5)
	VMULPD f64Bundle_diag(DX), Y4, Y8
	VXORPD Y9, Y9, Y9
	ADD_RADIUS(f64Bundle_diag(DX), f64Bundle_diagRad(DX), Y4, Y5, Y9)
	GROUPS
	JEQ    done

entry:
	INDICES(group_col)
	SPREAD(1)
	FETCH_PAIRS(R13, Y4, Y5)
	TERMS
	SPREAD(1)
	FETCH_PAIRS(R12, Y6, Y7)
	VFMADD231PD Y4, Y6, Y8
	ADD_RADIUS(Y6, Y7, Y4, Y5, Y9)
	NEXT_GROUP
	JNE         entry

done:
	SCALE_RADIUS(Y8, Y9)
	VMULPD Y13, Y8, Y8
	TEST_TERM(Y8, Y9, f64Bundle_rad(DX))
	STORE_PAIRS(Y8, Y9, (R14)(R15*1), 16(R14)(R15*1), 32(R14)(R15*1), 48(R14)(R15*1))
	ADD_TO(Y8, f64Bundle_sum(DX))
	VANDPD Y8, Y15, Y8
	ADD_TO(Y8, f64Bundle_slack(DX))
	NEXT(f64Bundle__size, 16)
	JNE    bundle

	VTESTPD Y14, Y14
	SETEQ   passed+24(FP)
	VZEROUPPER
	RET

// func ddStep(s *ddSeries, from, to int) (passed bool)
TEXT ·ddStep(SB), NOSPLIT, $0-25
	MOVQ s+0(FP), AX
	MOVQ from+8(FP), R15
	MOVQ to+16(FP), CX
	BEGIN(ddSeries_values, ddSeries_term, ddSeries_next, ddSeries_state, ddBundle__size, 24)

bundle:
	// The row is Y11 + Y12 ± Y13.
	PAIRS((R13)(R15*1), 24(R13)(R15*1), 48(R13)(R15*1), 72(R13)(R15*1), Y3, Y4)
	SINGLES(16(R13)(R15*1), 40(R13)(R15*1), 64(R13)(R15*1), 88(R13)(R15*1), X5, Y5)
	TIMES(ddBundle_diagHi(DX), ddBundle_diagLo(DX), Y3, Y4, Y11, Y12)
	VXORPD Y13, Y13, Y13
	ADD_RADIUS(ddBundle_diagHi(DX), ddBundle_diagRad(DX), Y3, Y5, Y13)
	GROUPS
	JEQ    done

entry:
	INDICES(group_col)
	SPREAD(2)
	FETCH_PAIRS(R13, Y3, Y4)
	FETCH_SINGLES(R13, 16, X5, Y5)
	TERMS
	SPREAD(2)
	FETCH_PAIRS(R12, Y6, Y7)
	FETCH_SINGLES(R12, 16, X8, Y8)
	TIMES(Y6, Y7, Y3, Y4, Y9, Y10)
	ADD_RADIUS(Y6, Y8, Y3, Y5, Y13)
	TWO_SUM(Y11, Y9)
	VADDPD Y9, Y10, Y10
	VADDPD Y10, Y12, Y12
	NEXT_GROUP
	JNE    entry

done:
	// The term is Y9 + Y10 ± Y13.
	TWO_SUM(Y11, Y12)
	SCALE_RADIUS(Y11, Y13)
	VBROADCASTSD ddSeries_ratioHi(AX), Y6
	VBROADCASTSD ddSeries_ratioLo(AX), Y7
	TIMES(Y6, Y7, Y11, Y12, Y9, Y10)
	TWO_SUM(Y9, Y10)
	TEST_TERM(Y9, Y13, ddBundle_rad(DX))
	STORE_PAIRS(Y9, Y10, (R14)(R15*1), 24(R14)(R15*1), 48(R14)(R15*1), 72(R14)(R15*1))
	STORE_SINGLES(X13, Y13, 16(R14)(R15*1), 40(R14)(R15*1), 64(R14)(R15*1), 88(R14)(R15*1))

	VMOVUPD ddBundle_hi(DX), Y3
	TWO_SUM(Y3, Y9)
	VMOVUPD Y3, ddBundle_hi(DX)
	VADDPD  Y10, Y9, Y9
	VANDPD  Y9, Y15, Y4
	ADD_TO(Y9, ddBundle_lo(DX))
	VANDPD  Y9, Y15, Y9
	VADDPD  Y9, Y4, Y4
	ADD_TO(Y4, ddBundle_slack(DX))
	NEXT(ddBundle__size, 24)
	JNE     bundle

	VTESTPD Y14, Y14
	SETEQ   passed+24(FP)
	VZEROUPPER
	RET
