// Package shape represents payoffs, functions of one variable, and finds what
// quadrature and transforms must know of them: where they are not smooth,
// which pieces are sums of powers times exponentials, how they grow, and where
// they are undefined.
//
// The analysis goes up the payoff's tree. Each node gets a list of pieces that
// cover the range, and each piece a form: a sum of terms c u^k exp(r u), or the
// mark that there is no such sum. A node is smooth where its operands are,
// except where a deciding quantity changes sign: the difference of the operands
// for a maximum or a comparison, the argument for a root or a logarithm, and
// the divisor for a quotient. Its zeros cut the pieces, and its sign between
// them selects a form or a fault. A fault is an error only if it reaches the
// top, since a factor of zero, such as an indicator, removes it.
package shape
