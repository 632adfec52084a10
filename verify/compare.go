package verify

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/eval"
	"github.com/polyjump/polyjump/sym"
)

// Compare decides the claim that a stands in a relation to b.
//
// An equality is about all values of the parameters in range: it is [Proved],
// [Refuted] or [Undecided]. Any other relation is proved for all values if it can
// be, and is otherwise judged at the parameters' own values, where it [Holds] or
// is refuted. Parameters without a value, the time, and factors with or without a
// date always stand for every value in their ranges.
//
// The error is for a claim that is ill-formed or undefined.
func (v Verifier) Compare(ctx context.Context, a expr.Expr, r Relation, b expr.Expr) (Outcome, error) {
	if !r.valid() {
		return Outcome{}, fmt.Errorf("there is no %v", r)
	}
	return v.decide(ctx, newComparison(bridge.Node(a), r, bridge.Node(b)), r)
}

// A comparison is a claim about two numbers.
type comparison struct {
	left, right, gap *dag.Node
	relation         Relation
}

func newComparison(left *dag.Node, r Relation, right *dag.Node) comparison {
	return comparison{left, right, dag.Sub(left, right), r}
}

func (c comparison) enclose(ctx context.Context, calc *calculator, at sign.Point, seconds float64) (r reading, err error) {
	var results [3]eval.Result
	for i, n := range [...]*dag.Node{c.left, c.right, c.gap} {
		results[i], err = calc.evaluate(ctx, n, at, dag.Goal{Bits: 37, Seconds: seconds})
		if err != nil {
			return r, err
		}
	}
	gap, allowed := signOf(results[2]), differences[c.relation]
	r.estimated = results[2].Method() != eval.Exact
	r.Detail = sides(results[0].String(), results[1].String())
	switch {
	case r.estimated && results[2].Warnings() != nil:
		r.Detail += "; these are estimates (" + results[2].Method() + ") and in doubt: " + results[2].Warnings()[0]
		return r, nil
	case gap == sign.Unknown && r.estimated:
		r.Detail += "; these are estimates (" + results[2].Method() + "), too close to tell apart"
		return r, nil
	case gap == sign.Unknown:
		r.Detail += ", too close to tell apart"
		return r, nil
	case gap&allowed != 0:
		r.Verdict = Holds
	default:
		r.Verdict = Refuted
		r.Detail += ", a difference of " + results[2].String()
	}
	if r.estimated {
		r.Detail += fmt.Sprintf("; these are estimates (%s), not bounds, but over %d times their error apart", results[2].Method(), margin)
	}
	return r, nil
}

func sides(left, right string) string { return "the left side is " + left + " and the right " + right }

func (c comparison) state(ctx context.Context, s *scope) (statement, error) {
	// Both sides are expanded first, so that all symbols are known even if one has no form.
	left, errLeft := s.expand(ctx, c.left)
	right, errRight := s.expand(ctx, c.right)
	if err := cmp.Or(errLeft, errRight); err != nil {
		return nil, err
	}
	a, err := s.forms.Scalar(ctx, left)
	if err != nil {
		return nil, err
	}
	b, err := s.forms.Scalar(ctx, right)
	gap := a.Sub(b)
	return &signStatement{s, a, b, sign.Condition{Expr: gap, Relation: differences[c.relation]}}, cmp.Or(err, gap.Err())
}

// A signStatement is a comparison as a condition on the difference of its sides.
type signStatement struct {
	*scope
	left, right sym.Expr
	gap         sign.Condition
}

// confirmations bounds the points of a search that are checked for being reachable.
const confirmations = 8

func (st *signStatement) refute(ctx context.Context) (Outcome, bool) {
	if slices.ContainsFunc(st.gap.Expr.Symbols(), func(name string) bool { return len(st.exponentsOf(name)) > 0 }) {
		return Outcome{}, false
	}
	for at := range st.search(ctx, st.gap, st.assumed(), st.own, confirmations) {
		if !st.reaches(ctx, at) {
			continue
		}
		left, right, gap := st.left.Substitute(at), st.right.Substitute(at), st.gap.Expr
		detail := sides(approximately(left), approximately(right))
		switch {
		case gap.IsZero():
		case len(gap.Symbols()) > 0 && gap.Size() <= shortFormula && len(gap.String()) <= shortFormula:
			detail += "; left minus right is " + gap.String()
		default:
			detail += ", a difference of " + approximately(left.Sub(right))
		}
		symbols := slices.Concat(st.left.Symbols(), st.right.Symbols())
		return Outcome{Verdict: Refuted, Counterexample: st.bindings(at, symbols), Detail: detail}, true
	}
	return Outcome{}, false
}

// shortFormula is the length of the longest formula that a message quotes.
const shortFormula = 160

func (st *signStatement) isLong() bool { return st.gap.Expr.Size() > 1000 }

func (st *signStatement) describe() string {
	if len(st.left.Symbols())+len(st.right.Symbols()) > 0 {
		return ""
	}
	return sides(approximately(st.left), approximately(st.right))
}
