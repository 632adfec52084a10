package moment

import (
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/model"
)

// A ramper writes functions of the time as functions of ramps, between two dates.
//
// Each part that is linear in the time becomes one ramp between its values at the two dates.
// Those are plain numbers, so in (T - t)^0.3 the base is known to end at exactly zero.
type ramper struct {
	model      *model.Model
	start, end *dag.Node
	linear     map[*dag.Node]bool
}

// across returns the values of the equation that takes a vector across a piece, from one of
// its ends to the other, while its variable runs from 0 to 1.
func (p piece) across(m *model.Model, start, end *dag.Node) *dag.Node {
	r := ramper{m, start, end, map[*dag.Node]bool{}}
	span := dag.Sub(p.to, p.from)
	terms := make([]*dag.Node, len(p.terms))
	for i, term := range p.terms {
		terms[i] = dag.Mul(span, term)
	}
	return r.rewrite(dag.After(dag.Pack(terms...), p.checks...))
}

func (r ramper) rewrite(root *dag.Node) *dag.Node {
	return dag.Rewrite(root, dag.Unbound, func(n *dag.Node) *dag.Node {
		if r.isLinear(n) {
			return dag.Ramp(r.model.At(n, r.start), r.model.At(n, r.end))
		}
		if n.Label != 0 {
			return nil
		}
		if place := r.model.PlaceOf(n); place != 0 {
			return r.rewrite(dag.Labeled(n, place))
		}
		return nil
	})
}

func (r ramper) isLinear(n *dag.Node) bool {
	if !n.Has(dag.Unbound) || n.IsTime() {
		return true
	}
	linear, known := r.linear[n]
	if known || n.Op != dag.OpAdd && n.Op != dag.OpMul {
		return linear
	}
	linear = true
	moving := 0
	for _, a := range n.Args {
		linear = linear && r.isLinear(a)
		if a.Has(dag.Unbound) {
			moving++
		}
	}
	r.linear[n] = linear && (n.Op == dag.OpAdd || moving == 1)
	return r.linear[n]
}
