package verify

import (
	"context"
	"maps"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/sym"
)

// longPiece is the number of terms past which a formula is too long to reason about.
const longPiece = 20

// short returns the conditions of a cell that are not too long.
func (c cell) short() []sign.Condition {
	return slices.DeleteFunc(slices.Concat(c.cuts, c.known), func(k sign.Condition) bool { return k.Expr.Size() > longPiece })
}

func (c cell) evident(ctx context.Context, goal sign.Condition) bool {
	return goal.Expr.Size() <= longPiece && (sign.Evident(ctx, goal, c.box, nil) || sign.Evident(ctx, goal, c.box, c.short()))
}

// shows reports whether a formula without kinks is shown to have a sign throughout a cell.
func (o *outline) shows(ctx context.Context, f sym.Expr, signs sign.Set, c cell) bool {
	goal, rest := sign.Condition{Expr: f, Relation: signs}, c.withoutCuts(f, signs)
	if rest.IsZero() && signs&sign.Zero != 0 {
		return true
	}
	inhabited, fails := o.sample(goal, c.box, slices.Concat(c.cuts, c.known))
	if fails {
		return false
	}
	follows := func(goal sign.Condition, c cell) bool {
		o.steps += proofSteps
		known := c.short()
		return o.steps <= maxSteps && (goal.Expr.Size() <= longPiece || goal.Expr.IsPolynomial()) &&
			(c.evident(ctx, goal) || sign.Prove(ctx, goal, c.box, nil) || len(known) > 0 && sign.Prove(ctx, goal, c.box, known))
	}
	if !rest.Equal(f) && c.evident(ctx, sign.Condition{Expr: rest, Relation: signs}) || follows(goal, c) {
		return true
	}
	// The cell may be empty, though not plainly so.
	for i, cut := range c.cuts {
		opposite := sign.Condition{Expr: cut.Expr, Relation: sign.Unknown &^ cut.Relation}
		if !inhabited && i > 0 && follows(opposite, cell{box: c.box, known: c.known, cuts: c.cuts[:i]}) {
			return true
		}
	}
	return false
}

// withoutCuts divides f by those of its factors that cut a cell, however long they are.
// If the result has one of some signs, so has f.
func (c cell) withoutCuts(f sym.Expr, signs sign.Set) sym.Expr {
	for _, cut := range c.cuts {
		_, below := f.Fraction()
		_, quotientBelow := f.Quo(cut.Expr).Fraction()
		_, _, isCall := cut.Expr.Call() // whose inverse need not show as a denominator
		switch {
		case f.IsZero() || cut.Relation&sign.Zero != 0 && signs&sign.Zero == 0:
		case cut.Relation != sign.Zero && slices.ContainsFunc(below, func(p sym.Power) bool { return p.Exp%2 == 1 && p.Base.Equal(cut.Expr) }):
			f = f.Mul(oriented(cut))
		case !productOf(quotientBelow).Equal(productOf(below)):
		case cut.Relation != sign.Zero:
			f = f.Quo(oriented(cut))
		case !isCall:
			return sym.Expr{}
		}
	}
	return f
}

// oriented returns the function that a cut keeps from being negative.
func oriented(cut sign.Condition) sym.Expr {
	if cut.Relation&sign.Negative != 0 {
		return cut.Expr.Neg()
	}
	return cut.Expr
}

// sample tries a few points, which is much cheaper than a proof that must fail. It reports
// whether one meets the known conditions, and whether the goal is false at such a one.
func (o *outline) sample(goal sign.Condition, box sign.Box, known []sign.Condition) (inhabited, fails bool) {
	const points = 24
	names := slices.Concat(goal.Expr.Symbols(), slices.Collect(maps.Keys(box)))
	for _, c := range known {
		names = append(names, c.Expr.Symbols()...)
	}
	slices.Sort(names)
	names = slices.Compact(names)
	random := rand.New(rand.NewPCG(1, 1))
	for k := range points {
		at := sign.Point{}
		for _, name := range names {
			size := sym.Rat(big.NewRat(1+random.Int64N(15), 8)).Mul(sym.Int(8).PowInt(random.IntN(2*(k/4)+1) - k/4))
			own, hasOwn := o.own[name]
			switch r := box[name]; {
			case hasOwn && (k%2 == 0 || r.Hi.Finite || r.Whole):
				at[name] = own
			case r.Lo.Finite && r.Hi.Finite:
				at[name] = r.Lo.At.Add(size.Mul(r.Hi.At)).Quo(size.Add(sym.Int(1)))
			case r.Lo.Finite:
				at[name] = r.Lo.At.Add(size)
			case r.Hi.Finite || random.IntN(2) == 0:
				at[name] = r.Hi.At.Sub(size)
			default:
				at[name] = size
			}
		}
		if slices.ContainsFunc(known, func(c sign.Condition) bool { holds, _ := c.Holds(at); return !holds }) {
			continue
		}
		inhabited = true
		if holds, err := goal.Holds(at); err == nil && !holds {
			return true, true
		}
	}
	return inhabited, false
}
