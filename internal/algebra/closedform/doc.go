// Package closedform solves linear differential equations with constant
// coefficients in formulas: [Exp] gives exp(tA) v, and [Integrate] its integral
// over all t > 0.
//
// Both make A block triangular by a permutation and substitute from one block
// into the next. They touch only the rows that the non-zero entries of v feed.
// Neither finds an eigenvector: within a block they need only that its
// characteristic polynomial annihilates it.
//
// # The exponential
//
// Every element of exp(tA) v is an exponential polynomial: a sum of terms
// c t^k exp(l t) over the eigenvalues l. Such sums are closed under solving
// w' = l w + g, which takes one division by a difference of eigenvalues for each term,
// or raises the power of t where the two are equal.
//
// For a block B with the eigenvalues l_1, ..., l_n, let P_k be the product of the first
// k of the B - l_j. Then B P_(k-1) = l_k P_(k-1) + P_k, and P_n = 0 by the theorem of
// Cayley and Hamilton. So the system falls into a chain of n such scalar equations,
// whether or not B can be diagonalised (Putzer, "Avoiding the Jordan canonical form in
// the discussion of linear systems with constant coefficients", 1966). The differences
// that were divided by are returned as assumptions.
//
// Among many different rates, common denominators swell. residue.go avoids them while
// solving, write.go in the result, and forecast.go refuses early what will not fit.
//
// # The integral
//
// Integrating y' = A y from 0 to infinity gives -v = A times the integral, if y decays.
// The inverse of a block is a polynomial in it, again by Cayley and Hamilton, so no
// eigenvalue is needed. Nor is one needed for the decay, which the criterion of Routh
// and Hurwitz reads off the coefficients of the characteristic polynomial (Gantmacher,
// "The Theory of Matrices", volume 2, chapter 15).
package closedform
