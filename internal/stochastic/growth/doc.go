// Package growth reads off a payoff's program how large the payoff can get, which is
// what decides whether its expectation is finite. It does so in three ways.
//
// A [Range] holds the values on a box of variables.
//
// A [Bound] adds orders of growth from above, in any number of variables. It can show
// that an expectation is finite, but never that it is infinite.
//
// A [Series] is the asymptotic expansion along a curve, toward infinity or toward a
// point such as a pole. Its leading term is exact, so it shows either. Its terms are
// products of powers of t and of log t and of exponentials of such terms, ordered by
// growth as in Hardy's Orders of Infinity (1910).
//
// All work in float64. Ranges are not rounded outward, so that a square stays at
// least zero. A series takes two numbers to be equal if rounding cannot tell them
// apart, so a case on the border, such as E[exp(Z^2/2)], is judged as written.
package growth
