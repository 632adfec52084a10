// Package closedform solves linear differential equations with constant
// coefficients in formulas: [Exp] gives exp(tA) v, and [Integrate] its integral
// over all t > 0.
//
// Both make A block triangular by a permutation and substitute from one block
// into the next. They touch only the rows that the non-zero entries of v feed.
// Neither finds an eigenvector: within a block they need only that its
// characteristic polynomial annihilates it.
package closedform
