package montecarlo

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/support/parallel"
	"github.com/polyjump/polyjump/internal/support/progress"
)

// A valuation values a weighted sum of rights to exercise.
//
// All terms have the same random numbers and the same basis. Each fits its own coefficients: a
// policy that stayed as it is would lose a term of second order, and spoil second derivatives.
type valuation struct {
	rights  []*right
	walkers [][]*walker // by term and goroutine
	anytime bool
	seed    stream
}

// The streams of a valuation.
const (
	trainingPaths = iota
	boundPaths
	checkPaths
	pilotPaths
)

func newValuation(ctx context.Context, terms []sde.Weighted, american, workers int, seed stream) (*valuation, error) {
	rights, err := newRights(ctx, terms, american)
	if err != nil {
		return nil, err
	}
	v := &valuation{rights: rights, walkers: make([][]*walker, len(rights)), anytime: terms[0].Exercise.Anytime, seed: seed}
	for k, r := range rights {
		for range workers {
			v.walkers[k] = append(v.walkers[k], newWalker(r))
		}
	}
	return v, nil
}

// train fits the values of all terms, on some batches of paths if those fit in memory.
func (v *valuation) train(ctx context.Context, batches int) error {
	first := v.rights[0]
	room := keptValues / (lanes * len(first.dates) * max(1, len(first.scheme.model.Factors)))
	shapes := make([]shape, len(first.dates))
	for k, walkers := range v.walkers {
		if err := train(ctx, walkers, v.seed.branch(trainingPaths), max(leastTraining, min(batches, room, 1024)), shapes); err != nil {
			return err
		}
		progress.Report(ctx, task, trainingShare*float64(k+1)/float64(len(v.rights)))
	}
	return nil
}

// stepChange returns the change of the sum on each of some paths when their steps are halved,
// and the size of its terms.
func (v *valuation) stepChange(ctx context.Context, random stream, batches int, hasPolicy bool) (change []float64, size float64, err error) {
	change = make([]float64, batches*lanes)
	sizes := make([]float64, batches)
	err = parallel.Each(len(v.walkers[0]), batches, func(worker, batch int) error {
		for _, walkers := range v.walkers {
			size, err := walkers[worker].stepChange(ctx, change[batch*lanes:][:lanes], random.branch(batch), hasPolicy)
			if err != nil {
				return err
			}
			sizes[batch] += math.Abs(walkers[worker].weight) * size
		}
		return nil
	})
	return change, mean(sizes), err
}

// A stepError is what halving the steps says of their error.
type stepError struct {
	correction, left, noise float64
}

// stepBias returns a correction for the error of the steps, and what may be left of that.
//
// The bias is 4/3 of the change by halving at order two, twice it at order one, and 3.4 times at
// order one half.
func (v *valuation) stepBias(ctx context.Context, batches int) (stepError, error) {
	change, size, err := v.stepChange(ctx, v.seed.branch(checkPaths), leastChecking, true)
	if err != nil || floats.Norm(change, math.Inf(1)) <= 1e-11*size && !hasVaryingIntensity(v.rights[0].scheme.model) {
		return stepError{}, err
	}
	change, _, err = v.stepChange(ctx, v.seed.branch(checkPaths), min(max(batches, 4*leastChecking), 1<<14), true)
	if err != nil {
		return stepError{}, err
	}
	left := math.Abs(mean(change))
	if v.rights[0].scheme.isRough() {
		left *= 2.1
	}
	return stepError{4.0 / 3 * mean(change), left, 4.0 / 3 * noiseOf(change)}, nil
}

// sample returns the columns of the bounds of one term.
func (v *valuation) sample(ctx context.Context, term, batches, branches int) ([][]float64, error) {
	columns := make([][]float64, boundColumns)
	for c := range columns {
		columns[c] = make([]float64, batches*lanes)
	}
	return columns, parallel.Each(len(v.walkers[term]), batches, func(worker, batch int) error {
		var part [boundColumns][]float64
		for c := range part {
			part[c] = columns[c][batch*lanes:][:lanes]
		}
		return v.walkers[term][worker].bound(ctx, part[:], v.seed.branch(boundPaths).branch(batch), branches)
	})
}

