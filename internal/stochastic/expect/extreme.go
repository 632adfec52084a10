package expect

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/model"
)

// Highest returns the highest value that g, a function of the undated factors and the time,
// takes from one date to another.
func (o Operator) Highest(g, from, to *dag.Node) *dag.Node {
	return o.extreme("highest", 1, g, from, to)
}

// Lowest is like [Operator.Highest], for the lowest value.
func (o Operator) Lowest(g, from, to *dag.Node) *dag.Node {
	return o.extreme("lowest", -1, g, from, to)
}

// extreme returns sign times the highest value of sign times g.
func (o Operator) extreme(name string, sign int, g, from, to *dag.Node) *dag.Node {
	if failed := refuseInfinite("the period of an extreme must end", from, to); failed != nil {
		return failed
	}
	f := dag.Mul(dag.Int(sign), g)
	return dag.Defer(func(x *dag.Expander, args []*dag.Node) (*dag.Node, error) {
		from, to := args[0], args[1]
		later, err := model.IsLater(x, from)
		if err != nil {
			return nil, err
		}
		order, err := x.Sign(dag.Sub(to, from))
		switch {
		case err != nil:
			return nil, err
		case order < 0:
			return nil, dag.At(to.Label, errors.New("the dates are out of order: T2 is before T1"))
		case !later:
			from = dag.Int(0)
		}
		t := tracer{Operator: o, x: x, f: f, what: "the argument of " + name}
		if order == 0 {
			value, err := t.value(to)
			if err != nil {
				return nil, err
			}
			return dag.Mul(dag.Int(sign), value), nil
		}
		p := &path{}
		p.course, err = t.between(from, to)
		if err == nil && !later {
			p.start, err = t.value(from)
		}
		if err != nil {
			return nil, err
		}
		text := fmt.Sprintf("%s(%s, %s, %s)", name, dag.Text(g), dag.Text(from), dag.Text(to))
		if sign < 0 {
			text = "-" + text
		}
		return dag.Mul(dag.Int(sign), p.node(x, text)), nil
	}, from, to, o.model.At(g, to)).Printed(name + "(" + dag.Text(g) + ", $0, $1)")
}

// refuseInfinite returns the node of an error if one of some dates is infinite, and otherwise nil.
func refuseInfinite(why string, dates ...*dag.Node) *dag.Node {
	for _, date := range dates {
		if date.Op == dag.OpInf {
			return dag.Labeled(dag.Invalid(errors.New("the date cannot be infinite: "+why)), date.Label)
		}
	}
	return nil
}

// A barrier is a step in slope*H + constant, for an extreme H.
type barrier struct {
	extreme         *dag.Node
	slope, constant *dag.Node
}

// readBarrier reports whether a node is a barrier.
func (r *reducer) readBarrier(n *dag.Node) (barrier, bool) {
	if n.Op != dag.OpStep {
		return barrier{}, false
	}
	form := r.affine(n.Args[0])
	if len(form.atoms) != 1 || form.atoms[0].Op != dag.OpPath {
		return barrier{}, false
	}
	return barrier{form.atoms[0], form.coefs[0], form.constant}, true
}

// decideBarriers replaces the barriers that today's state has crossed already by their values.
// An extreme is at least its value at the start. So a step that rises with it and is 1 there
// stays 1, and one that falls and is 0 there stays 0.
func (r *reducer) decideBarriers(y *dag.Node) *dag.Node {
	if r.x.Symbolic || r.kind(y) == polynomial || !holdsPath(y) {
		return y
	}
	return dag.Rewrite(y, dag.Random, func(n *dag.Node) *dag.Node {
		if n.Op == dag.OpPath {
			return n
		}
		b, ok := r.readBarrier(n)
		if !ok || pathOf(r.x, b.extreme).start == nil {
			return nil
		}
		today := dag.Add(dag.Mul(b.slope, pathOf(r.x, b.extreme).start), b.constant)
		rises, err := r.x.Side(b.slope)
		if err != nil || rises == 0 {
			return nil // the solver's constants show the error
		}
		side, err := r.x.Side(today)
		if err != nil {
			return nil // the two are too close to tell
		}
		isOne := side > 0 || side == 0 && n.K == 1
		if isOne != (rises > 0) {
			return nil
		}
		value := dag.Int(0)
		if isOne {
			value = dag.Int(1)
		}
		if side == 0 {
			// The slightest move may undo the crossing, so this has no derivative.
			_, err = r.x.Sign(today)
			r.fail(err)
		}
		return value
	})
}

// shiftBarrier does for a barrier what [Operator.shiftTies] does for other steps. An extreme has
// an atom at its start wherever the path may leave that in the other direction, which takes a
// factor without noise of its own. It returns nil for any other node.
func (o Operator) shiftBarrier(r *reducer, n *dag.Node) *dag.Node {
	b, ok := r.readBarrier(n)
	quiet := func(state *dag.Node) bool {
		i := o.model.Index(state.Name)
		return o.model.Vanishes(r.x, o.model.Covariation[i][i])
	}
	if !ok || !slices.ContainsFunc(statesIn(b.extreme), quiet) {
		return nil
	}
	size := dag.Abs(b.constant)
	if o.onLattice(r.x, b.extreme) {
		size = dag.Add(size, dag.Abs(b.slope))
	}
	shift := dag.Mul(dag.Const(big.NewRat(int64(2*n.K-1), 1<<40)), size)
	return n.With(dag.Add(dag.Add(b.constant, shift), dag.Mul(b.slope, b.extreme)))
}
