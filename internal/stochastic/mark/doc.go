// Package mark holds the laws of the random sizes of jumps, and takes exact
// expectations over them.
//
// A jump size is a polynomial in the marks and in exponentials of affine forms
// in them. Marks with laws are independent, so every expectation is a sum of
// products of the numbers E[z^k exp(c z)], which each law gives in closed form.
//
// Each [Family] of laws is one file, which holds all that is known of it: how a
// model file writes it, the conditions on its arguments, its moments and support
// as formulas, and its [Distribution] in float64. The file registers the family,
// so a further one needs nothing else but a constructor in package process.
//
// A family may also be one of Lévy measures, which measure.go explains.
package mark
