// Package generator applies the generator of a polynomial jump-diffusion,
// exactly and with its parameters as symbols.
//
// For dX = b(X) dt + (noise with covariation a(X) dt) + jumps,
//
//	G f = b·∇f + tr(a ∇²f)/2 + sum over sources of λ(x) E[f(x + δ(x, z)) - f(x)].
//
// All three parts are one formula in the local moments m_b(x) = lim E[dX^b]/dt:
//
//	G x^a = sum over 0 < b <= a of C(a, b) m_b(x) x^(a-b).
//
// [New] accepts a model if some positive weights on the factors make G keep the
// weighted degree. Then G has a finite matrix G_n on the polynomials of degree
// up to n, and E[H_n(X_T) | X_t] = exp((T-t) G_n) H_n(X_t).
//
// [Generator.Matrix] gives G_n in formulas, [Matrix.Dense] and [Matrix.Sparse] give it
// in numbers for package expm, and [Generator.Basis] gives the monomials of H_n. The
// example on the moment formula puts them together. Package process does the same
// for any number of dates, on the fewest monomials, and bounds the whole error.
package generator
