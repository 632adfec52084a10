// Package monomial numbers monomials in the order in which they are met.
//
// A [Monomial] lists only the variables that it holds, so its size does not depend on
// how many others there are.
//
// A [Set] serves subspaces of millions of monomials, where a lookup must cost one
// memory access. The key of a monomial is linear in its exponents, so the key
// of a product, or of a neighbour under the generator, is found by one
// addition, and exponents are touched only when the monomial is new.
package monomial
