// Package dd is double-double arithmetic without error radii, for algorithms
// that are stable although interval arithmetic cannot show it.
//
// A number is the sum of two float64s. The rounding error of a float64 sum or
// product is itself a float64, and can be computed exactly; each operation adds
// the low parts' share to that error and renormalises. See Dekker, "A
// floating-point technique for extending the available precision", Numerische
// Mathematik 18 (1971).
package dd
