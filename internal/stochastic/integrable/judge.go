package integrable

import (
	"context"
	"encoding/binary"
	"math"

	"github.com/polyjump/polyjump/internal/stochastic/grid/chain"
	"github.com/polyjump/polyjump/internal/stochastic/grid/gaussian"
	"github.com/polyjump/polyjump/internal/stochastic/grid/stationary"
	"github.com/polyjump/polyjump/internal/stochastic/growth"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/stochastic/transform"
	"github.com/polyjump/polyjump/internal/stochastic/transform/riccati"
)

// A Judge decides whether expectations are finite. It keeps what it learns of a model, but
// no verdict depends on earlier calls. It serves one goroutine at a time.
type Judge struct {
	riccati *transform.Solver
	solvers []sde.Solver // those that judge their own integrals

	processes map[processKey]*process
	kept      int // processes and verdicts

	// Of the call in progress.
	ctx   context.Context
	exact sde.Exact
}

type processKey struct {
	model *sde.Model
	dates string
}

// maxKept is the number of processes and verdicts past which all are dropped.
const maxKept = 4096

// NewJudge returns a judge.
func NewJudge() *Judge {
	affine := transform.New(new(riccati.Source))
	return &Judge{
		riccati:   affine,
		solvers:   []sde.Solver{gaussian.New(), stationary.New(), chain.New(), affine},
		processes: map[processKey]*process{},
	}
}

// Decide reports whether an expectation is shown to be finite. If it is shown to have no
// value, the error wraps [sde.ErrInfinite] or [sde.ErrUndefined]. Any other is the context's,
// or that of a function of the time that has no value.
func (j *Judge) Decide(ctx context.Context, e *sde.Expectation) (finite bool, err error) {
	j.ctx = ctx
	j.exact = e.Exact
	finite, err = j.decide(e)
	if ctx.Err() != nil || j.kept > maxKept {
		clear(j.processes)
		j.kept = 0
	}
	if cause := ctx.Err(); cause != nil {
		return false, cause
	}
	return finite, err
}

func (j *Judge) decide(e *sde.Expectation) (finite bool, err error) {
	if e.Exercise != nil || e.Extremes != nil {
		return j.decidePath(e)
	}
	p := j.process(e)
	b := p.bound(e.Payoff)
	if b.finite && !b.doubtful || e.Model.General {
		return b.finite, nil
	}
	if b.steps != nil {
		if err := p.refute(e.Payoff, b.steps).err(); err != nil {
			return false, err
		}
	}
	finite, err = j.askSolvers(e)
	return err == nil && (finite || b.finite), err
}

// A bounding is what bounds show of a payoff.
type bounding struct {
	finite   bool
	doubtful bool       // the argument of a root may be negative
	steps    []envelope // nil if the model or an operation has no bounds
}

func (p *process) bound(payoff sde.Function) bounding {
	if p.general != nil {
		return bounding{finite: p.decideGeneral(payoff)}
	}
	if p.model == nil {
		declared := growth.Ranges(func(s sde.Step) growth.Range { return growth.Declared(p.source.Factors[s.K]) })
		return bounding{finite: isBounded(declared.Of(payoff))}
	}
	algebra := p.newEnvelopes(payoff)
	envelopes, err := sde.Fold(payoff, algebra)
	if err != nil {
		return bounding{}
	}
	finite := envelopes[payoff.Last()].magnitude().all(p.finite)
	if !finite && algebra.divides {
		algebra.steeper = true
		others, _ := sde.Fold(payoff, algebra) // it has the same operations
		finite = others[payoff.Last()].magnitude().all(p.finite)
	}
	return bounding{finite, algebra.doubtful, envelopes}
}

func (j *Judge) process(e *sde.Expectation) *process {
	dates := make([]byte, 0, 64)
	for _, date := range e.Dates {
		dates = binary.LittleEndian.AppendUint64(dates, math.Float64bits(date))
	}
	key := processKey{e.Model, string(dates)}
	p := j.processes[key]
	if p == nil {
		p = j.newProcess(j.ctx, e.Model, e.Dates)
		j.processes[key] = p
		j.kept++
	}
	return p
}

// coarse is the goal of a solver whose value is not needed.
var coarse = sde.Goal{Tolerance: 1e-2, Seconds: 0.05}

// askSolvers returns the verdict of the first solver that comes to one at little cost.
func (j *Judge) askSolvers(e *sde.Expectation) (finite bool, err error) {
	for _, s := range j.solvers {
		if s.Features().Refuses(e) != nil {
			continue
		}
		if seconds, err := s.Cost(j.ctx, e, coarse); err != nil || seconds > coarse.Seconds {
			continue
		}
		r, err := s.Sum(j.ctx, []sde.Weighted{{Weight: 1, Expectation: e}}, coarse)
		if sde.HasNoValue(err) {
			return false, err
		}
		if err == nil && r.Finite {
			return true, nil
		}
	}
	return false, nil
}
