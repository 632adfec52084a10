// Package stationary values a payoff of independent diffusions in the long run, by their
// speed measures.
//
// A diffusion in one factor with the drift b and the variance a lives on an interval
// between zeros of a. If it has a stationary density there, that is
//
//	p(x) ∝ exp(∫ 2 b/a dx) / a(x)
//
// (Karlin and Taylor, A Second Course in Stochastic Processes, chapter 15). For a
// polynomial diffusion b is affine and a quadratic, and the zeros of a give Pearson's six
// families (Forman and Sørensen, 2008):
//
//	a is constant                     normal
//	one zero                          gamma
//	two zeros, a positive between     beta
//	two zeros, a positive outside     beta prime
//	a double zero                     inverse gamma
//	no real zero                      skew t
//
// The exponents of p at the ends say whether it can be normalised. If not at a zero of a,
// the process is absorbed there, and the limit is a law of atoms that is left to other
// methods. If not at infinity, the process escapes, and there is no stationary law.
//
// Each logarithm of a density is written relative to a central point, so that a very
// narrow law does not cancel, and is normalised by quadrature. Package quadrature then
// takes the mean, and says how its error and finiteness are judged.
//
// The payoff may read only the stationary date, and each factor must move by itself and
// without jumps. One factor takes a fraction of a millisecond, and two take a tenth of a
// second.
package stationary
