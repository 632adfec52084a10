package exact

import (
	"context"
	"fmt"
	"slices"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/sym"
)

// has reports whether the sign of a is sure to be among some.
func (e *Evaluator) has(ctx context.Context, a sym.Expr, signs sign.Set) bool {
	c := sign.Condition{Expr: a, Relation: signs}
	if len(a.Symbols()) == 0 {
		holds, err := c.Holds(nil)
		return holds && err == nil
	}
	sure := e.Obeys != nil && e.Obeys(ctx, c)
	e.resolved = e.resolved || sure
	return sure
}

func (e *Evaluator) abs(ctx context.Context, a sym.Expr) sym.Expr {
	switch {
	case e.has(ctx, a, sign.NonNegative):
		return a
	case e.has(ctx, a, sign.NonPositive):
		return a.Neg()
	}
	return sym.Abs(a)
}

// sqrt resolves the absolute values that come out of a square root.
func (e *Evaluator) sqrt(ctx context.Context, a sym.Expr) sym.Expr {
	if e.Complex && e.has(ctx, a, sign.NonPositive) && !e.has(ctx, a, sign.NonNegative) {
		return sym.I().Mul(e.sqrt(ctx, a.Neg()))
	}
	root := sym.Sqrt(a)
	if e.Obeys == nil {
		return root
	}
	_, factors := root.Factors()
	for _, f := range factors {
		if call, args, _ := f.Base.Call(); call == sym.FuncAbs {
			root = root.Mul(e.abs(ctx, args[0]).Quo(f.Base).PowInt(f.Exp))
		}
	}
	return root
}

// max evaluates a nest of maxima as one list, from which it drops the terms that are
// sure not to be the largest.
func (e *Evaluator) max(ctx context.Context, n *dag.Node) (sym.Expr, error) {
	const compared = 6 // bounds the comparisons for each term
	var kept []sym.Expr
	var err error
	dag.Walk(func(n *dag.Node) bool {
		if n.Op == dag.OpMax || err != nil {
			return err == nil
		}
		var x sym.Expr
		x, err = e.Scalar(ctx, n)
		if slices.ContainsFunc(kept[:min(len(kept), compared)], func(y sym.Expr) bool { return e.has(ctx, y.Sub(x), sign.NonNegative) }) {
			return false
		}
		if len(kept) <= compared {
			kept = slices.DeleteFunc(kept, func(y sym.Expr) bool { return e.has(ctx, x.Sub(y), sign.NonNegative) })
		}
		kept = append(kept, x)
		return false
	}, n)
	return largest(kept), err
}

// largest nests its terms evenly, since reasoning on maxima doubles with each level.
func largest(terms []sym.Expr) sym.Expr {
	if len(terms) == 1 {
		return terms[0]
	}
	return sym.Max(largest(terms[:len(terms)/2]), largest(terms[len(terms)/2:]))
}

// step has no normal form, so its side must be known.
func (e *Evaluator) step(ctx context.Context, a sym.Expr, closed bool) (sym.Expr, error) {
	e.stepped = true
	on, off := sign.Positive, sign.NonPositive
	if closed {
		on, off = sign.NonNegative, sign.Negative
	}
	switch {
	case e.has(ctx, a, on):
		return sym.Int(1), nil
	case e.has(ctx, a, off):
		return sym.Int(0), nil
	}
	return sym.Expr{}, fmt.Errorf("%w: it depends on the sign of %v", ErrNoForm, a)
}
