package cplx

import "math"

// Norm is between the modulus and √2 times that, and is quicker.
func Norm(z complex128) float64 { return math.Abs(real(z)) + math.Abs(imag(z)) }

// Scale returns x·z for a real x, in two multiplications.
func Scale(x float64, z complex128) complex128 { return complex(x*real(z), x*imag(z)) }
