package montecarlo

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// An integrand is a weighted sum of payoffs as a function of normal and uniform
// variates, on a ladder of grids. Level 0 is the coarsest, and each further level
// halves the steps.
type integrand struct {
	parts      []*part
	boundaries []boundary
	layout
	counts  countLaws
	columns int  // the payoff, the controls, and the weight of a path
	exact   bool // the steps make no error, so level 0 is enough
}

// A part is one term of the sum.
type part struct {
	weight  float64
	scheme  *scheme
	dates   []float64 // of the payoff, and the breaks
	steps   []*Expr   // of the payoff
	payoff  *program  // gives the payoff, and the controls less their means
	plans   []*plan   // by level
	perStep []int     // its draws, by pivot
	readings
}

func newIntegrand(ctx context.Context, terms []sde.Weighted) (*integrand, error) {
	terms, watches, err := watchTerms(ctx, terms)
	if err != nil {
		return nil, err
	}
	f := &integrand{boundaries: boundariesOf(terms[0].Payoff)}
	schemes, err := schemesOf(terms, watches)
	if err != nil {
		return nil, err
	}
	for k, t := range terms {
		p, err := newPart(ctx, t, schemes[k])
		if err != nil {
			return nil, err
		}
		f.parts = append(f.parts, p)
	}
	f.columns = len(f.parts[0].payoff.outputs) + 1
	first := f.parts[0]
	g := coarsestGrid(first.dates, first.scheme)
	g.mindEdges(first.scheme.edgeDates(first.steps[len(first.steps)-1]), 1)
	if err := f.setGrid(ctx, g); err != nil {
		return nil, err
	}
	plans := make([]*plan, len(f.parts))
	for k, p := range f.parts {
		plans[k] = p.plans[0]
	}
	f.counts, err = newCountLaws(ctx, plans, mostCounted, quasiForcedShare)
	if err != nil {
		return nil, err
	}
	f.exact, err = f.isExact(ctx)
	if err != nil {
		return nil, err
	}
	if f.exact && !first.scheme.varies && !slices.ContainsFunc(f.counts, func(c *countLaw) bool { return c != nil && c.least > 0 }) {
		// One step a leg will do, unless that has very many jumps.
		err = f.setGrid(ctx, evenGrid(first.dates, 0))
	}
	if err == nil && !f.hasRoom(first.plans[0].grid, f.leastLevels()-1) {
		err = errDraws
	}
	return f, err
}

var errDraws = sde.Unsuited(fmt.Sprintf("a path needs more steps or random numbers than the limit of %d", limit.PathDraws))

// quasiForcedShare of the paths are drawn with more jumps than usual.
const quasiForcedShare = 0.375

// schemesOf returns the schemes of the terms. They defer columns, unless one of them
// takes steps along a column that another defers, or they are watched between the dates.
func schemesOf(terms []sde.Weighted, watches []*watch) ([]*scheme, error) {
	schemes := make([]*scheme, len(terms))
	for deferring := watches[0] == nil; ; deferring = false {
		var deferred, stepped []column
		for k, t := range terms {
			s, err := newScheme(t.Model, lastOf(t.Dates), deferring)
			if err != nil {
				return nil, err
			}
			s.watch = watches[k]
			schemes[k] = s
			deferred = append(deferred, s.deferred...)
			stepped = slices.Concat(stepped, s.centre, s.outer)
		}
		if !slices.ContainsFunc(deferred, func(c column) bool {
			return slices.ContainsFunc(stepped, func(other column) bool { return other.pivot == c.pivot })
		}) {
			return schemes, nil
		}
	}
}

