// Package closure finds the monomials that a generator reaches from given ones,
// and its matrix on them.
//
// A generator is known by its local moments m_b(x) = lim E[dX^b]/dt, in which
// drift, covariation and jumps are one formula:
//
//	G x^a = sum over 0 < b <= a of C(a, b) m_b(x) x^(a-b).
//
// To see it, expand (x + dX)^a by the binomial theorem and take the mean of each
// term. The drift gives m_b for |b| = 1, the covariation adds to it for |b| = 2, and
// jumps add their intensity times E[size^b] for every b.
//
// Each entry of the matrix is thus a sum of terms, an integer times a
// coefficient of some m_b. Which terms stand where does not depend on the
// parameters, so the [Matrix] is built once and bound to any numbers.
//
// # The closure
//
// A polynomial process maps the polynomials of degree at most n into themselves,
// which makes its moments a matrix exponential (Cuchiero, Keller-Ressel and Teichmann,
// "Polynomial processes and their applications to mathematical finance", 2012;
// Filipović and Larsson, "Polynomial jump-diffusion models", 2020). The argument needs
// only a space that holds the polynomial and that G maps into itself, and the least
// such span of monomials is often far smaller than all those of degree n.
//
// [Operator.Close] finds it by a breadth-first search in which the set is its own
// queue: row i is G applied to monomial i, and each monomial in it that is new goes to
// the end of the set. No monomial has a higher weighted degree than the one that led to
// it, and there are finitely many of those, so the search ends.
//
// A term x^c of m_b leads from x^a to x^(a+c-b), which is the same shift for every
// row. The shifts of each b are therefore made once, and a row costs one lookup for
// each of its entries. The b are kept in a tree, so that a row visits only those with
// b <= a, and for a diffusion only those with |b| <= 2.
package closure
