package grid

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// New returns the solver. It keeps nothing between calls.
func New() sde.Solver { return solver{} }

type solver struct{}

// A problem is one term of a sum, in the form that a grid needs.
type problem struct {
	weight   float64
	dates    []float64
	system   *system
	payoff   *payoff
	trust    smoothness
	skeleton *skeleton
	work     *work
	// widestCells are the result of latticeCells. The terms of a sum share those of the first.
	widestCells []float64
}

// newProblem does the quick part of the analysis, which leaves out the skeleton.
func newProblem(e *sde.Expectation) (*problem, error) {
	p := &problem{dates: e.Dates}
	if len(e.Dates) == 0 || !ball.Finite(p.horizon()) {
		return nil, sde.Unsuited("a grid needs finite dates")
	}
	if len(e.Dates) > limit.GridDates {
		return nil, sde.Unsuited(fmt.Sprintf("the payoff has %d dates, and the limit of a grid is %d", len(e.Dates), limit.GridDates))
	}
	var err error
	p.system, err = newSystem(e)
	if err != nil {
		return nil, err
	}
	r, err := newRecursion(e.Payoff, len(e.Dates))
	if err != nil {
		return nil, err
	}
	p.payoff = newPayoff(r, p.system, e.Payoff.Constants)
	if p.axes() > limit.GridAxes {
		return nil, sde.Unsuited(fmt.Sprintf("the payoff needs %d random factors and a remembered number, and the limit of a grid is %d in all", len(p.system.random), limit.GridAxes))
	}
	p.trust, err = p.system.formulaTrust()
	if err != nil {
		return nil, err
	}
	nearAtom, err := r.nearAtom(p.system)
	switch {
	case nearAtom || r.singular():
		p.trust = irregular
	case len(p.system.jumps) > 0:
		p.trust = max(p.trust, peaked)
	}
	return p, err
}

// findSkeleton does the rest of the analysis. Near a lattice the skeleton leaves out all
// jumps, since the peaks of the law follow the drift alone.
func (p *problem) findSkeleton() (err error) {
	frequent := p.system.frequent(p.horizon())
	p.skeleton, err = newSkeleton(p.system, frequent, p.work)
	if err != nil {
		return err
	}
	if p.widestCells == nil {
		p.widestCells = p.latticeCells()
	}
	if len(frequent) > 0 && slices.ContainsFunc(p.widestCells, ball.Finite) {
		p.skeleton, err = newSkeleton(p.system, nil, p.work)
	}
	return err
}

func (p *problem) axes() int {
	if p.payoff.remembers() {
		return len(p.system.random) + 1
	}
	return len(p.system.random)
}

func (p *problem) horizon() float64 { return p.dates[len(p.dates)-1] }

// interval returns the time that leads up to a date from the one before.
func (p *problem) interval(date int) (start, length float64) {
	if date > 0 {
		start = p.dates[date-1]
	}
	return start, p.dates[date] - start
}

// Features implements [sde.Solver].
func (solver) Features() sde.Features { return sde.TimeFormulas | sde.StateFormulas }

// Cost scales the time that typical problems take at the default tolerance.
func (solver) Cost(_ context.Context, e *sde.Expectation, goal sde.Goal) (float64, error) {
	p, err := newProblem(e)
	if err != nil {
		return 0, err
	}
	typical := [...]float64{0.001, 0.003, 0.3, 20}[p.axes()]
	least := [...]float64{0.001, 0.001, 0.03, 1.5}[p.axes()] // for the meshes that show convergence
	if p.trust == irregular {
		typical *= 30
	}
	seconds := max(typical*math.Pow(1e-6/goal.Tolerance, float64(p.axes()+1)/order), least)
	for _, j := range p.system.jumps {
		marked := 0 // factors that jump by a mark with a density
		for _, size := range j.sizes {
			if slices.ContainsFunc(marksOf(size), func(k int) bool { return !isDiscrete(p.system.marks[k]) }) {
				marked++
			}
		}
		if marked > 0 {
			seconds = 2*seconds + 0.04
		}
		if marked > 1 {
			seconds *= 20
		}
	}
	return seconds * math.Sqrt(float64(len(p.system.timeline.Pieces()))), nil
}

func (solver) Sum(ctx context.Context, terms []sde.Weighted, goal sde.Goal) (sde.Result, error) {
	r := &refinement{goal: goal, work: &work{ctx: ctx, budget: 1e9 * goal.Seconds}}
	for i, t := range terms {
		p, err := newProblem(t.Expectation)
		if err != nil {
			return sde.Result{}, err
		}
		p.weight = t.Weight
		p.work = r.work
		if i > 0 {
			p.widestCells = r.problems[0].widestCells
		}
		if err := p.findSkeleton(); err != nil {
			return sde.Result{}, err
		}
		r.problems = append(r.problems, p)
		if first := r.problems[0]; !first.system.resembles(p.system) || len(p.dates) != len(first.dates) || p.axes() != first.axes() {
			return sde.Result{}, sde.Unsuited("the model changes its form between the points of a difference")
		}
	}
	pilot, err := newPilot(r.problems[0])
	if err != nil {
		return sde.Result{}, err
	}
	var net, gross float64
	for _, t := range terms {
		net += t.Weight
		gross += math.Abs(t.Weight)
	}
	r.net = math.Abs(net) / gross
	r.size = gross * pilot.size
	r.spread = math.Abs(net) * pilot.spread
	r.layout, err = newLayout(r.problems[0], pilot)
	if err != nil {
		return sde.Result{}, err
	}
	r.steep = isSteep(terms[0].Expectation)
	return r.solve()
}
