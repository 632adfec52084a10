package moment

import (
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/exact"
	"github.com/polyjump/polyjump/internal/stochastic/model"
	"github.com/polyjump/polyjump/sym"
)

// A ramper writes functions of the time as functions of ramps, between two dates.
//
// Each part that is linear in the time becomes one ramp between its values at the two dates.
// Those are plain numbers, so in (T - t)^0.3 the base is known to end at exactly zero.
type ramper struct {
	x          *dag.Expander
	model      *model.Model
	start, end *dag.Node
	linear     map[*dag.Node]bool
}

// across returns the values of the equation that takes a vector across a piece, from one of
// its ends to the other, while its variable runs from 0 to 1.
func (p piece) across(m *model.Model, start, end *dag.Node) *dag.Node {
	r := ramper{p.x, m, start, end, map[*dag.Node]bool{}}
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
		if place := r.placeOf(n); place != 0 {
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

// placeOf is [model.Model.PlaceOf], once for each function that may be singular.
func (r ramper) placeOf(n *dag.Node) dag.Label {
	if n.Op == dag.OpAdd || n.Op == dag.OpMul || n.Op.MakesVector() {
		return 0
	}
	type key struct {
		model *model.Model
		id    dag.Fingerprint
	}
	return dag.Shared(r.x, key{r.model, r.x.Fingerprint(n)}, func() dag.Label { return r.model.PlaceOf(n) })
}

// collected returns the graph of a coefficient in which each function of the time stands once,
// times the sum of its constants. A normal form may repeat it for each product of parameters,
// and every copy would need a series at every step.
func collected(names exact.Names, a sym.Expr) *dag.Node {
	if !a.Has(dag.TimeName) || a.Err() != nil {
		return names.Node(a)
	}
	numerator, denominator := a.Fraction()
	terms, _ := sym.Split(numerator, []string{dag.TimeName}) // a numerator has no denominator
	sum := make([]*dag.Node, len(terms))
	for i, term := range terms {
		product := sym.Int(1)
		var roots []*dag.Node
		for _, p := range term.Powers {
			if f, args, _ := p.Base.Call(); f == sym.FuncSqrt {
				roots = append(roots, dag.PowInt(dag.Sqrt(collected(names, args[0])), p.Exp))
			} else {
				product = product.Mul(p.Base.PowInt(p.Exp))
			}
		}
		if term.Coef.Size() == 1 {
			// Apart, the two factors of exp(1000*(t - 1)) would overflow.
			sum[i] = dag.Mul(append(roots, names.Node(term.Coef.Mul(product)))...)
		} else {
			sum[i] = dag.Mul(append(roots, names.Node(term.Coef), names.Node(product))...)
		}
	}
	quotient := []*dag.Node{dag.Add(sum...)}
	for _, p := range denominator {
		quotient = append(quotient, dag.PowInt(collected(names, p.Base), -p.Exp))
	}
	return dag.Mul(quotient...)
}
