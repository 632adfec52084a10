package exact

import (
	"context"
	"fmt"

	"github.com/polyjump/polyjump/internal/sign"
	"github.com/polyjump/polyjump/sym"
)

// has reports whether the sign of a is sure to be among some.
func (e *Evaluator) has(ctx context.Context, a sym.Expr, signs sign.Set) bool {
	c := sign.Condition{Expr: a, Relation: signs}
	if len(a.Symbols()) == 0 {
		holds, err := c.Holds(nil)
		return holds && err == nil
	}
	return e.Obeys != nil && e.Obeys(ctx, c)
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

func (e *Evaluator) max(ctx context.Context, a, b sym.Expr) sym.Expr {
	switch gap := a.Sub(b); {
	case e.has(ctx, gap, sign.NonNegative):
		return a
	case e.has(ctx, gap, sign.NonPositive):
		return b
	}
	return sym.Max(a, b)
}

// step has no normal form, so its side must be known.
func (e *Evaluator) step(ctx context.Context, a sym.Expr, closed bool) (sym.Expr, error) {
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
