package smalljump

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/montecarlo"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// ForGrid returns a solver of backward equations that takes Lévy measures too.
func ForGrid(s sde.Solver) sde.Solver { return &solver{Solver: s, method: onGrid{}} }

// ForSobol does the same for a solver that averages over Sobol points.
func ForSobol(s sde.Solver) sde.Solver { return &solver{Solver: s, method: bySobol{}} }

// ForPaths does the same for a solver that averages over so many pseudo-random paths, or over
// the default number for 0. Its error must be at least three standard errors.
func ForPaths(s sde.Solver, paths int) sde.Solver {
	return &solver{Solver: s, method: byPaths(cmp.Or(paths, montecarlo.DefaultPaths))}
}

// Finite returns a model with finitely many jumps, whose values at some dates cannot be told
// from those of the given one with so many paths.
func Finite(ctx context.Context, m *sde.Model, dates []float64, paths int) (*sde.Model, error) {
	if !m.HasLevy() {
		return m, nil
	}
	later := slices.DeleteFunc(slices.Clone(dates), func(date float64) bool { return !(0 < date && date < math.Inf(1)) })
	slices.Sort(later)
	later = slices.Compact(later)
	// Up to the default number of paths, a path does not depend on how many there are.
	want := byPaths(max(paths, montecarlo.DefaultPaths)).demand(&sde.Expectation{Dates: later}, sde.Goal{})
	p, err := newPlan(ctx, m, later, false, want)
	if err != nil {
		return nil, err
	}
	return p.apply(m)
}

type solver struct {
	sde.Solver
	method

	// The latest plan, and what it is a function of.
	latest *plan
	key    planKey
	dates  []float64
}

type planKey struct {
	model *sde.Model
	sharp bool
	demand
}

// Features implements [sde.Solver].
func (s *solver) Features() sde.Features { return s.Solver.Features() | sde.LevyJumps }

// check refuses an expectation with a Lévy measure whose bias the method cannot judge.
func (s *solver) check(e *sde.Expectation) error {
	if e.Extremes != nil && s.method == (onGrid{}) {
		return errExtremes
	}
	return nil
}

// plan returns the plan for a sum.
func (s *solver) plan(ctx context.Context, terms []sde.Weighted, want demand) (*plan, error) {
	e := terms[0].Expectation
	if slices.Contains(e.Dates, math.Inf(1)) {
		return nil, sde.Unsuited("it cannot reach the stationary law of jumps with a Lévy measure")
	}
	key := planKey{e.Model, len(terms) > 1 || slices.ContainsFunc(e.Payoff.Steps, isSharp), want}
	if key != s.key || !slices.Equal(e.Dates, s.dates) {
		p, err := newPlan(ctx, e.Model, e.Dates, key.sharp, want)
		if err != nil {
			return nil, err
		}
		s.latest, s.key, s.dates = p, key, e.Dates
	}
	return s.latest, nil
}

// isSharp reports whether an operation can have an infinite slope.
func isSharp(s sde.Step) bool {
	return s.Op == dag.OpStep || s.Op == dag.OpLog || s.Op == dag.OpSqrt || s.Op == dag.OpPow || s.Op == dag.OpPowInt && s.K < 0
}

// replace returns the terms with their models under a plan.
func (p *plan) replace(terms []sde.Weighted) ([]sde.Weighted, error) {
	out := slices.Clone(terms)
	for i, t := range terms {
		e := *t.Expectation
		var err error
		e.Model, err = p.apply(t.Model)
		if err != nil {
			return nil, err
		}
		out[i].Expectation = &e
	}
	return out, nil
}

// Cost implements [sde.Solver]. It does not make a plan, which takes longer than a transform.
func (s *solver) Cost(ctx context.Context, e *sde.Expectation, goal sde.Goal) (float64, error) {
	if !e.Model.HasLevy() {
		return s.Solver.Cost(ctx, e, goal)
	}
	if err := s.check(e); err != nil {
		return 0, err
	}
	terms, err := roughPlan(e.Model).replace([]sde.Weighted{{Expectation: e}})
	if err != nil {
		return 0, err
	}
	seconds, err := s.Solver.Cost(ctx, terms[0].Expectation, goal)
	return seconds * s.effort(), err
}

// Sum implements [sde.Solver].
func (s *solver) Sum(ctx context.Context, terms []sde.Weighted, goal sde.Goal) (sde.Result, error) {
	if !slices.ContainsFunc(terms, func(t sde.Weighted) bool { return t.Model.HasLevy() }) {
		return s.Solver.Sum(ctx, terms, goal)
	}
	if err := s.check(terms[0].Expectation); err != nil {
		return sde.Result{}, err
	}
	p, err := s.plan(ctx, terms, s.demand(terms[0].Expectation, goal))
	if err != nil {
		return sde.Result{}, err
	}
	r, err := s.under(ctx, p, terms, goal)
	if err != nil {
		return r, err
	}
	bias, err := s.bias(ctx, s, terms, goal, p, r)
	r.Error += bias
	r.Finite = false
	if r.How != "" {
		r.How += fmt.Sprintf(", with the small jumps replaced so that about %.0f are left", math.Ceil(p.jumps))
	}
	if p.distance > loosest {
		r.Warning = cmp.Or(r.Warning, "the small jumps could not be replaced closely, so the error is a rough guess")
	}
	return r, err
}

// loosest is the χ beyond which it is no longer small enough to estimate a bias from.
const loosest = 0.1

// under returns a sum under a plan, without its bias.
func (s *solver) under(ctx context.Context, p *plan, terms []sde.Weighted, goal sde.Goal) (sde.Result, error) {
	terms, err := p.replace(terms)
	if err != nil {
		return sde.Result{}, err
	}
	return s.Solver.Sum(ctx, terms, goal)
}
