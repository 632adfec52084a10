package dsl

import (
	"context"
	"fmt"
	"iter"
	"math/big"
	"slices"

	"github.com/polyjump/polyjump/internal/language/compile"
	"github.com/polyjump/polyjump/internal/language/sweep"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// A Setting is the verdicts on a model at one point of a grid.
type Setting struct {
	Values []Assignment // by axis
	// Check is nil if Err says why the model cannot be compiled or judged there.
	Check *Check
	Err   error
}

// CheckEach is [Model.Check] at each point of the product of some axes, in which the last
// varies fastest. The file is compiled anew for each, so an axis may be a size.
//
// The error is for the axes. A setting that fails does not stop the others; the end of ctx
// does, after a setting with its error.
func (m *Model) CheckEach(ctx context.Context, axes ...Axis) (iter.Seq[Setting], error) {
	u, err := m.unit()
	if err != nil {
		return nil, err
	}
	if len(axes) == 0 {
		return nil, argumentErrorf("there is nothing to vary")
	}
	grid, err := gridOf(u, axes)
	if err != nil {
		return nil, err
	}
	count, err := grid.Len()
	if err != nil || count > limit.Settings {
		return nil, fmt.Errorf("the settings to check are over the limit of %d", limit.Settings)
	}
	return func(yield func(Setting) bool) {
		for i := range count {
			var s Setting
			for k, value := range grid.Point(i) {
				s.Values = append(s.Values, Assignment{grid[k].Input.Name, exactText(value)})
			}
			var changed *Model
			changed, s.Err = reassign(ctx, u, slices.Concat(u.Options.Set, assignments(s.Values)))
			if s.Err == nil {
				s.Check, s.Err = changed.Check(ctx)
			}
			if !yield(s) || s.Err != nil && ctx.Err() != nil {
				return
			}
		}
	}, nil
}

func gridOf(u *compile.Unit, axes []Axis) (sweep.Grid, error) {
	var grid sweep.Grid
	for _, a := range axes {
		axis, err := a.resolve(u)
		if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(grid, func(other sweep.Axis) bool { return other.Input == axis.Input }) {
			return nil, argumentErrorf("%s is varied twice", axis.Input.Name)
		}
		grid = append(grid, axis)
	}
	return grid, nil
}

// exactText writes a number as a decimal if it has a short one, and otherwise as a fraction.
func exactText(x *big.Rat) string {
	if places, exact := x.FloatPrec(); exact && places <= 20 {
		return x.FloatString(places)
	}
	return x.RatString()
}
