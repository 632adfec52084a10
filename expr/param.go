package expr

import (
	"errors"

	"github.com/polyjump/polyjump/internal/graph/dag"
)

// An Interval is the range of a parameter or the state space of a factor. The
// zero value is the whole line.
type Interval dag.Bounds

// Open returns the interval (lower, upper). [Inf] stands for either missing end.
func Open(lower, upper Expr) Interval { return Between(lower, false, upper, false) }

// Closed returns the interval [lower, upper]. [Inf] stands for either missing end.
func Closed(lower, upper Expr) Interval { return Between(lower, true, upper, true) }

// Between returns the interval whose ends belong to it as given.
func Between(lower Expr, lowerClosed bool, upper Expr, upperClosed bool) Interval {
	end := func(x Expr, closed bool) dag.End {
		if n := x.node(); n.Op != dag.OpInf {
			return dag.End{At: n, Closed: closed}
		}
		return dag.End{}
	}
	return Interval(dag.Interval{Lower: end(lower, lowerClosed), Upper: end(upper, upperClosed)}.Bounds())
}

// Positive returns the interval (0, inf).
func Positive() Interval { return Open(Expr{}, Inf()) }

// NonNegative returns the interval [0, inf).
func NonNegative() Interval { return Closed(Expr{}, Inf()) }

// Naturals returns the range 0, 1, 2, ... of a parameter. Such a parameter may be the exponent
// of a base of any sign, and stays a symbol there in formulas and proofs. It has no derivative.
func Naturals() Interval { return Interval(dag.Naturals().Bounds()) }

// Param returns a new parameter. Numbers use its value until an [Evaluator]
// sets another; formulas and proofs keep it as a symbol. A value that depends
// on other parameters ties it to them, and formulas then show those.
func Param(name string, value Expr, in Interval) Expr {
	v := value.node()
	return of(dag.Param(&dag.Input{Name: name, Value: v, Tied: v.Has(dag.Varying), Range: dag.Bounds(in).Interval()}))
}

// Symbol returns a new parameter without a value.
func Symbol(name string, in Interval) Expr {
	return of(dag.Param(&dag.Input{Name: name, Range: dag.Bounds(in).Interval()}))
}

func (x Expr) input() (*dag.Input, error) {
	n := x.node()
	switch n.Op {
	case dag.OpParam:
		return n.Input, nil
	case dag.OpInvalid:
		return nil, n.Err
	}
	return nil, errors.New("the expression is not a parameter or an initial value")
}
