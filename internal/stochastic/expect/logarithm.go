package expect

import (
	"github.com/polyjump/polyjump/internal/graph/dag"
)

// A price at a date is the exponential of a factor. Payoffs on prices are rewritten as one
// would write them in those factors, so that log(S(2)/S(1)) is a polynomial.

// inLogarithms returns y with the logarithms, roots and powers of exponentials worked out.
// A model without prices keeps its payoffs as they were written.
func (o Operator) inLogarithms(y *dag.Node) *dag.Node {
	if !o.model.HasPrices() {
		return y
	}
	done := map[*dag.Node]*dag.Node{}
	var visit func(n *dag.Node) *dag.Node
	visit = func(n *dag.Node) *dag.Node {
		if !n.Has(dag.Random) {
			return n
		}
		if done[n] == nil {
			args := make([]*dag.Node, len(n.Args))
			for i, a := range n.Args {
				args[i] = visit(a)
			}
			done[n] = ofExponential(n.With(args...))
		}
		return done[n]
	}
	return visit(y)
}

// ofExponential simplifies a function of a multiple of an exponential, and returns any other
// node as it is.
func ofExponential(n *dag.Node) *dag.Node {
	if len(n.Args) == 0 {
		return n
	}
	scale, exponent, ok := readExponential(n.Args[0])
	switch {
	case !ok || !n.Args[0].Has(dag.Random):
	case n.Op == dag.OpLog && scale.IsOne():
		return exponent
	case n.Op == dag.OpLog:
		return dag.Add(n.With(scale), exponent)
	case n.Op == dag.OpSqrt:
		return dag.Mul(n.With(scale), dag.Exp(dag.Quo(exponent, dag.Int(2))))
	case n.Op == dag.OpPowInt:
		return dag.Mul(n.With(scale), dag.Exp(dag.Mul(dag.Int(n.K), exponent)))
	case n.Op == dag.OpPow && !n.Args[1].Has(dag.Random):
		return dag.Mul(n.With(scale, n.Args[1]), dag.Exp(dag.Mul(n.Args[1], exponent)))
	case n.Op == dag.OpPositive:
		return n.Args[0]
	}
	return n
}

// readExponential reads n as scale times exp(exponent), where only the exponent is random.
func readExponential(n *dag.Node) (scale, exponent *dag.Node, ok bool) {
	switch {
	case !n.Has(dag.Random):
		return n, dag.Int(0), true
	case n.Op == dag.OpExp:
		return dag.Int(1), n.Args[0], true
	case n.Op != dag.OpMul:
		return nil, nil, false
	}
	scales, exponents := make([]*dag.Node, len(n.Args)), make([]*dag.Node, len(n.Args))
	for i, a := range n.Args {
		scales[i], exponents[i], ok = readExponential(a)
		if !ok {
			return nil, nil, false
		}
	}
	return dag.Mul(scales...), dag.Add(exponents...), true
}