func newPart(ctx context.Context, t sde.Weighted, s *scheme) (*part, error) {
	payoff, steps, err := payoffOf(ctx, t.Expectation)
	if err != nil {
		return nil, err
	}
	p := &part{weight: t.Weight, scheme: s, dates: s.withBreaks(t.Dates), steps: steps, perStep: s.drawsPerStep()[:len(t.Model.Factors)]}
	results := []*Expr{payoff.Value}
	for _, c := range payoff.Controls {
		results = append(results, Sub(c.Value, Const(c.Mean)))
	}
	p.payoff = compile(results)
	p.readings = newReadings(compile(slices.Concat(results, steps)).inputs, p.dates)
	if len(p.slots) > limit.PathDraws {
		return nil, errDraws
	}
	return p, nil
}

// setGrid makes g the grid of level 0.
func (f *integrand) setGrid(ctx context.Context, g *grid) error {
	f.layout = newLayout(f.parts, g)
	if !f.hasRoom(g, 0) {
		return errDraws
	}
	for _, p := range f.parts {
		if len(p.dates) != len(g.dates) {
			return errors.New("a step in a coefficient meets another date")
		}
		first, err := newPlan(ctx, p.scheme, g.through(p.dates))
		if err != nil {
			return err
		}
		p.plans = []*plan{first}
	}
	return nil
}

// leastLevels is how many levels it takes to judge the error of the steps.
func (f *integrand) leastLevels() int {
	if f.exact {
		return 1
	}
	return 3
}

// hasRoom reports whether a path is within the limit when the steps of g are halved so
// many times.
func (f *integrand) hasRoom(g *grid, halvings int) bool {
	return max(f.slot(f.draws, halvings), g.steps<<halvings) <= limit.PathDraws
}

// reach compiles the plans up to a level.
func (f *integrand) reach(ctx context.Context, level int) error {
	for _, p := range f.parts {
		for len(p.plans) <= level {
			finer, err := newPlan(ctx, p.scheme, p.plans[len(p.plans)-1].halved())
			if err != nil {
				return err
			}
			p.plans = append(p.plans, finer)
		}
	}
	return nil
}

// isExact reports whether halving the steps leaves a batch of paths as it was, with
// all its factors at all dates and its clocks. So it does for Brownian motions,
// geometric ones and Markov chains, and for those with jumps.
//
// Noise that depends on the state is never taken for exact. An edge may absorb the whole
// batch on both grids, and yet let other paths escape.
func (f *integrand) isExact(ctx context.Context) (bool, error) {
	for _, p := range f.parts {
		if slices.ContainsFunc(slices.Concat(p.scheme.centre, p.scheme.outer), func(c column) bool { return !c.isConstant() }) {
			return false, nil
		}
		if w := p.scheme.watch; w != nil && !w.isExact(lastOf(p.dates)) {
			return false, nil
		}
	}
	if err := f.reach(ctx, 1); err != nil {
		return false, err
	}
	const random = stream(1)
	all, spare := f.counts.newArrivals(), make([]float64, lanes)
	f.counts.drawFrom(random.branch(-1), all, spare)
	for k, p := range f.parts {
		f.counts.adopt(k, all, spare)
		var traces [2][][]float64
		for level := range traces {
			sim := newSimulator(p.scheme.model)
			sums := vectors(len(sim.state))
			z := sim.seed(random, level == 0, all)
			for _, pivot := range p.scheme.release.pivots {
				sim.random.paired[pivot] = false
			}
			err := sim.simulate(ctx, p.plans[level], z, func(int) error {
				for i, x := range sim.state {
					floats.Add(sums[i], x)
				}
				return nil
			})
			if err != nil {
				return false, err
			}
			if w := p.scheme.watch; w != nil {
				sums = sums[:w.first] // exact records agree in law only
			}
			traces[level] = append(sums, sim.jumps.clocks...)
		}
		if !slices.EqualFunc(traces[0], traces[1], differByRounding) {
			return false, nil
		}
	}
	return true, nil
}

func differByRounding(x, y []float64) bool {
	allowed := 1e-13*floats.Norm(x, 1)/lanes + 1e-10*(floats.Max(x)-floats.Min(x))
	return floats.Distance(x, y, math.Inf(1)) <= allowed
}
