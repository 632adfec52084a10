package exact

import (
	"context"
	"errors"
	"math"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/sym"
)

var relations = [...]sign.Set{
	dag.IsPositive:    sign.Positive,
	dag.IsNonNegative: sign.NonNegative,
	dag.IsNonZero:     sign.NonZero,
	dag.IsZero:        sign.Zero,
}

// require checks a rule on a constant, and records one on symbols.
func (e *Evaluator) require(ctx context.Context, n *dag.Node) error {
	if e.Unchecked {
		return nil
	}
	subject, err := e.Scalar(ctx, n.Args[0])
	if err != nil {
		return err
	}
	list := &e.Assumed
	if n.Rule.Relation == dag.IsNonZero {
		list = &e.Domain
	} else if n.Rule.Declared && n.Rule.Relation != dag.IsZero {
		list = &e.Declared
	}
	if record(list, sign.Condition{Expr: subject, Relation: relations[n.Rule.Relation]}) {
		return nil
	}
	shown := make([]float64, len(n.Args)-1)
	for i, a := range n.Args[1:] {
		x, err := e.Scalar(ctx, a)
		if err != nil {
			return err
		}
		shown[i] = approximate(x)
	}
	return n.Rule.Broken(shown)
}

// defined records that the first argument of a scalar operation lies in its
// domain. The normal form may forget that, as that of a/a does.
func (e *Evaluator) defined(n *dag.Node, args []sym.Expr) error {
	if e.Unchecked {
		return nil
	}
	var domain sign.Set
	var outside error
	switch {
	case n.Op == dag.OpPowInt && n.K < 0:
		domain, outside = sign.NonZero, dag.ErrDivision
	case n.Op == dag.OpLog:
		domain = sign.Positive
		outside = errors.New("the logarithm of a number that is not positive")
	case n.Op == dag.OpSqrt && !e.Complex:
		domain = sign.NonNegative
		outside = errors.New("the square root of a negative number")
	case n.Op == dag.OpPow && e.IsWhole(args[1]):
		domain, outside = wholePowerDomain(args[0], args[1]), dag.ErrDivision
		if domain == sign.Unknown {
			return nil
		}
	case n.Op == dag.OpPow:
		exponent, constant := args[1].Rat()
		domain = sign.Positive
		outside = errors.New("a negative number to a power that is not whole")
		if args[0].IsZero() || constant && exponent.Sign() > 0 {
			domain = sign.NonNegative
		}
	default:
		return nil
	}
	if !record(&e.Domain, sign.Condition{Expr: args[0], Relation: domain}) {
		return outside
	}
	return nil
}

// record decides a condition if it can. It appends the others to a list, and
// reports them as true.
func record(list *[]sign.Condition, c sign.Condition) bool {
	if len(c.Expr.Symbols()) == 0 {
		if holds, err := c.Holds(nil); err == nil {
			return holds
		}
	}
	*list = append(*list, c)
	return true
}

// approximate returns a constant for a message.
func approximate(x sym.Expr) float64 {
	mid, _, err := sign.Approximate(x, 53)
	if err != nil {
		return math.NaN()
	}
	f, _ := mid.Float64()
	return f
}
