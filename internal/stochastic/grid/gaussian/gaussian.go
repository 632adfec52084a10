package gaussian

import (
	"context"
	"fmt"
	"slices"

	"github.com/polyjump/polyjump/internal/stochastic/grid/quadrature"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// New returns the solver for Gaussian factors.
func New() sde.Solver { return new(solver) }

type solver struct {
	law *law // the latest, which serves every strike
}

func (s *solver) problem(ctx context.Context, e *sde.Expectation) (quadrature.Problem, error) {
	if s.law == nil || s.law.source != e.Model || !slices.Equal(s.law.dates, e.Dates) {
		l, err := newLaw(ctx, e.Model, e.Dates)
		if err != nil {
			return quadrature.Problem{}, err
		}
		s.law = l
	}
	return newProblem(s.law, e.Payoff)
}

// Features implements [sde.Solver].
func (*solver) Features() sde.Features { return sde.TimeFormulas }

func (s *solver) Cost(ctx context.Context, e *sde.Expectation, goal sde.Goal) (float64, error) {
	p, err := s.problem(ctx, e)
	if err != nil {
		return 0, err
	}
	return p.Cost(goal.Tolerance)
}

func (s *solver) Sum(ctx context.Context, terms []sde.Weighted, goal sde.Goal) (sde.Result, error) {
	return sde.SumEach(terms, goal, func(i int, target sde.Target) (sde.Result, error) {
		p, err := s.problem(ctx, terms[i].Expectation)
		if err != nil {
			return sde.Result{}, err
		}
		r, err := p.Mean(ctx, target, goal.Seconds/float64(len(terms)))
		r.How = "quadrature over one normal variable"
		if n := len(p.Laws); n > 1 {
			r.How = fmt.Sprintf("quadrature over %d normal variables", n)
		}
		return r, err
	})
}
