package expect

import (
	"context"
	"errors"
	"strings"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/mark"
	"github.com/polyjump/polyjump/internal/stochastic/montecarlo"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/stochastic/smalljump"
)

// A simulation is the [candidate] that averages a payoff over as many paths as the
// options say. It is the only one of its choice, and has no tolerance to meet.
type simulation struct {
	solver
	raw []*dag.Node // the first two moments of a payoff that is a polynomial
}

// simulate returns the node of the expectation of y by simulation, even if that is
// a plain moment.
func (o Operator) simulate(r *reducer, y *dag.Node) (*dag.Node, error) {
	y = r.decideBarriers(y)
	if r.err != nil || !y.Has(dag.Random) {
		return y, r.err
	}
	return o.simulateAsItIs(r, y)
}

// simulateAsItIs is like [Operator.simulate], but always returns a native.
func (o Operator) simulateAsItIs(r *reducer, y *dag.Node) (*dag.Node, error) {
	c := &choice{options: o.options, y: y}
	payoff := r.cancel(y)
	var err error
	c.problem, err = o.newProblem(r, payoff)
	if err != nil {
		return nil, err
	}
	settings := montecarlo.Settings{Paths: o.options.Paths, Steps: o.options.Steps, Seed: o.options.Seed}
	c.simulation = &simulation{solver: solver{MonteCarlo, smalljump.ForPaths(montecarlo.NewSolver(settings), settings.Paths)}}
	if r.kind(payoff) == polynomial && o.model.NeedMomentsOf(payoff) == nil {
		c.simulation.raw = []*dag.Node{o.exactMean(payoff, controlMonomials), o.exactMean(dag.PowInt(payoff, 2), controlMonomials)}
	}
	return call(c, y), r.err
}

// estimate returns the sum of the terms. It refuses a moment that is infinite.
func (s *simulation) estimate(ctx context.Context, terms []term) (dag.Estimate, error) {
	var doubt string
	for k, raw := range s.raw {
		_, err := terms[0].at.Enclose(ctx, raw, dag.Goal{Bits: dag.AnyAccuracy, Seconds: controlSeconds})
		if _, infinite := errors.AsType[*mark.InfiniteError](err); !infinite {
			continue
		}
		if k == 0 {
			return dag.Estimate{}, err
		}
		doubt = "the payoff has an infinite variance, so standard errors do not bound the error"
	}
	o, err := s.value(ctx, terms, sde.Goal{}, request{})
	o.Warning = strings.Trim(doubt+"; "+o.Warning, "; ")
	if s.raw == nil && ctx.Err() == nil {
		err = judgeFiniteness(ctx, terms[0], &o, err)
	}
	return o.estimate(nil), err
}
