package transform

import (
	"github.com/polyjump/polyjump/internal/numeric/shape"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// A curve is a function of the value of a unit form, its axis. Without an axis it is a
// constant, and without a function it is no curve at all.
type curve struct {
	f    *shape.Node
	axis form
}

// These nodes are recognized by their addresses, so that trees stay small.
var (
	zero     = number(0)
	one      = number(1)
	argument = &shape.Node{Op: shape.Var, Size: 1}
)

func number(c float64) *shape.Node { return &shape.Node{Op: shape.Const, C: c, Size: 1} }

// node returns an operation on a, and on b unless that is nil.
func node(op shape.Op, a, b *shape.Node) *shape.Node {
	switch {
	case op == shape.Add && a == zero, op == shape.Mul && (a == one || b == zero):
		return b
	case (op == shape.Add || op == shape.Sub) && b == zero, op == shape.Mul && (b == one || a == zero):
		return a
	case op == shape.Exp && a == zero:
		return one
	}
	n := &shape.Node{Op: op, A: a, B: b, Size: a.Size + 1}
	if b != nil {
		n.Size += b.Size
	}
	n.Size = min(n.Size, limit.PayoffOperations+1)
	return n
}

func power(a *shape.Node, exponent float64) *shape.Node {
	if a == one {
		return one
	}
	n := node(shape.Pow, a, nil)
	n.C = exponent
	return n
}

// multiple returns c times a.
func multiple(c float64, a *shape.Node) *shape.Node {
	switch c {
	case 0:
		return zero
	case 1:
		return a
	}
	return node(shape.Mul, number(c), a)
}

// combine returns an operation on two curves, if they have one axis.
func combine(op shape.Op, a, b curve) curve {
	if a.f == nil || b.f == nil {
		return curve{}
	}
	if a.axis == nil {
		a.axis = b.axis
	}
	if _, ok := b.axis.along(a.axis); !ok {
		return curve{}
	}
	return curve{node(op, a.f, b.f), a.axis}
}

func (c curve) isConstant() bool { return c.f != nil && c.axis == nil }
