package process

import (
	"fmt"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/support/limit"
	"github.com/polyjump/polyjump/sym"
)

// isKink reports whether n switches between two formulas with the sign of a third.
func isKink(n *dag.Node) bool { return n.Op == dag.OpStep || n.Op == dag.OpMax || n.Op == dag.OpAbs }

// A choice is one value where a number is positive, and another where it is negative.
type choice struct {
	by, below, above *dag.Node
	closed           bool // whether zero counts as positive
}

// withDatedKinks writes the steps and kinks of a coefficient that read only the time as
// piecewise nodes. At a date, those choose their piece by the order of the dates.
func (b *builder) withDatedKinks(coefficient *dag.Node) *dag.Node {
	return dag.Rewrite(coefficient, dag.Unbound, func(n *dag.Node) *dag.Node {
		if isKink(n) && n.IsOfTime() {
			return b.asPiecewise(n)
		}
		return nil
	})
}

// asPiecewise writes the steps and kinks in a function of the time as piecewise nodes.
func (b *builder) asPiecewise(root *dag.Node) *dag.Node {
	return dag.Rewrite(root, dag.Unbound, func(n *dag.Node) *dag.Node {
		if n.IsPiecewise() && !n.Args[0].IsTime() && n.Args[0].Has(dag.Unbound) {
			return b.asPiecewise(n.Steps())
		}
		if !isKink(n) {
			return nil
		}
		a := b.asPiecewise(n.Args[0])
		c := choice{a, dag.Neg(a), a, true}
		switch n.Op {
		case dag.OpStep:
			c = choice{a, dag.Int(0), dag.Int(1), n.K == 1}
		case dag.OpMax:
			other := b.asPiecewise(n.Args[1])
			c = choice{dag.Sub(a, other), other, a, true}
		}
		budget := limit.Pieces
		return b.byDate(c, &budget)
	})
}

// byDate returns a choice as a piecewise node. It takes the pieces of what decides it one
// by one, as long as the budget lasts.
func (b *builder) byDate(c choice, budget *int) *dag.Node {
	inner := dag.Find(c.by, dag.OpMacro, dag.Pending)
	if inner == nil || !inner.IsPiecewise() {
		return b.atCrossing(c)
	}
	values := make([]*dag.Node, inner.K+1)
	*budget -= len(values)
	if *budget < 0 {
		return dag.Invalid(fmt.Errorf("the pieces inside this step or kink are over the limit of %d", limit.Pieces))
	}
	for k := range values {
		on := func(root *dag.Node) *dag.Node { return b.onPiece(root, inner, k) }
		values[k] = b.byDate(choice{on(c.by), on(c.below), on(c.above), c.closed}, budget)
	}
	return inner.WithValues(values)
}

// atCrossing is [builder.byDate] for a choice by a smooth function.
func (b *builder) atCrossing(c choice) *dag.Node {
	g, err := b.forms.Scalar(b.ctx, c.by)
	if err != nil {
		return dag.Invalid(err)
	}
	if !g.Has(dag.TimeName) {
		return bySign(b.Names.Node(g), c.below, c.above, c.closed)
	}
	slope := g.Diff(dag.TimeName)
	if slope.Has(dag.TimeName) {
		return b.undoing(g, c)
	}
	rate := b.Names.Node(slope)
	start := b.Names.Node(g.Sub(slope.Mul(sym.Symbol(dag.TimeName))))
	date := b.Names.Node(sym.Symbol(dag.TimeName).Sub(g.Quo(slope)))
	date = bySign(dag.PowInt(rate, 2), dag.Int(0), date, false) // a number even at the rate 0
	from := func(before, after *dag.Node) *dag.Node {
		return dag.Piecewise(dag.Var(dag.TimeName), []*dag.Node{date}, []*dag.Node{before, after})
	}
	notRising := bySign(rate, from(c.above, c.below), bySign(start, c.below, c.above, c.closed), true)
	return bySign(rate, notRising, from(c.below, c.above), false)
}

// undoing is [builder.atCrossing] for g = size*(f(u) - level), where f is a rising function:
// a power of the time, or a root, an exponential or a logarithm of anything. It compares u
// with the point at which f reaches the level.
func (b *builder) undoing(g sym.Expr, c choice) *dag.Node {
	unknown := dag.Invalid(dag.Hint(fmt.Errorf("the dates of this step or kink, at which %v changes its sign, cannot be found", g),
		"state the dates, as in (t > 0.5) or piecewise([1, 2], [a, b, c])"))
	terms, _ := sym.Split(g, []string{dag.TimeName})
	var moving []sym.Term
	for _, term := range terms {
		if len(term.Powers) > 0 {
			moving = append(moving, term)
		}
	}
	if len(moving) != 1 || len(moving[0].Powers) != 1 {
		return unknown
	}
	size, p := moving[0].Coef, moving[0].Powers[0]
	level := p.Base.PowInt(p.Exp).Sub(g.Quo(size))
	u, inverse := b.Names.Node(p.Base), dag.Pow(b.Names.Node(level), dag.Quo(dag.Int(1), dag.Int(p.Exp)))
	f, args, isCall := p.Base.Call()
	if isCall {
		u = b.Names.Node(args[0])
	}
	switch {
	case !isCall:
	case f == sym.FuncSqrt:
		inverse = b.Names.Node(level.PowInt(2))
	case f == sym.FuncExp:
		inverse = dag.Log(b.Names.Node(level))
	case f == sym.FuncLog && p.Exp == 1:
		inverse = dag.Exp(b.Names.Node(level))
	default:
		return unknown
	}
	// But for the logarithm, f is positive, and so above a level that is not.
	rising := func(below, above *dag.Node) *dag.Node {
		if r, isNumber := level.Rat(); f != sym.FuncLog && isNumber && r.Sign() <= 0 {
			return above
		}
		crossing := b.atCrossing(choice{dag.Sub(u, inverse), below, above, c.closed})
		if f == sym.FuncLog {
			return crossing
		}
		return bySign(b.Names.Node(level), above, crossing, false)
	}
	return bySign(b.Names.Node(size), rising(c.above, c.below), rising(c.below, c.above), true)
}

// bySign returns a choice by a number.
func bySign(by, below, above *dag.Node, closed bool) *dag.Node {
	switch {
	case !closed:
		return bySign(dag.Neg(by), above, below, true)
	case by.Op != dag.OpConst:
		return dag.Piecewise(by, []*dag.Node{dag.Int(0)}, []*dag.Node{below, above})
	case by.Rat.Sign() < 0:
		return below
	}
	return above
}
