// Package spectrum finds the eigenvalues of a sparse matrix of formulas,
// exactly.
//
// A permutation makes the matrix block triangular, and the eigenvalues are
// those of the diagonal blocks. Everything rests on the characteristic
// polynomials of these: [Symbolic] factors them, [Numeric] encloses their roots
// and [Compare] divides them by claimed roots. No eigenvalue is ever computed
// from a rounded matrix, so defective matrices are as easy as any.
package spectrum
