package sweep

import (
	"context"
	"math/big"
	"sync"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/eval"
	"github.com/polyjump/polyjump/internal/support/progress"
)

// A Sweep is results to compute on a grid.
type Sweep struct {
	Grid  Grid
	Shard Shard
	// Valid is evaluated first at each point. If it fails, so do all Results.
	Valid     *dag.Node
	Results   []*dag.Node
	Goal      dag.Goal
	Monomials int
	Jobs      int
}

// A Row is the results at one point.
type Row struct {
	Point []*big.Rat
	Cells []Cell
	// Invalid says that the model itself fails here, so all cells have one error.
	Invalid bool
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
	quiet, cancel := context.WithCancel(progress.With(ctx, nil))
	var workers sync.WaitGroup
	defer workers.Wait()
	defer cancel()

	// Worker k takes every jobs-th point, so reading the workers in turn restores
	// the order, and a worker runs ahead only as far as its queue allows.
	queues := make([]chan Row, max(min(s.Jobs, to-from), 1))
	for k := range queues {
		queues[k] = make(chan Row, 64)
		workers.Go(func() {
			defer close(queues[k])
			program := &eval.Program{Monomials: s.Monomials, OneOfMany: true}
			for i := from + k; i < to; i += len(queues) {
				row := s.row(quiet, program, i)
				if quiet.Err() != nil {
					return
				}
				select {
				case queues[k] <- row:
				case <-quiet.Done():
				}
			}
		})
	}
	for i := range to - from {
		row, ok := <-queues[i%len(queues)]
		if !ok {
			return ctx.Err()
		}
		if err := emit(row); err != nil {
			return err
		}
		progress.Report(ctx, "sweeping", float64(i+1)/float64(to-from))
	}
	return nil
}

func (s *Sweep) row(ctx context.Context, program *eval.Program, i int) Row {
	row := Row{Point: s.Grid.At(i), Cells: make([]Cell, len(s.Results))}
	for k, axis := range s.Grid {
		program.Set(axis.Input, row.Point[k])
	}
	at := program.Point(ctx)
	_, invalid := at.Enclose(ctx, s.Valid, dag.Goal{Bits: dag.AnyAccuracy})
	row.Invalid = invalid != nil
	for k, n := range s.Results {
		if row.Cells[k].Err = invalid; invalid == nil {
			row.Cells[k].Result, row.Cells[k].Err = at.Evaluate(ctx, n, s.Goal)
		}
	}
	return row
}
