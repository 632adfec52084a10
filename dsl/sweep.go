package dsl

import (
	"cmp"
	"context"
	"errors"
	"math/big"
	"runtime"
	"slices"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/graph/eval"
	"github.com/polyjump/polyjump/internal/language/compile"
	"github.com/polyjump/polyjump/internal/language/sweep"
	"github.com/polyjump/polyjump/internal/language/syntax"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// An Axis is the values that a parameter, or the initial value of a factor, takes
// in a sweep. Either Values lists them, or Count of them lie evenly from From to
// To, both included. A vector or a matrix takes each value in all its entries. For
// that, and for a parameter that sets a size, the file is compiled for each value.
type Axis struct {
	Name     string
	Values   []*big.Rat
	From, To *big.Rat
	Count    int
}

// Between returns the axis of count even values from one number to another. As
// with [Set], a number is taken as it prints.
func Between(name string, from, to float64, count int) Axis {
	return Axis{Name: name, From: printed(from), To: printed(to), Count: count}
}

// Among returns the axis of the given values, each taken as it prints.
func Among(name string, values ...float64) Axis {
	axis := Axis{Name: name}
	for _, v := range values {
		axis.Values = append(axis.Values, printed(v))
	}
	return axis
}

// printed returns the number that v prints as, or nil if v is not finite.
func printed(v float64) *big.Rat {
	r, _ := new(big.Rat).SetString(Set("", v).Value)
	return r
}

// A Shard is part Index, from 1, of Count consecutive parts of a sweep's rows. The
// zero value is the whole.
type Shard struct{ Index, Count int }

// SweepOptions say what a sweep computes.
type SweepOptions struct {
	// Vary gives the grid: the product of the axes, in which the last varies fastest.
	Vary []Axis
	// Results names the results, or is empty for all.
	Results []string
	// Digits is as in [RunOptions]. Below 1e-300 the accuracy is absolute.
	Digits int
	Shard  Shard
	// Workers is the number of points computed at once. Zero means GOMAXPROCS.
	Workers int
}

// sweepFloor is where accuracy turns absolute. It spares a result that is exactly
// zero from a long climb in precision at every point.
const sweepFloor = 1e-300

// A Sweep is results on a grid, ready to be computed. [Model.Sweep] makes one.
type Sweep struct{ plan sweep.Sweep }

// Sweep checks the options and returns their sweep. The model's own values need
// not be valid where the grid replaces them.
func (m *Model) Sweep(o SweepOptions) (*Sweep, error) {
	u, err := m.unit()
	if err != nil {
		return nil, err
	}
	plan := sweep.Sweep{Unit: u, Shard: sweep.Shard(o.Shard), Jobs: cmp.Or(o.Workers, runtime.GOMAXPROCS(0))}
	switch {
	case len(o.Vary) == 0:
		return nil, argumentErrorf("a sweep needs something to vary")
	case o.Workers < 0 || o.Workers > limit.Jobs:
		return nil, argumentErrorf("the workers must be from 1 to the limit of %d", limit.Jobs)
	case o.Shard != Shard{} && (o.Shard.Index < 1 || o.Shard.Index > o.Shard.Count || o.Shard.Count > limit.SweepPoints):
		return nil, argumentErrorf("there is no shard %d of %d", o.Shard.Index, o.Shard.Count)
	}
	plan.Goal, err = eval.GoalFor(o.Digits)
	if err != nil {
		return nil, argumentError{err}
	}
	plan.Goal.Floor = sweepFloor
	plan.Grid, err = gridOf(u, o.Vary)
	if err != nil {
		return nil, err
	}
	if _, err := plan.Grid.Len(); err != nil {
		return nil, err
	}
	plan.Results, err = plan.Grid.Select(context.Background(), u, o.Results)
	if err != nil {
		return nil, public(err)
	}
	return &Sweep{plan}, nil
}

func (a Axis) resolve(u *compile.Unit) (sweep.Axis, error) {
	in, err := u.Varied(a.Name)
	switch {
	case err != nil:
		return sweep.Axis{}, public(err)
	case len(a.Values) > 0 && a.Count == 0 && !slices.Contains(a.Values, nil):
		return sweep.Axis{Input: in, Values: slices.Clone(a.Values)}, nil
	case len(a.Values) == 0 && a.Count > 0 && a.From != nil && a.To != nil:
		return sweep.Axis{Input: in, From: a.From, To: a.To, Count: a.Count}, nil
	}
	return sweep.Axis{}, argumentErrorf("the axis of %s needs either finite values, or finite ends and a positive count", in.Name)
}

// Varied returns the names of the inputs in a [Row]'s point.
func (s *Sweep) Varied() (names []string) {
	if s == nil {
		return nil
	}
	for _, axis := range s.plan.Grid {
		names = append(names, axis.Input.Name)
	}
	return names
}

// Results returns the names of a [Row]'s values.
func (s *Sweep) Results() (names []string) {
	if s == nil {
		return nil
	}
	for _, show := range s.plan.Results {
		names = append(names, show.Name)
	}
	return names
}

// A Row is the results at one point of a sweep. It depends on neither the number of
// workers nor the shards.
type Row struct {
	Point  []*big.Rat // by axis; the numbers must not be changed
	Values []Value
	// Err says why the model itself fails at the point. Each value has that error too.
	Err error
	// Warnings name the conditions that fail at the point. Each value has its own besides.
	Warnings []string
}

// Run calls visit with each row, in order and on the caller's goroutine. A point
// that fails does not stop the sweep; an error from visit and the end of ctx do.
// In any case the summary is that of the rows that were visited.
func (s *Sweep) Run(ctx context.Context, visit func(Row) error) (SweepSummary, error) {
	if s == nil || s.plan.Unit == nil {
		return SweepSummary{}, errors.New("the sweep was not made by Model.Sweep")
	}
	if visit == nil {
		return SweepSummary{}, argumentErrorf("a sweep needs a function to visit its rows")
	}
	tally := tally{plan: &s.plan, seen: map[syntax.Diagnostic]bool{}}
	err := s.plan.Run(ctx, func(computed sweep.Row) error {
		tally.add(ctx, computed)
		row := Row{Point: computed.Point, Err: computed.Err, Values: make([]Value, len(computed.Cells))}
		for i, c := range computed.Cells {
			row.Values[i] = Value{Name: s.plan.Results[i].Name, Result: expr.Result(c.Result), Err: c.Err}
		}
		for _, name := range computed.Failing {
			row.Warnings = append(row.Warnings, fails(name))
		}
		return visit(row)
	})
	return tally.summary(), err
}
