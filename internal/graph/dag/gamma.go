package dag

import "math/big"

// Gamma returns the gamma function at a.
func Gamma(a *Node) *Node { return apply(OpGamma, 0, a) }

// Polygamma returns the derivative of order n + 1 of the logarithm of [Gamma] at a. K
// records n, which is not negative.
func Polygamma(n int, a *Node) *Node { return apply(OpPolygamma, n, a) }

// Exprel returns 1 + a/(n + 1) + a²/((n + 1)(n + 2)) + ..., which for n = 1 is
// (exp(a) - 1)/a without its gap at 0. K records n, which is positive.
func Exprel(n int, a *Node) *Node { return apply(OpExprel, n, a) }

// specialSlope returns the derivative of one of those three in its argument.
func specialSlope(n *Node) *Node {
	a := n.Args[0]
	switch n.Op {
	case OpGamma:
		return Mul(n, Polygamma(0, a))
	case OpPolygamma:
		return Polygamma(n.K+1, a)
	}
	return Sub(n, Mul(Const(big.NewRat(int64(n.K), int64(n.K+1))), Exprel(n.K+1, a)))
}
