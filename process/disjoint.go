package process

import (
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/support/limit"
	"github.com/polyjump/polyjump/sym"
)

// withoutDisjoint drops the terms of a product whose steps are never active together. So the
// square of piecewise([1], [sqrt(X), X]) loses its term in X*sqrt(X).
func (b *builder) withoutDisjoint(a sym.Expr) sym.Expr {
	if b.StepsIn(a) == nil {
		return a
	}
	for _, term := range b.termsOf(a) {
		budget := limit.Pieces
		if b.isAlwaysZero(b.Names.Node(term.Coef), &budget) {
			a = a.Sub(term.Coef.Mul(productOf(term.Powers)))
		}
	}
	return a
}

// isAlwaysZero reports whether a function of the time is shown to be zero on each piece,
// within a budget of pieces.
func (b *builder) isAlwaysZero(n *dag.Node, budget *int) bool {
	inner := dag.Find(n, dag.OpMacro, dag.Pending)
	if inner == nil || !inner.IsPiecewise() {
		a, err := b.forms.Scalar(b.ctx, n)
		return err == nil && a.IsZero()
	}
	for k := range inner.K + 1 {
		*budget--
		if *budget < 0 || !b.isAlwaysZero(b.onPiece(n, inner, k), budget) {
			return false
		}
	}
	return true
}

// onPiece replaces the piecewise nodes that switch together with a given one by their value k.
func (b *builder) onPiece(root, like *dag.Node, k int) *dag.Node {
	isSame := func(x, y *dag.Node) bool {
		if x == y {
			return true
		}
		a, err := b.forms.Scalar(b.ctx, dag.Sub(x, y))
		return err == nil && a.IsZero()
	}
	return dag.Rewrite(root, dag.Pending, func(n *dag.Node) *dag.Node {
		if n.IsPiecewise() && (n.Detail == like.Detail || slices.EqualFunc(n.Args[:1+n.K], like.Args[:1+like.K], isSame)) {
			return b.onPiece(n.Args[1+n.K+k], like, k)
		}
		return nil
	})
}

func productOf(powers []sym.Power) sym.Expr {
	product := sym.Int(1)
	for _, p := range powers {
		product = product.Mul(p.Base.PowInt(p.Exp))
	}
	return product
}
