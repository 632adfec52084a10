package montecarlo

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// A right is one term of a sum of rights to exercise, on finitely many dates.
type right struct {
	weight  float64
	scheme  *scheme
	dates   []float64 // those of exercise, and the breaks
	given   []bool    // by date, whether it is one of the expectation's
	today   float64   // the reward of exercising at once, or 0
	rewards []*Expr   // by date; zero where there is no exercise
	// guides are the rewards from which the variables of a regression are taken, by date.
	guides []*Expr

	plan, fine *plan // the latter with halved steps
	fans       []fan // by leg
	// values give the reward and the value of the right at each date, once they are fitted.
	values []*program
	// paying is the share of the paths of the training on which some reward was positive.
	paying float64
}

// leastParts is the number into which an American right divides the time between given dates, at least.
const leastParts = 4

// newRights returns the rights of some terms. An American one gets about so many dates.
func newRights(ctx context.Context, terms []sde.Weighted, american int) ([]*right, error) {
	rights := make([]*right, len(terms))
	var counts []int
	for k, t := range terms {
		if !finite(lastOf(t.Dates)) {
			return nil, errStationary
		}
		s, err := newScheme(t.Model, lastOf(t.Dates), false)
		if err != nil {
			return nil, err
		}
		given := s.withBreaks(t.Dates)
		if k == 0 {
			counts = divisions(given, t.Exercise.Anytime, american)
		}
		if len(given) != len(counts) || len(t.Model.Jumps) != len(terms[0].Model.Jumps) {
			return nil, errors.New("the dates or the jumps differ in number at a nearby point")
		}
		rights[k] = &right{weight: t.Weight, scheme: s, dates: divide(given, counts)}
		if size := len(rights[k].dates) * len(t.Model.Factors); size > limit.ExerciseValues {
			return nil, sde.Unsuited(fmt.Sprintf("the dates of exercise times the factors are %d, and the limit is %d", size, limit.ExerciseValues))
		}
		if err := rights[k].setRewards(ctx, t.Expectation); err != nil {
			return nil, err
		}
	}
	return rights, nil
}

// divisions returns the number of parts into which the time before each date is divided.
func divisions(dates []float64, anytime bool, total int) []int {
	counts, before := make([]int, len(dates)), 0.0
	for k, date := range dates {
		counts[k] = 1
		if anytime {
			counts[k] = max(leastParts, int(math.Round(float64(total)*(date-before)/lastOf(dates))))
		}
		before = date
	}
	return counts
}

func divide(dates []float64, counts []int) (all []float64) {
	for k, date := range dates {
		before := lastOf(all)
		for part := 1; part < counts[k]; part++ {
			all = append(all, before+(date-before)*float64(part)/float64(counts[k]))
		}
		all = append(all, date)
	}
	return all
}

// setRewards compiles the rewards. Where that of an American right may jump in the time,
// its holder can take the limit from either side.
func (r *right) setRewards(ctx context.Context, e *sde.Expectation) error {
	x, horizon := e.Exercise, lastOf(e.Dates)
	var latest *Expr
	at := func(time float64) (*Expr, error) {
		if latest != nil && x.Reward.Steady() {
			return latest, nil
		}
		f, err := x.Reward.At(ctx, time)
		if err != nil {
			return nil, err
		}
		latest, err = functionOfState(r.scheme.model, f)
		return latest, err
	}
	for _, date := range slices.Concat([]float64{0}, r.dates) {
		_, given := slices.BinarySearch(e.Dates, date)
		var times []float64
		switch {
		case x.Anytime && (given || date == 0) && !x.Reward.Steady():
			times = slices.Compact([]float64{max(0, date-aside*horizon), date, min(horizon, date+aside*horizon)})
		case x.Anytime || given || date == 0 && x.Today:
			times = []float64{date}
		}
		reward, guide := Const(0), Const(0)
		for i, time := range times {
			var err error
			guide, err = at(time)
			switch {
			case err != nil:
				return err
			case i == 0:
				reward = guide
			default:
				reward = Max(reward, guide)
			}
		}
		if date > 0 {
			r.rewards = append(r.rewards, reward)
			r.guides = append(r.guides, guide)
			r.given = append(r.given, given)
			continue
		}
		r.today = max(0, substitute(initialOf(r.scheme.model))(reward).value)
		if !finite(r.today) {
			return fmt.Errorf("the reward of exercise is %g today", r.today)
		}
	}
	for k := len(r.guides) - 2; k >= 0; k-- {
		if r.guides[k].op == opConst {
			r.guides[k] = r.guides[k+1]
		}
	}
	return nil
}

// setSteps has the rights take the steps of a grid, and makes each worth its rewards alone.
func setSteps(ctx context.Context, rights []*right, g *grid) error {
	usual := make([][]float64, len(rights))
	for k, r := range rights {
		var err error
		r.plan, err = newPlan(ctx, r.scheme, g.through(r.dates))
		if err != nil {
			return err
		}
		r.fine, err = newPlan(ctx, r.scheme, r.plan.halved())
		if err != nil {
			return err
		}
		usual[k], err = usualCounts(ctx, r.plan)
		if err != nil {
			return err
		}
		r.fans = nil
		r.values = nil
		for _, reward := range r.rewards {
			r.values = append(r.values, valueProgram(reward, Const(0)))
		}
	}
	for leg := range g.legs {
		laws := branchCountLaws(usual, (g.dates[leg]-lastOf(g.dates[:leg]))/lastOf(g.dates))
		for k, r := range rights {
			r.fans = append(r.fans, newFan(r.plan, leg, laws, k))
		}
	}
	return nil
}

// valueProgram returns the program of a reward and of the value of a right, given that of waiting.
func valueProgram(reward, waiting *Expr) *program {
	return compile([]*Expr{reward, Max(reward, ramp(waiting, 0, math.Inf(1)))})
}

// exercises is the policy: a reward is taken if it is positive, and all that the right is worth.
func exercises(reward, value float64) bool { return reward > 0 && reward >= value }

// cachedShare of the usual work goes on a program that is nearly all vector instructions.
const cachedShare = 0.5

// branchWork returns what it takes to follow one branch from each date to the next, and to
// value the right there.
func (r *right) branchWork() float64 {
	work := r.plan.work
	for k, f := range r.fans {
		work += f.work + cachedShare*r.values[k].work()
	}
	return work
}
