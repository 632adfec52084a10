// Macros for arithmetic on four balls at once. Y15 holds all but the sign bits,
// and R8 to R11 hold indices. Elements are fetched one by one, since gather
// instructions are slower on most processors.

#define NOT_EQUAL $0x04
#define LESS      $0x11
#define GREATER   $0x1e

#define SET_MAGNITUDE_MASK \
	VPCMPEQQ Y15, Y15, Y15 \
	VPSRLQ   $1, Y15, Y15

#define INDICES(field) INDICES_AT(field, SI)

// INDICES_AT loads the four indices at an offset from a base, which may be R8 or R10.
#define INDICES_AT(offset, base) \
	MOVQ offset(base), R9    \
	MOVQ offset+8(base), R11 \
	MOVL R9, R8              \
	MOVL R11, R10            \
	SHRQ $32, R9             \
	SHRQ $32, R11

// SPREAD multiplies the indices by 1+n, for elements of that many words.
#define SPREAD(n) \
	LEAQ (R8)(R8*n), R8    \
	LEAQ (R9)(R9*n), R9    \
	LEAQ (R10)(R10*n), R10 \
	LEAQ (R11)(R11*n), R11

// SINGLES loads four words into y, whose lower half is x. It overwrites X0.
#define SINGLES(a, b, c, d, x, y) \
	VMOVSD      a, x      \
	VMOVHPD     b, x, x   \
	VMOVSD      c, X0     \
	VMOVHPD     d, X0, X0 \
	VINSERTF128 $1, X0, y, y

// PAIRS loads the first words of four pairs into y and the second into z. It overwrites Y0 and Y1.
#define PAIRS(a, b, c, d, y, z) \
	VMOVUPD     a, X0         \
	VMOVUPD     b, X1         \
	VINSERTF128 $1, c, Y0, Y0 \
	VINSERTF128 $1, d, Y1, Y1 \
	VUNPCKLPD   Y1, Y0, y     \
	VUNPCKHPD   Y1, Y0, z

// STORE_PAIRS is the reverse of PAIRS.
#define STORE_PAIRS(y, z, a, b, c, d) \
	VUNPCKLPD    z, y, Y0  \
	VUNPCKHPD    z, y, Y1  \
	VMOVUPD      X0, a     \
	VMOVUPD      X1, b     \
	VEXTRACTF128 $1, Y0, c \
	VEXTRACTF128 $1, Y1, d

#define FETCH_SINGLES(base, offset, x, y) \
	SINGLES(offset(base)(R8*8), offset(base)(R9*8), offset(base)(R10*8), offset(base)(R11*8), x, y)

#define FETCH_PAIRS(base, y, z) \
	PAIRS((base)(R8*8), (base)(R9*8), (base)(R10*8), (base)(R11*8), y, z)

// ADD_RADIUS adds to rad the radius of the product of a ± ra and x ± rx. It overwrites Y0 and Y1.
#define ADD_RADIUS(a, ra, x, rx, rad) \
	VANDPD      a, Y15, Y0 \
	VANDPD      x, Y15, Y1 \
	VMULPD      rx, Y0, Y0 \
	VADDPD      rx, Y1, Y1 \
	VFMADD231PD ra, Y1, Y0 \
	VADDPD      Y0, rad, rad

// STORE_SINGLES is the reverse of SINGLES. It overwrites X0.
#define STORE_SINGLES(x, y, a, b, c, d) \
	VEXTRACTF128 $1, y, X0 \
	VMOVSD       x, a      \
	VMOVHPD      x, b      \
	VMOVSD       X0, c     \
	VMOVHPD      X0, d

// TWO_SUM replaces a and b by their sum and its error. It overwrites Y0 to Y2.
#define TWO_SUM(a, b) \
	VADDPD  b, a, Y0   \
	VSUBPD  a, Y0, Y1  \
	VSUBPD  Y1, Y0, Y2 \
	VSUBPD  Y1, b, b   \
	VSUBPD  Y2, a, Y2  \
	VADDPD  Y2, b, b   \
	VMOVAPD Y0, a
