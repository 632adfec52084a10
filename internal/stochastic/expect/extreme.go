package expect

import (
	"errors"
	"fmt"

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
