package quadrature

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/quad"
	"github.com/polyjump/polyjump/internal/stochastic/growth"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// A Problem is a payoff of independent variables.
type Problem struct {
	// Payoff reads variable K in a step with OpState. The last is integrated first.
	Payoff sde.Function
	Laws   []*Law // at least one
	// Accuracy is the relative error of the payoff's constants.
	Accuracy float64
}

// An integral is the work on a problem.
type integral struct {
	*program
	ctx      context.Context
	laws     []*Law
	deciders [][]decider // by level
	searches []*search
	lines    []line

	order   growth.Order // of the payoff
	bounded bool         // the order shows that the mean is finite
	finite  bool         // that or the series show it
	target  sde.Target
	// spent and budget count panels of the innermost rule. Past the budget none is halved,
	// and at three times as much the work is given up.
	spent, budget float64
}

// panelSeconds is the time of the innermost rule on one panel, with its share of the
// search for cuts.
func (p Problem) panelSeconds() float64 { return 2e-6 + 1.7e-7*float64(len(p.Payoff.Steps)) }

// Cost implements [sde.Solver.Cost] for a problem.
func (p Problem) Cost(tolerance float64) (float64, error) {
	if n := len(p.Laws); n > limit.QuadratureVariables {
		return 0, sde.Unsuited(fmt.Sprintf("the payoff depends on %d random variables, and the limit is %d", n, limit.QuadratureVariables))
	}
	deciders, err := newProgram(p.Payoff, len(p.Laws), p.Accuracy).deciders()
	if err != nil {
		return 0, sde.Unsuited(err.Error())
	}
	var count [exponent + 1]float64
	for _, d := range deciders {
		count[d.kind]++
	}
	panels := 1.0
	for k, law := range p.Laws {
		perLine := 3 + max(0, -math.Log10(tolerance)-6)/2 + min(count[kink], 12) + 5*min(count[singular], 2)
		if !law.normal() {
			perLine += 12
		}
		panels *= perLine
		if k > 0 {
			panels *= quad.Points
		}
	}
	return (5 + panels) * p.panelSeconds(), nil
}

// Mean returns the integral of the payoff against the densities, in about so many
// seconds at most. Its Scale is the integral of the magnitude, and How is left empty.
func (p Problem) Mean(ctx context.Context, target sde.Target, seconds float64) (sde.Result, error) {
	least, err := p.Cost(1)
	if err != nil {
		return sde.Result{}, err
	}
	in := p.start(ctx)
	in.target = target
	in.budget = max(seconds, 0.05) / p.panelSeconds()
	in.finite, err = p.judge(in)
	if err != nil {
		return sde.Result{}, err
	}
	if least/p.panelSeconds() > 10*in.budget {
		return sde.Result{}, errWork
	}
	r, err := in.along(0, 0)
	switch {
	case errors.Is(err, quad.ErrNotFinite):
		return sde.Result{}, sde.Unsuited("the payoff times the density leaves the range of float64")
	case err != nil:
		return sde.Result{}, err
	case !in.finite && !(r.Converged && r.Error <= 1e-3*r.Magnitude+target.Absolute):
		return sde.Result{}, sde.Unsuited("the integral does not settle, and may not be finite")
	}
	return sde.Result{Value: r.Value, Error: r.Error + underflow, Scale: r.Magnitude, Finite: in.finite}, nil
}

const errWork = sde.Unsuited("quadrature takes more work than the limit allows")

// underflow is an error that covers what is too small for float64.
const underflow = 1e-300

// start prepares the work on a problem that Cost has accepted.
func (p Problem) start(ctx context.Context) *integral {
	n := len(p.Laws)
	in := &integral{
		program: newProgram(p.Payoff, n, p.Accuracy), ctx: ctx, laws: slices.Clone(p.Laws),
		deciders: make([][]decider, n), lines: make([]line, n),
	}
	all, _ := in.program.deciders()
	for _, d := range all {
		in.deciders[d.level] = append(in.deciders[d.level], d)
	}
	in.order = growth.Bounds(func(s sde.Step) growth.Bound { return growth.Linear(p.Laws[s.K].inside()) }).Of(p.Payoff).Order()
	in.bounded = in.order.Bounded()
	jets := make([]jet, len(p.Payoff.Steps))
	for k, law := range p.Laws {
		for side, end := range []float64{law.Lower, law.Upper} {
			in.bounded = in.bounded && (!math.IsInf(end, 0) || in.order.Integrable(law.Ends[side].Tail))
		}
		if law.normal() && in.order.Power == 1 && !in.tame(k) {
			// An exponential moves the mass as far out as its rate.
			wide := *law
			wide.Breaks = slices.Concat([]float64{-normalReach - in.order.Rate}, law.Breaks, []float64{normalReach + in.order.Rate})
			in.laws[k] = &wide
		}
		in.searches = append(in.searches, &search{enclosure: enclosure{program: in.program, jets: jets}, law: in.laws[k]})
	}
	return in
}

// tame reports whether the payoff grows so slowly that nothing beyond the central range of a
// level's law shows in float64.
func (in *integral) tame(level int) bool {
	o := in.order
	return in.laws[level].normal() && o.Power <= 1 && o.Rate < normalReach/4 && o.Degree < 100
}
