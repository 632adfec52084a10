package stationary

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/grid/quadrature"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// New returns the solver for stationary diffusions.
func New() sde.Solver { return new(solver) }

type solver struct {
	joint *joint // the latest, which serves every strike
}

// A joint is the stationary law of a model.
type joint struct {
	model     *sde.Model
	marginals []marginal
	laws      []*quadrature.Law
	accuracy  float64 // of the marginals' origins and scales, relative
	massError float64 // of the laws' normalisation
}

func newJoint(ctx context.Context, m *sde.Model) (*joint, error) {
	if m.Jumping() {
		return nil, sde.Unsuited("the factors jump, so they have no speed measure")
	}
	diffusions := make([]*diffusion, len(m.Factors))
	for i := range diffusions {
		d, err := newDiffusion(m, i)
		if err != nil {
			return nil, err
		}
		diffusions[i] = d
	}
	j := &joint{model: m}
	for _, d := range diffusions {
		x, err := d.marginal()
		if err != nil {
			return nil, err
		}
		law := quadrature.Normal()
		if x.family != nil {
			var one sde.Builder
			one.Constant(1)
			constant := quadrature.Problem{Payoff: one.Function(), Laws: []*quadrature.Law{x.family.law(0, d.accuracy)}}
			mass, err := constant.Mean(ctx, sde.Target{Relative: 1e-14}, 1)
			if err != nil {
				return nil, err
			}
			law = x.family.law(math.Log(mass.Value), d.accuracy)
			j.massError += mass.Error / mass.Value
		}
		j.marginals = append(j.marginals, x)
		j.laws = append(j.laws, law)
		j.accuracy = max(j.accuracy, d.zeroAccuracy)
	}
	if !(j.massError < 1e-3) {
		return nil, sde.Unsuited("the stationary law is too narrow or too flat for float64")
	}
	return j, nil
}

func (s *solver) problem(ctx context.Context, e *sde.Expectation) (quadrature.Problem, error) {
	if len(e.Dates) != 1 || !math.IsInf(e.Dates[0], 1) {
		return quadrature.Problem{}, sde.Unsuited("the payoff reads a date other than the stationary one")
	}
	if s.joint == nil || s.joint.model != e.Model {
		j, err := newJoint(ctx, e.Model)
		if err != nil {
			return quadrature.Problem{}, err
		}
		s.joint = j
	}
	var b sde.Builder
	payoff := b.Rewrite(e.Payoff, func(_ int, step sde.Step) (int, bool) {
		if step.Op != dag.OpState {
			return 0, false
		}
		x := s.joint.marginals[step.K]
		return b.Apply(dag.OpAdd, b.Constant(x.origin), b.Apply(dag.OpMul, b.Constant(x.scale), b.Variable(step.K))), true
	})
	return quadrature.Problem{Payoff: payoff, Laws: s.joint.laws, Accuracy: s.joint.accuracy}, nil
}

// Features implements [sde.Solver].
func (*solver) Features() sde.Features { return 0 }

func (s *solver) Cost(ctx context.Context, e *sde.Expectation, goal sde.Goal) (float64, error) {
	p, err := s.problem(ctx, e)
	if errors.Is(err, sde.ErrUndefined) {
		return 0, nil // Sum says so at once
	}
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
		r.Error += s.joint.massError * math.Abs(r.Value)
		r.How = "quadrature against the stationary density"
		if n := len(p.Laws); n > 1 {
			r.How = fmt.Sprintf("quadrature against %d stationary densities", n)
		}
		return r, err
	})
}
