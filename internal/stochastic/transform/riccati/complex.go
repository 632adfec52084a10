package riccati

import (
	"math"
	"math/cmplx"
	"slices"
)

const epsilon = 0x1p-53

// norm is between the modulus and √2 times that, and is quicker.
func norm(z complex128) float64 { return math.Abs(real(z)) + math.Abs(imag(z)) }

// scaled returns x·z for a real x.
func scaled(x float64, z complex128) complex128 { return complex(x*real(z), x*imag(z)) }

// inverse returns 1/z.
func inverse(z complex128) complex128 {
	square := real(z)*real(z) + imag(z)*imag(z)
	if square < 1e-280 || square > 1e280 {
		return 1 / z
	}
	return scaled(1/square, cmplx.Conj(z))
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

func isFinite(z complex128) bool { return norm(z) <= math.MaxFloat64 }

func isReal(u []complex128) bool {
	return !slices.ContainsFunc(u, func(z complex128) bool { return imag(z) != 0 })
}
