package dsl

import (
	"cmp"
	"context"
	"math/big"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/language/compile"
)

// An Input is a parameter, or the initial value of a factor.
type Input struct {
	Name     string // of the parameter or the factor; for an entry, as in "kappa[2,1]"
	IsFactor bool
	// Expr stands for the input in expressions, and evaluates to its value.
	Expr     expr.Expr
	HasValue bool
	Assigned bool // the value is that of an [Assignment], not the file's
	// Fixed marks a parameter that sets a size, a range or an index. Its Expr is a
	// number, and only [Model.With] and [Model.Sweep] can give it another value.
	Fixed bool
	// Lower and Upper are the ends of its range. A factor's range is its state space.
	Lower, Upper End
}

// An End is an end of a range. The zero value is a missing end.
type End struct {
	Finite bool
	At     expr.Expr // which may depend on parameters
	Closed bool      // At belongs to the range
}

func newInput(in compile.Input) Input {
	end := func(e dag.End) End {
		if e.At == nil {
			return End{}
		}
		return End{Finite: true, At: bridge.Expr(e.At), Closed: e.Closed}
	}
	return Input{
		Name: in.Name, IsFactor: in.IsFactor, Expr: bridge.Expr(cmp.Or(in.Fixed, dag.Param(in.Input))), Fixed: in.Fixed != nil,
		HasValue: in.Input.Value != nil, Assigned: in.Assigned,
		Lower: end(in.Input.Range.Lower), Upper: end(in.Input.Range.Upper),
	}
}

// Inputs returns the parameters and then the factors, each in the file's order.
func (m *Model) Inputs() []Input {
	u, _ := m.unit()
	inputs := make([]Input, len(u.Inputs))
	for i, in := range u.Inputs {
		inputs[i] = newInput(in)
	}
	return inputs
}

// Input returns the parameter or the factor with a name.
func (m *Model) Input(name string) (Input, error) {
	u, err := m.unit()
	if err != nil {
		return Input{}, err
	}
	in, err := u.Input(name)
	if err != nil {
		return Input{}, public(err)
	}
	return newInput(in), nil
}

// Param returns a parameter, or the initial value of a factor, for use in
// expressions and in [expr.Evaluator.Set].
func (m *Model) Param(name string) (expr.Expr, error) {
	in, err := m.Input(name)
	return in.Expr, err
}

// Movable returns the names of the inputs that a fit varies when it is given some names:
// a vector or a matrix stands for those of its entries that are not fixed. It refuses a
// name that stands for none.
func (m *Model) Movable(names ...string) ([]string, error) {
	u, err := m.unit()
	if err != nil {
		return nil, err
	}
	inputs, err := u.Movable(names...)
	var spelt []string
	for _, in := range inputs {
		spelt = append(spelt, in.Name)
	}
	return spelt, public(err)
}

// Factors returns the names of the factors, in the order of a simulated state.
func (m *Model) Factors() []string {
	u, _ := m.unit()
	return u.FactorNames()
}

// ParseNumber returns the exact value of a rational number that is written as in a
// file, such as "0.25" or "1/12".
func ParseNumber(ctx context.Context, text string) (*big.Rat, error) {
	r, err := compile.Rational(ctx, text)
	return r, public(err)
}
