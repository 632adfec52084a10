package expect

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/integrable"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// A candidate is a way to value an expectation, from moments or from the generator.
type candidate interface {
	name() string
	// cost estimates the seconds that it takes to meet a goal. They are infinite for a
	// last resort. If the candidate does not apply, the error is an [sde.Unsuited].
	cost(ctx context.Context, terms []term, goal sde.Goal) (float64, error)
	// value returns the sum of the terms.
	value(ctx context.Context, terms []term, goal sde.Goal, want request) (outcome, error)
}

// A term is an expectation at a point, with its weight in a sum.
type term struct {
	weighted
	*sde.Expectation
	unbound error // why the expectation is nil
	judge   *integrable.Judge
}

// An outcome is what a candidate found.
type outcome struct {
	sde.Result
	method  string
	moments int
}

func (o outcome) estimate(s *search) dag.Estimate {
	e := dag.Estimate{Value: o.Value, Error: o.Error, Method: o.method, Moments: o.moments, Warning: o.Warning}
	if s != nil {
		e.Account = s
	}
	return e
}

// The usual relative error to aim at, and the largest at which a result is of any use.
const (
	defaultTolerance = 1e-6
	loosest          = 1e-2
)

// What one candidate may spend, in the seconds of [sde.Goal].
const (
	usualSeconds     = 2
	insistentSeconds = 5    // if the user has set the tolerance
	sweepSeconds     = 0.3  // at each of many points
	checkSeconds     = 0.03 // on judging the error of a prescribed method
	polishSeconds    = 0.2  // on improving a result that misses the default tolerance narrowly
	// leastShare of the budget goes to each of the many terms of an expectation.
	leastShare = 0.125
	// A candidate that costs no more than instant is tried before the others are asked.
	instant = 2e-3
)

// A search tries candidates until one meets the goal.
//
// It takes the cheapest first. If none can meet the goal within the budget, it takes
// the one that gets closest, which it finds by asking for the costs at looser and
// looser tolerances. After a result that falls short, another candidate is tried only
// if it promises a third of that error. Costs count operations, so the choice is the
// same on every run and machine.
type search struct {
	terms []term
	goal  sde.Goal
	want  request
	// insistent says that the user set the tolerance, and optional that no result is
	// better than one over the budget.
	insistent, optional bool
	finite              bool // the expectation is known to be

	best     outcome
	found    bool
	attempts []attempt
}

// An attempt is what became of a candidate.
type attempt struct {
	name   string
	result sde.Result
	err    error // why there is no result
}

// errCostly stands for a candidate that was passed over.
var errCostly = errors.New("it would take longer")

// run leaves its result, if any, in s.best. Its error is for an expectation without a value.
func (s *search) run(ctx context.Context, candidates []candidate) error {
	var open []candidate
	for _, c := range candidates {
		if s.want.method != "" && s.want.method != c.name() {
			continue
		}
		seconds, err := c.cost(ctx, s.terms, s.goal)
		switch {
		case err != nil:
			err = s.note(c, err)
		case seconds > instant*float64(len(s.terms)):
			open = append(open, c)
		default:
			err = s.try(ctx, c)
		}
		if err != nil || s.done() {
			return err
		}
	}
	if len(open) > 0 && !s.finite {
		if err := refuseEarly(ctx, s.terms[0]); err != nil {
			return err
		}
	}
	for !s.done() {
		i := s.next(ctx, open)
		if i < 0 {
			break
		}
		if err := s.try(ctx, open[i]); err != nil {
			return err
		}
		open = slices.Delete(open, i, i+1)
	}
	for _, c := range open {
		s.attempts = append(s.attempts, attempt{name: c.name(), err: errCostly})
	}
	return ctx.Err()
}

func (s *search) done() bool { return s.found && s.best.Warning == "" && s.goal.MetBy(s.best.Result) }

// next returns the index of the candidate to try, or -1 if none is worth it.
func (s *search) next(ctx context.Context, open []candidate) int {
	useful := loosest // the tolerance beyond which a result would add nothing
	if s.found && s.best.Warning == "" {
		miss := s.best.Error / s.goal.Allowed(s.best.Result)
		useful = min(loosest, max(1, miss/3)*s.goal.Tolerance)
		if miss < 30 && !s.insistent {
			s.goal.Seconds = min(s.goal.Seconds, polishSeconds)
		}
	}
	for goal := s.goal; ; goal.Tolerance = min(10*goal.Tolerance, useful) {
		i, seconds := s.cheapest(ctx, open, goal)
		if i < 0 || seconds <= s.goal.Seconds {
			return i
		}
		if goal.Tolerance < useful {
			continue
		}
		if s.found || s.optional {
			return -1
		}
		return i
	}
}

func (s *search) cheapest(ctx context.Context, open []candidate, goal sde.Goal) (index int, least float64) {
	index = -1
	for i, c := range open {
		seconds, err := c.cost(ctx, s.terms, goal)
		if err == nil && (index < 0 || seconds < least) {
			index, least = i, seconds
		}
	}
	return index, least
}

// try runs a candidate, and keeps the better of its result and the best so far.
func (s *search) try(ctx context.Context, c candidate) error {
	o, err := c.value(ctx, s.terms, s.goal, s.want)
	if err == nil && (math.IsNaN(o.Value+o.Error) || math.IsInf(o.Value+o.Error, 0)) {
		err = sde.Unsuited("the numbers overflow")
	}
	if err != nil {
		return s.note(c, err)
	}
	s.attempts = append(s.attempts, attempt{name: c.name(), result: o.Result})
	o.Finite = o.Finite || s.finite
	if !s.found {
		s.best, s.found = o, true
		return nil
	}
	other := s.best
	if isBetter(o.Result, s.best.Result) {
		s.best = o
	} else {
		other = o
	}
	s.best.Finite = s.best.Finite || other.Finite
	if distance := math.Abs(s.best.Value - other.Value); other.Warning == "" && distance > s.best.Error+other.Error {
		// One of the two errors does not hold, and there is no telling which.
		s.best.Error = distance + other.Error
	}
	return nil
}

func isBetter(a, b sde.Result) bool {
	if (a.Warning == "") != (b.Warning == "") {
		return a.Warning == ""
	}
	return a.Error < b.Error
}

// note records that a candidate does not apply. It returns any other error.
func (s *search) note(c candidate, err error) error {
	if !isUnsuited(err) {
		return err
	}
	s.attempts = append(s.attempts, attempt{name: c.name(), err: err})
	return nil
}

func isUnsuited(err error) bool {
	_, unsuited := errors.AsType[sde.Unsuited](err)
	_, unsupported := errors.AsType[*dag.UnsupportedError](err)
	return unsuited || unsupported
}
