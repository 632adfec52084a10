// Package maxent fits densities of maximum entropy to moments.
//
// Among the densities on an interval with given moments up to order n, the one
// of maximum entropy is exp(ℓ) for a polynomial ℓ of degree n. Newton's method
// finds ℓ. Two things set this version apart from the textbook one.
//
// First, each step is written in the polynomials p[k] that are orthogonal for
// the current density, so that the Hessian is diagonal. Stieltjes' recurrence
// builds them in one pass over the nodes for each degree, and stays accurate
// at orders where a fixed basis has lost every digit.
//
// Second, there is no line search. Far in the tails the density hardly affects
// a step, so a full step often lifts ℓ there by hundreds, and a common step
// length would have to be tiny. Instead every node keeps a working log density
// g of its own, about which exp is linearised. The step solves
//
//	∫ exp(g) (1 + ℓ - g) p[k] = E[p[k]],  k = 0, ..., n,
//
// and g then follows ℓ only as far as is safe at that node. When g = ℓ wherever
// either matters, the moments are matched.
//
// The problem and its Newton iteration are in Mead and Papanicolaou, "Maximum
// entropy in the problem of moments", Journal of Mathematical Physics 25 (1984),
// and Stieltjes' procedure in Gautschi, Orthogonal Polynomials: Computation and
// Approximation (2004), chapter 2.
package maxent
