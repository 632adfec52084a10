// Package expm computes the matrix exponential exp(tA) and its action exp(tA) B,
// in float64 and in big floats, with a proven bound on the error of every entry.
//
// Use [Dense] for the whole exponential of a matrix of up to some hundreds of
// rows, and [Action] for a sparse matrix of up to millions. [DenseBig] and
// [ActionBig] do the same to any precision.
//
// # Accuracy
//
// The arguments are taken as exact. Accuracy is per entry, not per norm: an entry
// of 1e-100 beside one of 1 has as many right digits, and entries that are zero
// by the structure of A and B are exactly zero. The functions raise their working
// precision until the bounds are small enough. The one exception is an entry that
// still cannot be told from zero with 256 bits to spare; its bound holds, but is
// small only against the largest entry of its column.
//
// # Method
//
// A is shifted so that its diagonal is not negative, and a Taylor series is summed
// in midpoint-radius arithmetic until every entry has converged. Where A is stiff
// or oscillates, and it is estimated to be cheaper, the series is summed over a
// short step and the result is squared, so the time grows only with the logarithm
// of the rates. The diagonal of a triangular matrix is then computed afresh at each
// squaring, after Al-Mohy and Higham (2009). Badly scaled matrices need no
// preparation. Work that would take hours is refused with an error.
package expm
