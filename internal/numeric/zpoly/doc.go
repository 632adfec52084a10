// Package zpoly computes exactly with polynomials in one variable over the
// integers: characteristic polynomials, common divisors, factors and signs.
//
// A polynomial over the rationals has the roots of its multiple by a common
// denominator, and integers spare the reduction of a fraction at every step.
package zpoly