// result samples the bounds on some batches, and checks the steps on some others.
func (v *valuation) result(ctx context.Context, batches, branches, checks int) (sde.Result, error) {
	batches = min(max(batches, leastBounding), 1<<14)
	sum := interval{make([]float64, batches*lanes), make([]float64, batches*lanes)}
	var r sde.Result
	var size, gaps float64 // of the terms
	sparse := false
	for k, right := range v.rights {
		columns, err := v.sample(ctx, k, batches, branches)
		if err != nil {
			return r, err
		}
		sparse = sparse || v.anytime && right.hasSparseDates(columns)
		in := right.intervalOf(columns, v.anytime)
		floats.AddScaled(sum.lower, right.weight, in.lower)
		floats.AddScaled(sum.upper, right.weight, in.upper)
		size += math.Abs(right.weight * mean(in.upper))
		gaps += math.Abs(right.weight * (mean(in.upper) - mean(in.lower)))
		if k == 0 {
			r = right.judgeRewards(columns[paidReward])
		}
		progress.Report(ctx, task, trainingShare+boundShare*float64(k+1)/float64(len(v.rights)))
	}
	steps, err := v.stepBias(ctx, checks)
	if err != nil {
		return r, err
	}

	lower, upper := mean(sum.lower), mean(sum.upper)
	lowerNoise, upperNoise := math.Hypot(noiseOf(sum.lower), steps.noise), math.Hypot(noiseOf(sum.upper), steps.noise)
	from := min(lower-lowerNoise, upper-upperNoise) + steps.correction - steps.left
	to := max(lower+lowerNoise, upper+upperNoise) + steps.correction + steps.left
	if first := v.rights[0]; len(v.rights) == 1 && first.weight > 0 {
		from = max(from, first.weight*first.today)
		to = max(to, from)
	}
	r.Value = (from + to) / 2
	r.Error += (to-from)/2 + size*0x1p-52*float64(64+4*v.rights[0].plan.steps)
	if len(v.rights) > 1 {
		// Differences of bounds are no bounds. The losses of the policy and of the dual change with
		// the parameters, and may do so faster than the value.
		r.Error += math.Abs(upper-lower)/2 + 2*ratioOf(gaps, size)*math.Abs(r.Value)
	}
	if !finite(r.Value, r.Error) {
		return r, errors.New("the reward of exercise is too large to average, or not a finite number on a simulated path")
	}
	r.How = fmt.Sprintf("a policy by regression at %d dates, which earns %.6g, and a dual bound of %.6g, on %d paths with %d branches a date",
		len(v.rights[0].dates), lower, upper, batches*lanes, branches)
	if sparse {
		r.Warning = cmp.Or(r.Warning, warnSparseDates)
	}
	if v.rights[0].plan.isUnresolved() {
		r.Warning = cmp.Or(r.Warning, warnLongSteps)
	}
	progress.Report(ctx, task, 1)
	return r, nil
}

// judgeRewards returns the scale of the rewards that a sample was paid, with a warning and an
// error for what it may have missed, if few paths were.
func (r *right) judgeRewards(paid []float64) sde.Result {
	n := float64(len(paid))
	result := sde.Result{Scale: math.Abs(r.weight) * standardError(paid) * math.Sqrt(n)}
	count := floats.Count(func(x float64) bool { return x > 0 }, paid)
	if count < fewPaths && !r.scheme.deterministic && r.today == 0 {
		// If none was, guess the size of a probability.
		result.Error = 8 * math.Abs(r.weight) * cmp.Or(floats.Max(paid), 1) / n
		result.Warning = warnFewPaths
	}
	return result
}
