// Package basis numbers the monomials of degree at most n in d variables, in
// graded lexicographic order:
//
//	H_n(x) = (1, x1, ..., xd, x1^2, x1 x2, ..., xd^n).
//
// A [Basis] stores no monomials. It finds ranks and monomials by arithmetic, so
// one of 10^18 elements costs no more than one of ten. The basis of a lower degree
// is a prefix of that of a higher one.
//
// A polynomial p of degree at most n is the dot product of its [Coordinates] with
// H_n(x), which [Eval] computes.
//
// Where a variable counts for more than one degree, as the integral of a square
// does, a [Weighted] basis lists the monomials of weighted degree at most n in the
// same order. Package generator numbers the rows of its matrices by it.
package basis
