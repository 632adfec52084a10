package expect

import (
	"context"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/grid"
	"github.com/polyjump/polyjump/internal/stochastic/grid/chain"
	"github.com/polyjump/polyjump/internal/stochastic/grid/gaussian"
	"github.com/polyjump/polyjump/internal/stochastic/grid/stationary"
	"github.com/polyjump/polyjump/internal/stochastic/montecarlo"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/stochastic/smalljump"
	"github.com/polyjump/polyjump/internal/stochastic/transform"
	"github.com/polyjump/polyjump/internal/stochastic/transform/collocation"
	"github.com/polyjump/polyjump/internal/stochastic/transform/riccati"
)

// A solver is one way to value an expectation from the generator. It belongs to a
// method that users can name.
type solver struct {
	method Method
	sde.Solver
}

// sharedSolvers returns the solvers, those that tend to be cheaper first. All the
// results of an expansion share them, and so the work that they keep.
func sharedSolvers(x *dag.Expander) []solver {
	type key struct{}
	return dag.Shared(x, key{}, func() []solver {
		return []solver{
			// Transforms.
			{Transform, transform.New(new(riccati.Source))},
			{Transform, transform.New(new(collocation.Source))},

			// Quadrature for Gaussian factors, Markov chains and stationary laws.
			{Grid, gaussian.New()},
			{Grid, chain.New()},
			{Grid, stationary.New()},

			// The backward equation.
			{Grid, smalljump.ForGrid(grid.New())},

			// Simulation.
			{QuasiMonteCarlo, smalljump.ForSobol(montecarlo.NewQuasiSolver(0))},
		}
	})
}

// A solver is a [candidate].
func (s solver) name() string { return s.method.String() }

func (s solver) cost(ctx context.Context, terms []term, goal sde.Goal) (float64, error) {
	if terms[0].Expectation == nil {
		return 0, terms[0].unbound
	}
	if err := s.Features().Refuses(terms[0].Expectation); err != nil {
		return 0, err
	}
	seconds, err := s.Cost(ctx, terms[0].Expectation, goal)
	return seconds * float64(len(terms)), err
}

func (s solver) value(ctx context.Context, terms []term, goal sde.Goal, _ request) (outcome, error) {
	weighted := make([]sde.Weighted, len(terms))
	for i, t := range terms {
		if t.Expectation == nil {
			return outcome{}, t.unbound
		}
		if err := s.Features().Refuses(t.Expectation); err != nil {
			return outcome{}, err
		}
		weighted[i] = sde.Weighted{Weight: t.weight, Expectation: t.Expectation}
	}
	r, err := s.Sum(ctx, weighted, goal)
	return outcome{Result: r, method: s.method.String()}, err
}
