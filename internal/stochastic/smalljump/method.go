package smalljump

import (
	"context"
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// A method is what tells the kinds of solvers apart.
type method interface {
	demand(e *sde.Expectation, goal sde.Goal) demand
	// effort returns about how much the small jumps multiply the cost of a [roughPlan].
	effort() float64
	// bias returns the effect of a plan on the result r of a sum.
	bias(ctx context.Context, s *solver, terms []sde.Weighted, goal sde.Goal, p *plan, r sde.Result) (float64, error)
}

// sharpness returns how much more than a mean a difference of means responds to the small
// jumps, which change the law at a frequency of a few times the inverse of its width.
func sharpness(terms []sde.Weighted) float64 {
	if len(terms) > 1 {
		return 4
	}
	return 1
}

// simulated returns the demand of a simulation.
func simulated(distance float64, e *sde.Expectation) demand {
	return demand{distance, limit.LevyJumps + limit.LevyJumpsADate*float64(len(e.Dates))}
}

// byPaths is the method of so many pseudo-random paths.
type byPaths float64

// demand is for a bias of a fifth of a standard error.
func (n byPaths) demand(e *sde.Expectation, _ sde.Goal) demand {
	return simulated(0.2/math.Sqrt(float64(n)), e)
}

func (byPaths) effort() float64 { return 1 }

// bias takes the standard deviation from the error. It is that of the payoff less its
// controls, whose exact means take their part of the bias away.
func (n byPaths) bias(_ context.Context, _ *solver, terms []sde.Weighted, _ sde.Goal, p *plan, r sde.Result) (float64, error) {
	return sharpness(terms) * p.distance * r.Error * math.Sqrt(float64(n)) / 3, nil
}

// bySobol is the method of Sobol points.
type bySobol struct{}

// demand does not follow the tolerance, since Sobol points gain little on many jumps.
func (bySobol) demand(e *sde.Expectation, _ sde.Goal) demand { return simulated(1e-3, e) }

func (bySobol) effort() float64 { return 4 }

func (bySobol) bias(_ context.Context, _ *solver, terms []sde.Weighted, _ sde.Goal, p *plan, r sde.Result) (float64, error) {
	return sharpness(terms) * p.distance * r.Scale, nil
}

// onGrid is the method of the backward equation.
type onGrid struct{}

// errExtremes is the refusal of a grid. A barrier feels the small jumps far more than a smooth
// payoff does, and by a lower power of their size.
const errExtremes = sde.Unsuited("it cannot bound what replacing the small jumps of a Lévy measure does to a barrier")

// demand asks little of a grid with several axes, which needs a time step for each jump.
func (onGrid) demand(e *sde.Expectation, goal sde.Goal) demand {
	least := 1e-8
	if random := e.Model.Random(); slices.Contains(random[slices.Index(random, true)+1:], true) {
		least = 1e-3
	}
	return demand{max(min(goal.Tolerance/4, 1e-4), least), limit.LevyJumpsOnGrid}
}

func (onGrid) effort() float64 { return 4 }

// bias compares with a plan whose distance is some ten times as large, and takes the change
// as if that were three times.
func (g onGrid) bias(ctx context.Context, s *solver, terms []sde.Weighted, goal sde.Goal, p *plan, r sde.Result) (float64, error) {
	if p.distance <= negligible {
		return sharpness(terms) * p.distance * r.Scale, nil
	}
	want := g.demand(terms[0].Expectation, goal)
	want.distance = 16 * max(p.distance, want.distance)
	coarse, err := s.plan(ctx, terms, want)
	if err != nil {
		return 0, err
	}
	other, err := s.under(ctx, coarse, terms, goal)
	return max(p.distance*r.Scale, math.Abs(r.Value-other.Value)/2), err
}
