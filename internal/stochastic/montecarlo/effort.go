package montecarlo

import (
	"context"
	"math"
	"runtime"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// This file shares out the work on a right to exercise: among steps, training and bounds.

// The shares of a budget.
const trainingShare, boundShare, checkShare = 0.42, 0.48, 0.1

// Paths are counted in batches.
const (
	leastTraining, leastBounding, leastChecking = 4, 4, 2
	// Before the branches are made more, usualBounding batches are wanted, with usualPaying
	// paths on which a reward is positive.
	usualPaying                 = 400
	usualBounding               = 8
	leastBranches, mostBranches = 8, 256
	// keptValues bounds those of the training paths, to 256 MiB.
	keptValues = 1 << 25
)

// exerciseSeconds guesses what it takes to reach a relative error. The gap between the bounds
// closes slowly with the work, and not at all beyond what the basis can fit.
func exerciseSeconds(e *sde.Expectation, tolerance float64) float64 {
	reached := 1e-3 * math.Sqrt(float64(len(e.Model.Factors)+4*len(e.Model.Jumps))) // in a second
	if e.Exercise.Anytime || len(e.Dates) > 24 {
		reached *= 2
	}
	return 0.02 + 0.002*float64(len(e.Dates)) + math.Pow(reached/tolerance, 3)
}

// exerciseToGoal values rights with the work that a goal allows. It first tries a small share
// of that, if the goal is loose.
func exerciseToGoal(ctx context.Context, terms []sde.Weighted, goal sde.Goal, seed stream) (sde.Result, error) {
	const trial = 0.1
	seconds := goal.Seconds
	if exerciseSeconds(terms[0].Expectation, goal.Tolerance) < seconds/2 {
		r, err := exerciseWithin(ctx, terms, trial*seconds, seed.branch(-1))
		if err != nil || goal.MetBy(r) && r.Warning == "" {
			return r, err
		}
		seconds *= 1 - trial
	}
	return exerciseWithin(ctx, terms, seconds, seed)
}

func exerciseWithin(ctx context.Context, terms []sde.Weighted, seconds float64, seed stream) (sde.Result, error) {
	each := min(seconds, 3600) / float64(len(terms))
	v, err := newValuation(ctx, terms, int(min(max(48*math.Cbrt(each), 16), 256)), runtime.GOMAXPROCS(0), seed)
	if err != nil {
		return sde.Result{}, err
	}
	budget := 1e9 * each / lanes // for a batch
	if err := v.chooseSteps(ctx, budget); err != nil {
		return sde.Result{}, err
	}
	first := v.rights[0]
	if err := v.train(ctx, int(trainingShare*budget/v.trainingWork())); err != nil {
		return sde.Result{}, err
	}
	all := boundShare * budget / first.branchWork()
	wanted := max(usualBounding, usualPaying/(first.paying*lanes))
	branches := leastBranches
	for branches < mostBranches && float64(2*branches)*wanted <= all {
		branches *= 2
	}
	return v.result(ctx, int(all)/(branches+2), branches, int(checkShare*budget/(5*first.plan.work+3*first.branchWork()/2)))
}

// exerciseByPaths values rights with as many branches in the training as the settings have paths,
// and twice as many in the bounds.
func exerciseByPaths(ctx context.Context, terms []sde.Weighted, s Settings) (sde.Result, error) {
	s, err := s.withDefaults()
	if err != nil {
		return sde.Result{}, err
	}
	american := min(max(float64(s.Steps)*lastOf(terms[0].Dates), 32), 256)
	v, err := newValuation(ctx, terms, int(american), s.workers(), stream(s.Seed))
	if err != nil {
		return sde.Result{}, err
	}
	first := v.rights[0]
	g, err := newGrid(first.dates, first.scheme.rate, first.scheme.sweeps, s)
	if err != nil {
		return sde.Result{}, err
	}
	if err := setSteps(ctx, v.rights, g); err != nil {
		return sde.Result{}, err
	}
	if err := v.train(ctx, s.batches()/trainingBranches); err != nil {
		return sde.Result{}, err
	}
	const branches = 64
	return v.result(ctx, 2*s.batches()/branches, branches, s.batches()/8)
}

// trainingWork returns what one path of the training takes, before there are values.
func (v *valuation) trainingWork() float64 {
	r := v.rights[0]
	functions := functionsGuess(len(r.scheme.model.Factors))
	dates := float64(len(r.dates))
	return (trainingBranches+2)*(r.branchWork()+dates*functions/2) + dates*dotWork*functions*functions/2
}

// chooseSteps halves the steps while that clearly changes the mean rewards, and is affordable.
func (v *valuation) chooseSteps(ctx context.Context, budget float64) error {
	const batches, negligible = 16, 3e-4
	first := v.rights[0]
	pilot := &valuation{rights: v.rights[:1], walkers: v.walkers[:1]}
	for g := coarsestGrid(first.dates, first.scheme); ; g = g.halved() {
		if g.steps > limit.PathDraws {
			return errDraws
		}
		if err := setSteps(ctx, v.rights, g); err != nil {
			return err
		}
		if 8*leastTraining*v.trainingWork() > budget || 2*g.steps > limit.PathDraws {
			return nil
		}
		change, size, err := pilot.stepChange(ctx, v.seed.branch(pilotPaths), batches, false)
		if err != nil {
			return err
		}
		shift, noise := math.Abs(mean(change)), 2.5*standardError(change)
		if 96*leastTraining*v.trainingWork() < budget {
			noise = -noise // with work to spare, a doubt is enough
		}
		if !(shift-noise > negligible*size) {
			return nil
		}
	}
}
