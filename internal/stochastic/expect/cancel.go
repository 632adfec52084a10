package expect

import (
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
)

// cancel returns n with every denominator cancelled that can be.
func (r *reducer) cancel(n *dag.Node) *dag.Node {
	if r.kind(n) == polynomial {
		return n
	}
	m, ok := r.cancelled[n]
	if !ok {
		m = r.scaled(n, unit(), false)
		r.cancelled[n] = m
	}
	return m
}

// scaled returns n times a multiplier, term by term.
func (r *reducer) scaled(n *dag.Node, multiplier product, force bool) *dag.Node {
	var terms []*dag.Node
	for _, p := range r.split(n) {
		terms = append(terms, r.moveInside(r.times(p, multiplier, 1), force))
	}
	return dag.Add(terms...)
}

// moveInside returns a product with its other factors moved inside its max or abs,
// if they are not negative. Unless forced, it does so only to cancel denominators.
func (r *reducer) moveInside(p product, force bool) *dag.Node {
	rest, functions := r.partition(product{dag.Int(1), p.powers})
	if n := functions.single(); n != nil && len(rest.powers) > 0 {
		if (n.Op == dag.OpMax || n.Op == dag.OpAbs) && (force || r.kind(n)&hasDenominator != 0) && r.nonNegative(rest.node()) {
			args := make([]*dag.Node, len(n.Args))
			for i, a := range n.Args {
				args[i] = r.scaled(a, rest, force)
			}
			return dag.Mul(p.scale, n.With(args...))
		}
	}
	factors := []*dag.Node{p.scale, rest.node()}
	var exponents []*dag.Node
	for _, f := range functions.powers {
		switch n := f.base; {
		case n.Op == dag.OpExp:
			exponents = append(exponents, dag.Mul(dag.Int(f.k), r.cancel(n.Args[0])))
		case n.Op == dag.OpStep && r.kind(n.Args[0]) == hasDenominator:
			factors = append(factors, dag.PowInt(n.With(r.sameSign(n.Args[0])), f.k))
		default:
			args := make([]*dag.Node, len(n.Args))
			for i, a := range n.Args {
				args[i] = r.cancel(a)
			}
			factors = append(factors, dag.PowInt(n.With(args...), f.k))
		}
	}
	return dag.Mul(append(factors, dag.Exp(dag.Add(exponents...)))...)
}

// sameSign returns a polynomial with the sign of a fraction.
func (r *reducer) sameSign(fraction *dag.Node) *dag.Node {
	p := r.factor(fraction)
	q := product{scale: p.scale}
	for _, f := range p.powers {
		if f.k > 0 {
			q.powers = append(q.powers, f)
		} else if f.k%2 != 0 && !r.nonNegative(f.base) {
			q.powers = append(q.powers, power{f.base, 1})
		}
	}
	return q.node()
}

// nonNegative reports whether the form of n and the state space show that n >= 0.
func (r *reducer) nonNegative(n *dag.Node) bool {
	id := r.x.Fingerprint(n)
	known, ok := r.positive[id]
	switch {
	case known:
	case n.Op == dag.OpPositive, n.Op == dag.OpPowInt && n.K%2 == 0:
		known = true
	case ok:
	case !n.Has(dag.Random):
		sign, err := r.x.Sign(n)
		known = err == nil && sign >= 0
	case n.Op == dag.OpState:
		lower := n.Input.Range.Lower.At
		if lower != nil {
			sign, err := r.x.Sign(lower)
			known = err == nil && sign >= 0
		}
	case n.Op == dag.OpAdd, n.Op == dag.OpMul, n.Op == dag.OpPowInt:
		known = !slices.ContainsFunc(n.Args, func(a *dag.Node) bool { return !r.nonNegative(a) })
	}
	r.positive[id] = known
	return known
}
