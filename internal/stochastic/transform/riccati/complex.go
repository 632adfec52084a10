package riccati

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/cplx"
)

// inverse returns 1/z.
func inverse(z complex128) complex128 {
	square := real(z)*real(z) + imag(z)*imag(z)
	if square < 1e-280 || square > 1e280 {
		return 1 / z
	}
	return cplx.Scale(1/square, cmplx.Conj(z))
}

// expm1 returns exp(z) - 1 without cancellation.
func expm1(z complex128) complex128 {
	sin, cos := math.Sincos(imag(z) / 2)
	grown := math.Expm1(real(z))
	if grown == -1 {
		return -1
	}
	return complex(grown-2*sin*sin*(1+grown), 2*sin*cos*(1+grown))
}

func isFinite(z complex128) bool { return cplx.Norm(z) <= math.MaxFloat64 }

func isReal(u []complex128) bool {
	return !slices.ContainsFunc(u, func(z complex128) bool { return imag(z) != 0 })
}
