// Package mark takes exact expectations over the random sizes of jumps.
//
// A jump size is a polynomial in the marks and in exponentials of affine forms
// in them. Marks with laws are independent, so every expectation is a sum of
// products of the numbers E[z^k exp(c z)], which each law gives in closed form.
package mark
