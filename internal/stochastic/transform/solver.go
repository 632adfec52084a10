package transform

import (
	"context"
	"math"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/numeric/inversion"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/support/progress"
)

// A Solver is the [sde.Solver] that inverts the transforms of a source.
type Solver struct {
	source Source
	ctx    context.Context // of the call in progress

	// What is kept between calls, until it has taken too much memory.
	models map[modelKey]*coordinates
	plans  map[planKey]*plan
	lines  map[lineKey]*line
	work   int // the cumulants computed since

	// The seconds that the call in progress has taken, and when it next reports.
	spent, due float64

	latest    *plan
	latestKey planKey
}

// A modelKey is a model, with the dates if it has formulas.
type modelKey struct {
	model *sde.Model
	dates string
}

// A planKey tells apart the plans that a sweep is likely to alternate between.
type planKey struct {
	model       *sde.Model
	steps       *sde.Step
	first, last float64 // dates
}

// Past these, everything that was kept is dropped. A cumulant leaves some 60 bytes.
const (
	maxPlans = 1024
	maxWork  = 1 << 20
)

// tiny is the least scale, against which the error of an underflow is small.
const tiny = 1e-280

// New returns the solver for a source.
func New(source Source) *Solver { return &Solver{source: source} }

// forget drops all that has been kept.
func (s *Solver) forget() {
	*s = Solver{source: s.source, ctx: s.ctx}
	s.models = map[modelKey]*coordinates{}
	s.plans = map[planKey]*plan{}
	s.lines = map[lineKey]*line{}
}

// begin starts a call.
func (s *Solver) begin(ctx context.Context) {
	s.ctx = ctx
	if s.plans == nil || len(s.plans) > maxPlans || len(s.lines) > 4*maxPlans || len(s.models) > maxPlans || s.work > maxWork {
		s.forget()
	}
	s.spent, s.due = 0, reportSeconds
}

const (
	task          = "inverting a transform"
	reportSeconds = 0.01
)

// charge counts a cumulant, and every so often reports progress and looks for a cancellation.
func (s *Solver) charge(seconds float64) error {
	s.work++
	s.spent += seconds
	if s.spent < s.due {
		return nil
	}
	if err := s.ctx.Err(); err != nil {
		return err
	}
	s.due = s.spent + reportSeconds
	progress.Report(s.ctx, task, s.spent/(s.spent+100*seconds+reportSeconds))
	return nil
}

// end ends a call, and returns its error. What was computed after a cancellation is not
// to be trusted.
func (s *Solver) end(err error) error {
	if s.due > reportSeconds {
		progress.Report(s.ctx, task, 1)
	}
	if cause := s.ctx.Err(); cause != nil {
		s.forget()
		err = cause
	}
	s.ctx = nil
	return err
}

func (s *Solver) coordinates(m *sde.Model, dates []float64) (*coordinates, error) {
	key := modelKey{model: m}
	if m.Formulas != nil {
		key.dates = string(appendDates(nil, dates))
	}
	if c := s.models[key]; c != nil {
		return c, nil
	}
	c, err := newCoordinates(m, dates)
	if err == nil {
		s.models[key] = c
	}
	return c, err
}

// plan returns the plan of an expectation, with its constants.
func (s *Solver) plan(e *sde.Expectation) *plan {
	key := planKey{model: e.Model, steps: &e.Payoff.Steps[0]}
	if n := len(e.Dates); n > 0 {
		key.first, key.last = e.Dates[0], e.Dates[n-1]
	}
	if key != s.latestKey {
		s.latest, s.latestKey = s.plans[key], key
	}
	if s.latest == nil || !s.latest.adopt(e) {
		s.latest = s.newPlan(s.ctx, e)
		s.plans[key] = s.latest
	}
	return s.latest
}

// Features implements [sde.Solver].
func (*Solver) Features() sde.Features { return sde.TimeFormulas | sde.LevyJumps }

// Cost implements [sde.Solver]. It is that of the first strike.
func (s *Solver) Cost(ctx context.Context, e *sde.Expectation, goal sde.Goal) (float64, error) {
	s.begin(ctx)
	p := s.plan(e)
	return p.seconds(inversion.LevelFor(goal.Tolerance)), s.end(p.err)
}

func (p *plan) seconds(level inversion.Level) (seconds float64) {
	for i := range p.parts {
		part, values := &p.parts[i], 2.0
		if part.bends {
			values = part.payoff.Effort(part.support, level)
		}
		seconds += values * part.seconds(level.Tolerance())
	}
	return seconds
}

// Sum implements [sde.Solver]. The terms are valued one by one, and as accurately as
// their sum needs. A small value is given digits of its own if that is affordable.
func (s *Solver) Sum(ctx context.Context, terms []sde.Weighted, goal sde.Goal) (sde.Result, error) {
	s.begin(ctx)
	level := inversion.LevelFor(goal.Tolerance)
	if len(terms) > 1 {
		level = min(level+1, inversion.Finest)
	}
	best, err := s.total(terms, level)
	if err == nil {
		best = s.improve(best, terms, level, goal)
	}
	return best.Result, s.end(err)
}

// improve tries other levels than that of a result, for as long as they help. Those are the
// finer ones, unless the work on this one has run out.
func (s *Solver) improve(best result, terms []sde.Weighted, level inversion.Level, goal sde.Goal) result {
	step, last := inversion.Level(1), inversion.Finest
	if best.exhausted {
		step, last = -1, inversion.Coarse
	}
	for level != last && best.Error > max(goal.Tolerance*math.Abs(best.Value), goal.Absolute, 1e-10*tiny) {
		level += step
		seconds := s.latest.seconds(level) * float64(len(terms))
		if step > 0 {
			seconds = max(seconds, best.seconds)
		}
		if seconds > goal.Seconds || goal.MetBy(best.Result) && seconds > goal.Seconds/8 {
			break
		}
		if step < 0 && best.Error < level.Tolerance()*math.Abs(best.Value) {
			break
		}
		next, err := s.total(terms, level)
		if err != nil || next.Error > best.Error {
			break
		}
		stalled := next.Error > best.Error/2
		best = next
		if stalled || best.exhausted != (step < 0) {
			break
		}
	}
	return best
}

// total returns a sum of expectations at one level of accuracy.
func (s *Solver) total(terms []sde.Weighted, level inversion.Level) (result, error) {
	total := result{Result: sde.Result{Finite: true}}
	for _, t := range terms {
		r, err := s.plan(t.Expectation).value(level)
		if err != nil {
			return result{}, err
		}
		total.Value += t.Weight * r.Value
		total.Error += math.Abs(t.Weight) * (r.Error + 2*ball.Unit*math.Abs(r.Value))
		total.Finite = total.Finite && r.Finite
		total.How = r.How
		total.exhausted = total.exhausted || r.exhausted
		total.seconds += r.seconds
		if len(terms) == 1 {
			total.Scale = math.Abs(t.Weight) * r.Scale
		}
	}
	return total, nil
}
