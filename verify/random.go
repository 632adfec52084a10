package verify

import (
	"context"
	"maps"
	"slices"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/sym"
)

// Dated factors are not free to take every value in their ranges: one may have no
// noise, or two may add up to a constant. An equality of random variables is
// therefore settled by the mean square of its gap, which is zero exactly if the
// sides agree almost surely.

// random returns the dated factors in the gap.
func (st *signStatement) random() []string {
	return slices.DeleteFunc(slices.Clone(st.states), func(name string) bool { return !st.gap.Expr.Has(name) })
}

// meanSquare returns the expectation of the squared numerator of a formula.
func (st *signStatement) meanSquare(x sym.Expr) *dag.Node {
	numerator, _ := x.Fraction()
	return bridge.Node(st.Process.E(bridge.Expr(st.names.Node(numerator)).PowInt(2)))
}

// almostSurely proves an equality whose gap is not zero as a formula in the factors.
func (st *signStatement) almostSurely(ctx context.Context) bool {
	if st.gap.Relation != sign.Zero || st.model() == nil || len(st.random()) == 0 {
		return false
	}
	if _, found := st.refute(ctx); found {
		return false // which is much cheaper to learn
	}
	square, err := st.form(ctx, st.meanSquare(st.gap.Expr))
	return err == nil && square.IsZero()
}

// reaches reports whether a counterexample's values of the dated factors are not
// ruled out by the dynamics: the gap of an equality must have a positive mean
// square there, and the factors of an inequality positive variances.
func (st *signStatement) reaches(ctx context.Context, at sign.Point) bool {
	states := st.random()
	if len(states) == 0 || st.model() == nil {
		return len(states) == 0
	}
	spread := dag.Int(1)
	if st.gap.Relation == sign.Zero {
		others := maps.Clone(at)
		maps.DeleteFunc(others, func(name string, _ sym.Expr) bool { return slices.Contains(states, name) })
		spread = st.meanSquare(st.gap.Expr.Substitute(others))
	} else {
		for _, name := range states {
			spread = dag.Mul(spread, bridge.Node(st.Process.Var(bridge.Expr(st.names[name]))))
		}
	}
	r, err := st.newCalculator().evaluate(ctx, spread, st.parameters(at), dag.Goal{Bits: 2, Seconds: 0.1})
	return err == nil && signOf(r) == sign.Positive
}
