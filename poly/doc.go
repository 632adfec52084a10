// Package poly implements sparse multivariate polynomials.
//
// A [Poly] has a fixed number of variables, known by their index, and
// coefficients in a [Ring]: [Float64], [Rational], [BigFloat], or the formulas
// in parameters of package sym. Names enter only when a polynomial is printed or
// parsed. Where two operands differ in their number of variables, the result has
// the larger.
//
// Polynomials are immutable and safe for concurrent use. They share their
// coefficients, so a *big.Rat or *big.Float that went into or came out of one
// must not be modified.
package poly
