package verify

import (
	"context"
	"slices"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/sym"
)

func (st *signStatement) prove(ctx context.Context) bool {
	if st.gap.Expr.IsZero() {
		return st.gap.Relation&sign.Zero != 0
	}
	if st.isLong() || (st.gap.Relation != sign.Zero || len(st.wholes(st)) > 0) && st.failsNearby(ctx) {
		return false
	}
	if st.show(ctx) {
		return true
	}
	// What makes the model a process may help, and is then listed.
	before := st.forms.Assumed
	st.forms.Assumed = slices.Concat(before, st.valid)
	if st.validityBears(ctx) && st.show(ctx) {
		return true
	}
	st.forms.Assumed = before
	return st.almostSurely(ctx)
}

// failsNearby looks at a few points, which is cheaper than a proof that must fail.
func (st *signStatement) failsNearby(ctx context.Context) bool {
	left := 4 * len(st.box)
	for at := range st.search(ctx, nowhere, st.assumed(), st.own, left) {
		if holds, err := st.gap.Holds(at); err == nil && !holds {
			return true
		}
		left--
		if left <= 0 {
			break
		}
	}
	return false
}

// validityBears reports whether the model's own conditions mention a symbol of the gap.
func (st *signStatement) validityBears(ctx context.Context) bool {
	return slices.ContainsFunc(st.valid, func(c sign.Condition) bool {
		return slices.ContainsFunc(c.Expr.Symbols(), st.gap.Expr.Has) && !sign.Evident(ctx, c, st.box, nil)
	})
}

// show picks the argument that suits the relation.
func (st *signStatement) show(ctx context.Context) bool {
	switch r := st.gap.Relation; r {
	case sign.Zero:
		return st.equalByInverses(ctx) || st.follows(ctx, st.gap)
	case sign.NonZero:
		return st.follows(ctx, st.gap)
	case sign.Negative, sign.NonPositive:
		return st.below(ctx, st.left, st.right, r&sign.Zero)
	default:
		return st.below(ctx, st.right, st.left, r&sign.Zero)
	}
}

// below proves a < b, or a <= b if tie is Zero. A maximum is below b if all its terms
// are, and a is below a maximum if it is below one term. Which term that is may vary,
// which is left to general methods if there are only two.
func (st *signStatement) below(ctx context.Context, a, b sym.Expr, tie sign.Set) bool {
	if f, terms, _ := a.Call(); f == sym.FuncMax {
		return st.below(ctx, terms[0], b, tie) && st.below(ctx, terms[1], b, tie)
	}
	if f, terms, _ := b.Call(); f == sym.FuncMax {
		if st.below(ctx, a, terms[0], tie) || st.below(ctx, a, terms[1], tie) {
			return true
		}
		if slices.ContainsFunc(terms, func(x sym.Expr) bool { f, _, _ := x.Call(); return f == sym.FuncMax }) {
			return false
		}
	}
	return st.follows(ctx, sign.Condition{Expr: b.Sub(a), Relation: sign.Positive | tie})
}

// equalByInverses proves an equality by undoing the logarithms or the square roots of
// its sides. The normal form cannot tell log(a*b) from log(a) + log(b), or sqrt(a*b)
// from sqrt(a)*sqrt(b), because these differ in where they are defined.
func (st *signStatement) equalByInverses(ctx context.Context) bool {
	const worthSquaring = 300 // terms
	if st.left.Size() > worthSquaring || st.right.Size() > worthSquaring {
		return false
	}
	if sym.Exp(st.gap.Expr).Equal(sym.Int(1)) {
		return true
	}
	if !st.left.Mul(st.left).Equal(st.right.Mul(st.right)) {
		return false
	}
	has := func(x sym.Expr, signs sign.Set) bool {
		return st.follows(ctx, sign.Condition{Expr: x, Relation: signs})
	}
	return has(st.left.Mul(st.right), sign.NonNegative) ||
		has(st.left, sign.NonNegative) && has(st.right, sign.NonNegative) ||
		has(st.left, sign.NonPositive) && has(st.right, sign.NonPositive)
}
