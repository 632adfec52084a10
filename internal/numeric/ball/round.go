package ball

import "math"

const (
	// Unit is the largest relative error of one rounding to float64.
	Unit = 0x1p-53
	// A non-negative result of at most six roundings, times Up, is an upper
	// bound on the exact one; times down, a lower bound.
	Up   = 1 + 0x1p-50
	down = 1 - 0x1p-50
	// Tiny exceeds all that one operation can lose to underflow. A radius
	// above small has that much to spare from its factor Up.
	Tiny  = 0x1p-1022
	small = 0x1p-960
	// The rounding error of a product above ExactProduct is itself a float64.
	ExactProduct = 0x1p-900
)

// TwoSum returns the rounded sum of a and b and its exact error.
func TwoSum(a, b float64) (sum, err float64) {
	sum = a + b
	v := sum - a
	return sum, (a - (sum - v)) + (b - v)
}

// TwoProduct returns the rounded product of a and b and its error, which is
// exact unless it underflows.
func TwoProduct(a, b float64) (product, err float64) {
	product = float64(a * b)
	return product, math.FMA(a, b, -product)
}

// MayUnderflow reports whether a product may have lost something that its
// computed radius does not cover, given the sum of its factors' radii.
func MayUnderflow(product, rad, factorRads float64) bool {
	return rad < small && (factorRads != 0 || math.Abs(product) < ExactProduct)
}

// Finite reports whether x is neither infinite nor NaN. Testing x-x == 0 would
// not do: where x is a product, the compiler may fuse it into the subtraction.
func Finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// padded turns a radius computed from products, which may have underflowed,
// into an upper bound.
func padded(rad float64) float64 {
	if rad < small {
		rad += Tiny
	}
	return rad * Up
}
