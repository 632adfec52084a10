// Package shape represents payoffs, functions of one variable, and finds what
// quadrature and transforms must know of them: where they are not smooth,
// which pieces are sums of powers times exponentials, how they grow, and where
// they are undefined.
package shape
