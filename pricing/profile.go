package pricing

import (
	"context"
	"errors"
	"fmt"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/graph/dag"
)

// readDiscount reads the discount factor, which is a flow times a profile: any function of
// the time that is not an exponential. It returns nil for one that is absent.
func (m *Market) readDiscount(ctx context.Context, x expr.Expr) (*flow, error) {
	const what = "the discount factor"
	f, err := m.readFlow(ctx, x, what, false)
	if err == nil {
		return f, nil
	}
	written := bridge.Node(x)
	var profile, rest []*dag.Node
	for _, factor := range factorsOf(written) {
		if _, err := m.readFlow(ctx, bridge.Expr(factor), what, false); err != nil && factor.IsOfTime() {
			profile = append(profile, factor)
		} else {
			rest = append(rest, factor)
		}
	}
	f, err = m.readFlow(ctx, bridge.Expr(dag.Labeled(dag.Mul(rest...), written.Label)), what, false)
	if errors.Is(err, errMisshapen) {
		return nil, dag.At(written.Label, errors.New("the discount factor must be a function of t times a polynomial in the factors"))
	}
	if err == nil && profile != nil {
		f.profile = dag.Labeled(dag.Mul(profile...), written.Label)
	}
	return f, err
}

// factorsOf returns the factors of a product, however it is bracketed. The exponential of a sum
// has one for each term.
func factorsOf(n *dag.Node) (factors []*dag.Node) {
	switch n.Op {
	case dag.OpMul:
		for _, a := range n.Args {
			factors = append(factors, factorsOf(a)...)
		}
	case dag.OpExp:
		for _, term := range termsOf(n.Args[0]) {
			factors = append(factors, dag.Exp(term))
		}
	default:
		factors = append(factors, n)
	}
	return factors
}

// termsOf returns the terms of a sum, or of a constant multiple of one.
func termsOf(n *dag.Node) (terms []*dag.Node) {
	switch {
	case n.Op == dag.OpAdd:
		for _, a := range n.Args {
			terms = append(terms, termsOf(a)...)
		}
	case n.Op == dag.OpMul && len(n.Args) == 2 && !n.Args[0].Has(dag.Unbound):
		for _, term := range termsOf(n.Args[1]) {
			terms = append(terms, dag.Mul(n.Args[0], term))
		}
	default:
		terms = append(terms, n)
	}
	return terms
}

// positiveProfile returns the profile behind the check that it is positive, or else 1.
func (f *flow) positiveProfile() *dag.Node {
	if f.profile == nil {
		return dag.Int(1)
	}
	check := dag.Require(f.profile, dag.Rule{Relation: dag.IsPositive, Broken: func(v []float64) error {
		return fmt.Errorf("the discount factor is not positive at the date %s", dag.Number(v[0]))
	}}, dag.Var(dag.TimeName))
	return dag.After(f.profile, dag.Labeled(check, f.label))
}

// profileRate returns what the profile adds to the short rate at a date.
func (m *Market) profileRate(date expr.Expr) expr.Expr {
	if m.discount.profile == nil {
		return expr.Expr{}
	}
	now := &dag.Input{Name: "the date of a short rate", Value: bridge.Node(date), Tied: true}
	profile := m.model.At(m.discount.positiveProfile(), dag.Param(now))
	return bridge.Expr(dag.Neg(dag.Quo(dag.Diff(profile, now), profile)))
}
