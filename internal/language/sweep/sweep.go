package sweep

import (
	"context"
	"math/big"
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/eval"
	"github.com/polyjump/polyjump/internal/language/compile"
	"github.com/polyjump/polyjump/internal/language/screen"
	"github.com/polyjump/polyjump/internal/support/parallel"
	"github.com/polyjump/polyjump/internal/support/progress"
)

// A Sweep is results of a model to compute on a grid.
type Sweep struct {
	Unit    *compile.Unit
	Results []compile.Show
	Grid    Grid
	Shard   Shard
	Goal    dag.Goal
	Jobs    int
}

// A Row is the results at one point.
type Row struct {
	Point []*big.Rat
	Cells []Cell
	// Err says why the model itself fails here. All cells then have that error.
	Err error
	// Failing names the conditions that the results are computed in spite of.
	Failing []string
}

// A Cell is a result, or why there is none.
type Cell struct {
	eval.Result
	Err error
}

// Run calls emit with each row, in order and never concurrently. It stops at the
// first error of emit, or when ctx ends; the rows emitted by then are complete.
func (s *Sweep) Run(ctx context.Context, emit func(Row) error) error {
	n, err := s.Grid.Len()
	if err != nil {
		return err
	}
	from, to := s.Shard.bounds(n)
	valid := s.Unit.Valid()
	grid := slices.Clone(s.Grid)
	for k, axis := range grid {
		if axis.Len() < to-from { // so its values come up more than once
			grid[k] = axis.listed()
		}
	}
	conditions := grid.screen(s.Unit)
	programs := make([]*eval.Program, max(s.Jobs, 1))
	compute := func(ctx context.Context, worker, i int) Row {
		if programs[worker] == nil {
			programs[worker] = &eval.Program{Monomials: s.Unit.Options.Monomials, OneOfMany: true}
		}
		indices := s.Grid.indices(from + i)
		row := s.row(ctx, programs[worker], valid, grid.at(indices))
		if row.Err == nil {
			row.Failing = conditions.Failing(ctx, indices)
		}
		return row
	}
	return parallel.Ordered(progress.With(ctx, nil), len(programs), to-from, compute, func(i int, row Row) error {
		progress.Report(ctx, "sweeping", float64(i+1)/float64(to-from))
		return emit(row)
	})
}

func (s *Sweep) row(ctx context.Context, program *eval.Program, valid *dag.Node, point []*big.Rat) Row {
	row := Row{Point: point, Cells: make([]Cell, len(s.Results))}
	for k, axis := range s.Grid {
		program.Set(axis.Input.Input, point[k])
	}
	at := program.Point(ctx)
	_, row.Err = at.Enclose(ctx, valid, dag.Goal{Bits: dag.AnyAccuracy})
	for k, show := range s.Results {
		cell := &row.Cells[k]
		cell.Err = row.Err
		if row.Err == nil {
			cell.Result, cell.Err = at.Evaluate(ctx, show.Node, s.Goal)
		}
	}
	return row
}

// screen returns the screen of a model's conditions on the grid.
func (g Grid) screen(u *compile.Unit) *screen.Screen {
	lengths := make([]int, len(g))
	inputs := make([]screen.Input, len(g))
	for k, axis := range g {
		lengths[k] = axis.Len()
		inputs[k] = screen.Input{Input: axis.Input, Axis: k, Bounds: axis.bounds}
	}
	return screen.New(u, lengths, inputs)
}
