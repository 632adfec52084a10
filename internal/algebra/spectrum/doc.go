// Package spectrum finds the eigenvalues and eigenvectors of a sparse matrix of
// formulas, exactly.
//
// A permutation makes the matrix block triangular, and the eigenvalues are
// those of the diagonal blocks. Everything rests on the characteristic
// polynomials of these: [Symbolic] factors them, [Numeric] encloses their roots
// and [Compare] divides them by claimed roots. No eigenvalue is ever computed
// from a rounded matrix, so defective matrices are as easy as any.
//
// # Characteristic polynomials
//
// The blocks are the strongly connected components of the matrix's graph. Each is
// written as its mean eigenvalue plus a combination of rational matrices, with as few
// formulas for weights as there are independent ones among its entries; those become
// the symbols. With one symbol the work is in integers. With more, elimination would
// divide by polynomials and need their greatest common divisors, so the determinant
// is expanded without division, in about n^4 products (Berkowitz, "On computing the
// determinant in small parallel time using a small number of processors", 1984).
//
// # Factors
//
// A block is first tried at one integer point. If its polynomial has no factors there it
// has none at all, and is expanded as it stands; [Brief] even leaves its entries unopened.
//
// A polynomial in several symbols is factored at one integer point, and each factor
// found there is lifted to a power series in the symbols by Hensel's lemma (Wang, "An
// improved multivariate polynomial factoring algorithm", 1978; Geddes, Czapor and
// Labahn, "Algorithms for Computer Algebra", chapter 6). The polynomials are monic,
// which spares the usual trouble with leading coefficients, and a bound on the degrees
// of the coefficients tells where the series must end. By Hilbert's irreducibility
// theorem most points split the polynomial no further than it truly splits. Every
// factor is confirmed by division, so a bad point costs completeness and never truth.
//
// # Roots
//
// At constant values, the roots of each factor are enclosed in discs. Discs that meet
// either belong to a common factor, which a greatest common divisor shows exactly, or
// come apart at a higher precision. Multiplicities thus come from algebra alone.
//
// # Vectors
//
// [SymbolicVectors] and [NumericVectors] find Jordan chains exactly, as polynomials in a
// root of each factor; eigenspace.go derives the method. Numbers come last, so nothing
// has to be judged small enough to be zero.
package spectrum
