package expect

import (
	"context"
	"errors"
	"math"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// A choice is the [method] of one term of an expectation. It holds the candidates that
// the options allow, and at each point takes the cheapest that meets the tolerance.
type choice struct {
	options    Options
	y          *dag.Node
	share      float64   // of the budget of the whole expectation
	integral   *integral // nil unless y is a function of one polynomial
	payoff     *payoff   // and so is this
	problem    *problem
	unbound    error // why the problem is nil
	candidates []candidate
	simulation *simulation // if the options ask for it, in place of the candidates
}

// choose returns the node of the expectation of y, which is one of so many terms. If
// y is a function of one polynomial, p says how.
func (o Operator) choose(r *reducer, y *dag.Node, p *payoff, terms int) (*dag.Node, error) {
	if r.x.Symbolic {
		return call(&choice{}, y), nil // only to be refused
	}
	c := &choice{options: o.options, y: y, share: max(1/float64(terms), leastShare)}
	c.problem, c.unbound = o.newProblem(r, y)
	if c.unbound != nil && !isUnsuited(c.unbound) {
		return nil, c.unbound
	}
	free := o.options.Method == Auto || o.options.prescribesMoments()
	for _, s := range sharedSolvers(r.x) {
		if free || o.options.Method == s.method {
			c.candidates = append(c.candidates, s)
		}
	}
	if p == nil || !free {
		return call(c, y), nil
	}
	c.payoff = p
	c.integral = o.newIntegral(r.x, *p)
	if !o.options.prescribesMoments() {
		c.candidates = append(c.candidates, nearlyNormal{c.integral}, bounded{c.integral})
	}
	return call(c, append([]*dag.Node{p.g, p.weight}, c.integral.f.Constants.Nodes()...)...), nil
}

func (c *choice) noise() float64 { return 1e-13 }

func (c *choice) defined(ctx context.Context, at dag.Point) bool {
	if c.options.prescribesMoments() {
		return c.integral.defined(ctx, at)
	}
	terms, err := c.bind(ctx, []weighted{{1, at}})
	return err == nil && (terms[0].Expectation == nil || terms[0].Model.CanStart())
}

func (c *choice) bind(ctx context.Context, points []weighted) ([]term, error) {
	terms := make([]term, len(points))
	for i, p := range points {
		terms[i] = term{weighted: p, unbound: c.unbound}
		if c.problem == nil {
			continue
		}
		var err error
		terms[i].judge = c.problem.judge
		terms[i].Expectation, err = c.problem.bind(ctx, p.at)
		if err != nil {
			return nil, err
		}
	}
	return terms, nil
}

func (c *choice) sum(ctx context.Context, points []weighted, want request) (dag.Estimate, error) {
	if c.y == nil {
		return dag.Estimate{}, errors.New("an option price has no value while parameters are symbols")
	}
	if c.options.prescribesMoments() {
		e, err := c.prescribed(ctx, points, want)
		return e, c.ofTerm(err)
	}
	terms, err := c.bind(ctx, points)
	if err != nil {
		return dag.Estimate{}, err
	}
	if c.simulation != nil {
		if err := refuseEarly(ctx, terms[0]); err != nil {
			return dag.Estimate{}, err
		}
		return c.simulation.estimate(ctx, terms)
	}
	s := c.newSearch(ctx, terms, want)
	err = s.run(ctx, c.candidates)
	if err == nil && !s.found {
		err = s.refusal(c.options.Method)
	}
	if (!want.auxiliary || err != nil) && ctx.Err() == nil {
		err = judgeFiniteness(ctx, terms[0], &s.best, err)
	}
	if err != nil {
		return dag.Estimate{}, c.ofTerm(err)
	}
	if s.best.Warning == "" && isWide(s.best.Result, s.goal, terms[0].wide()) {
		s.best.Warning = wideWarning
	}
	return s.best.estimate(s), nil
}

// prescribed values by the method and the order of moments that the options name.
// A method of moments can only guess its own error. So if a solver gets the true
// value at little cost, the error is the distance to that.
func (c *choice) prescribed(ctx context.Context, points []weighted, want request) (dag.Estimate, error) {
	own, failure := c.integral.sum(ctx, points, c.integral.options, want)
	oneOfMany := points[0].at.OneOfMany()
	if want.auxiliary && failure == nil || c.integral.regular && (oneOfMany || failure != nil) {
		return own.estimate(nil), failure
	}
	terms, err := c.bind(ctx, points)
	if err == nil && failure != nil {
		err = judgeFiniteness(ctx, terms[0], &own, failure)
	}
	if err != nil {
		return dag.Estimate{}, err
	}
	s := c.newSearch(ctx, terms, request{size: want.size})
	s.goal.Seconds = checkSeconds
	if oneOfMany || c.integral.regular {
		s.goal.Seconds = instant
	}
	s.optional = true
	err = s.run(ctx, c.candidates)
	if sde.HasNoValue(err) || ctx.Err() != nil {
		return dag.Estimate{}, err
	}
	if s.found && s.best.Warning == "" {
		own.Result = judgedBy(own.Result, s.best.Result)
	}
	if err := judgeFiniteness(ctx, terms[0], &own, nil); err != nil {
		return dag.Estimate{}, err
	}
	return own.estimate(nil), nil
}

// judgedBy returns a result with the error that a surer one vouches for, if that is
// smaller than its own or the two contradict each other.
func judgedBy(r, judge sde.Result) sde.Result {
	distance := math.Abs(r.Value - judge.Value)
	if distance+judge.Error < r.Error || distance > r.Error+judge.Error || 10*judge.Error < distance {
		r.Error = distance + judge.Error
	}
	r.Finite = r.Finite || judge.Finite
	return r
}

func (c *choice) newSearch(ctx context.Context, terms []term, want request) *search {
	s := &search{terms: terms, want: want, insistent: c.options.Tolerance > 0}
	s.finite = c.integral != nil && c.integral.regular // a diffusion has all moments
	s.goal.Tolerance = c.options.Tolerance
	if !s.insistent {
		s.goal.Tolerance = c.aim(ctx, terms)
	}
	switch {
	case s.insistent:
		s.goal.Seconds = insistentSeconds
	case terms[0].at.OneOfMany():
		s.goal.Seconds = sweepSeconds * c.share
	default:
		s.goal.Seconds = usualSeconds * c.share
	}
	s.goal.Absolute = max(want.absolute, s.goal.Tolerance*want.size)
	if want.coarse {
		s.goal.Tolerance = loosest
	}
	return s
}

// A relative error above wideError gets the wideWarning, unless the tolerance allows it.
const (
	wideError   = 1e-3
	wideWarning = "the error is wide, since no method that applies gets closer in the time allowed; `--explain` says why"
)

// isWide reports whether an error is over the tolerance, and too large to be of much use.
func isWide(r sde.Result, goal sde.Goal, wide float64) bool {
	return r.Error > max(max(goal.Tolerance, wide)*max(math.Abs(r.Value), 1e-3*r.Scale), goal.Absolute)
}
