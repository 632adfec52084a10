package grid

import (
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// scaleOutDiscount removes the axis of a factor that only discounts a reward, and reports whether
// there is one. Such a factor Y has no noise and moves nothing, and the reward is in proportion
// to exp(Y). Then so is the solution, and the drift of Y becomes its rate of growth.
func (s *system) scaleOutDiscount(reward sde.Function) bool {
	for _, f := range s.random {
		if !s.diffuses(f) && !s.jumpsMove(f) && s.idle(f) && s.factors[f].declared == wholeLine && discounts(reward, f) {
			s.growth = s.factors[f].drift
			s.factors[f].drift = nil
			s.discount = s.only(f)
			return true
		}
	}
	return false
}

// discounts reports whether a function is in proportion to the exponential of a factor.
func discounts(f sde.Function, factor int) bool {
	responses, _ := sde.Fold(f, shifting(factor)) // no operation fails
	last := responses[f.Last()]
	return last.rate == 1
}

// shifting finds how each step responds when d is added to the factor with this index.
type shifting int

// A response says that a step gains slope d, and that it is multiplied by exp(rate d). Either
// is NaN if that is not so, and so is the constant of a step that is none.
type response struct{ slope, rate, constant float64 }

func (r response) indifferent() bool { return r.slope == 0 }

func (shifting) Constant(c float64) response { return response{constant: c} }

func (factor shifting) Variable(s sde.Step) response {
	if s.K == int(factor) {
		return response{1, math.NaN(), math.NaN()}
	}
	return response{constant: math.NaN()}
}

func (shifting) Unary(op dag.Op, _ int, a response) (response, error) {
	out := response{math.NaN(), math.NaN(), math.NaN()}
	switch {
	case a.indifferent():
		out = response{constant: math.NaN()}
	case op == dag.OpExp:
		out.rate = a.slope
	case op == dag.OpAbs:
		out.rate = a.rate
	}
	return out, nil
}

func (shifting) Binary(op dag.Op, a, b response) (response, error) {
	out := response{math.NaN(), math.NaN(), math.NaN()}
	if !math.IsNaN(b.constant) {
		a, b = b, a
	}
	switch {
	case a.indifferent() && b.indifferent():
		out = response{constant: math.NaN()}
	case op == dag.OpMul:
		out.slope = a.constant * b.slope
		out.rate = a.rate + b.rate
	case op == dag.OpAdd || op == dag.OpMax:
		if op == dag.OpAdd {
			out.slope = a.slope + b.slope
		}
		if a.rate == b.rate || a.constant == 0 {
			out.rate = b.rate
		}
	}
	return out, nil
}

// rewardAt returns the reward at a time.
func (p *problem) rewardAt(time float64) (sde.Function, error) {
	_, checked := p.exercise.reward.known[time]
	f, err := p.exercise.reward.at(p.work, time)
	s := p.system
	if err != nil || checked || s.discount == nil || discounts(f, slices.Index(s.discount, true)) {
		return f, err
	}
	if everything := slices.Repeat([]bool{true}, len(s.factors)); readsAny(f, everything) || s.valueToday(f) > 0 {
		return f, sde.Unsuited("the reward is in proportion to a factor at some times only")
	}
	return f, nil
}
