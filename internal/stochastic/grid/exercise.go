package grid

import (
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// An exercise is the right to take a reward once. The stages of the problem's payoff are the
// rewards at its dates.
type exercise struct {
	reward  *course
	anytime bool
	axes    axisSet // that the reward depends on
	// places are the coordinates near which the boundary lies today, where those are known.
	places []float64
}

// anytime reports whether a problem is one of exercise at any time.
func (p *problem) anytime() bool { return p.exercise != nil && p.exercise.anytime }

// newRewards returns the rewards at the dates as the stages of a recursion, with their constants.
// With exercise at any time they are those just before the dates.
func (p *problem) newRewards() (r *recursion, constants []float64, err error) {
	r = &recursion{stages: make([]stage, len(p.dates))}
	for date, time := range p.dates {
		if p.exercise.anytime {
			time = p.within(date, time)
		}
		reward, err := p.rewardAt(time)
		if err != nil {
			return nil, nil, err
		}
		p.exercise.axes |= p.system.axesRead(reward)
		s := &r.stages[date]
		s.weights = []int{r.include(reward, date, len(constants))}
		s.stored = -1
		constants = append(constants, reward.Constants...)
		if err := r.complete(s, date); err != nil {
			return nil, nil, err
		}
		if len(s.switches) == limit.GridKinks {
			return nil, nil, sde.Unsuited("the reward and the choice have too many kinks for a grid")
		}
	}
	return r, constants, nil
}

// choosesNearAtom reports whether a boundary of exercise may meet an atom of the law.
func (p *problem) choosesNearAtom() bool {
	if p.exercise == nil {
		return false
	}
	spread := p.system.diffusedBy(0)
	return slices.ContainsFunc(p.system.random, func(f int) bool { return !spread[f] })
}

// A choice is the larger of a reward and the value of holding on, at a date. It has one more
// switch than the reward, which comes first.
type choice struct {
	*discrete
	stage        *stage
	after        []float64 // the value of holding on, or nil at the last date
	reward, held float64   // at the point that was located last
}

// choose makes a projection of the reward at a date one of the choice.
func (d *discrete) choose(p *projection, date int, after []float64) *choice {
	c := &choice{discrete: d, stage: &d.payoff.stages[date], after: after}
	locate, gap := p.locate, p.gap
	p.locate = func(at point) piece {
		bits := locate(at) << 1
		if c.holds(at) {
			bits |= 1
		}
		return bits
	}
	p.gap = func(k int) float64 {
		if k == 0 {
			return c.held - c.reward
		}
		return gap(k - 1)
	}
	p.value = func(point) float64 {
		if c.reward <= 0 {
			return c.held
		}
		return max(c.reward, c.held)
	}
	if after != nil || len(c.stage.switches) == 0 {
		p.across = 1<<len(d.lines) - 1
	}
	return c
}

// holds reports whether holding on is better, at a point where the reward has just been
// evaluated. Where both are zero the answer is such that the switch does not turn without need:
// at the last date it is the reward's own kink that ends that region, and earlier the value of
// holding on is only noise there.
func (c *choice) holds(at point) bool {
	c.reward = c.payoff.weight(c.stage)
	if c.after == nil {
		return c.reward < 0
	}
	c.held = c.interpolate(c.after, at)
	c.work.add([...]float64{20, 80, 200, 900}[len(c.lines)])
	return c.reward <= 0 || c.held > c.reward
}

// rewardToday returns what exercise today yields.
func (p *problem) rewardToday() (float64, error) {
	reward, err := p.rewardAt(0)
	if err != nil {
		return 0, err
	}
	value := p.system.valueToday(reward)
	if math.IsNaN(value) || math.IsInf(value, 1) {
		return 0, errUndefined
	}
	return value, nil
}

// withToday returns a sum whose terms may also be exercised today. The choice is made on the
// limits, since on each grid it would hide how far those are from being reached.
func withToday(terms []sde.Weighted, goal sde.Goal, w *work) (sde.Result, error) {
	var sum sde.Result
	held := 0
	for _, t := range terms {
		r, err := newRefinement([]sde.Weighted{{Weight: 1, Expectation: t.Expectation}}, goal, w)
		if err != nil {
			return sde.Result{}, err
		}
		reward, err := r.problems[0].rewardToday()
		if err != nil {
			return sde.Result{}, err
		}
		later, err := r.solve()
		if err != nil {
			return sde.Result{}, err
		}
		if later.Value-later.Error > reward {
			held++
		}
		if later.Value+later.Error < reward {
			later.Error = 1e-12 * reward
		}
		later.Value = sum.Value + t.Weight*max(later.Value, reward)
		later.Error = sum.Error + math.Abs(t.Weight)*later.Error
		sum = later
	}
	if len(terms) > 1 && held == len(terms) {
		return solveSum(terms, goal, w)
	}
	return sum, nil
}
