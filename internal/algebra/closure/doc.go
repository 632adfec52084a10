// Package closure finds the monomials that a generator reaches from given ones,
// and its matrix on them.
//
// A generator is known by its local moments m_b(x) = lim E[dX^b]/dt, in which
// drift, covariation and jumps are one formula:
//
//	G x^a = sum over 0 < b <= a of C(a, b) m_b(x) x^(a-b).
//
// Each entry of the matrix is thus a sum of terms, an integer times a
// coefficient of some m_b. Which terms stand where does not depend on the
// parameters, so the [Matrix] is built once and bound to any numbers.
package closure
