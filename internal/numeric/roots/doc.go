// Package roots encloses the complex roots of a real polynomial in disjoint
// discs.
//
// The approximations z_1, ..., z_n come from Aberth's iteration, at a precision
// that doubles until they can be certified. The certificate does not depend on
// how they were found. For a monic p put
//
//	W_i = p(z_i) / prod_{j != i} (z_i - z_j).
//
// By Lagrange interpolation p is the characteristic polynomial of the matrix
// diag(z) - W 1^T, so by Gershgorin's theorem the discs of radius n |W_i| about
// the z_i hold all the roots, and one each if they are disjoint. The root in a
// disc with a real centre is then real, or its conjugate would be a second one.
//
// See Aberth, "Iteration methods for finding all zeros of a polynomial
// simultaneously", Mathematics of Computation 27 (1973). The starting points and
// the test for stopping are those of Bini, "Numerical computation of polynomial
// zeros by means of Aberth's method", Numerical Algorithms 13 (1996).
package roots
