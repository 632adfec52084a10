package transform

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/numeric/inversion"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// A Solver is the [sde.Solver] that inverts the transforms of a source.
type Solver struct {
	source Source
	ctx    context.Context // of the call in progress

	// What is kept between calls, until it has taken too much memory.
	models map[*sde.Model]*coordinates
	plans  map[planKey]*plan
	lines  map[lineKey]*line
	work   int // the cumulants computed since

	latest    *plan
	latestKey planKey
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

// New returns the solver for a source.
func New(source Source) *Solver { return &Solver{source: source} }

// forget drops all that has been kept.
func (s *Solver) forget() {
	*s = Solver{source: s.source, ctx: s.ctx}
	s.models = map[*sde.Model]*coordinates{}
	s.plans = map[planKey]*plan{}
	s.lines = map[lineKey]*line{}
}

// begin starts a call.
func (s *Solver) begin(ctx context.Context) {
	s.ctx = ctx
	if s.plans == nil || len(s.plans) > maxPlans || len(s.lines) > 4*maxPlans || len(s.models) > maxPlans || s.work > maxWork {
		s.forget()
	}
}

// end ends a call, and returns its error. What was computed after a cancellation is not
// to be trusted.
func (s *Solver) end(err error) error {
	if cause := s.ctx.Err(); cause != nil {
		s.forget()
		err = cause
	}
	s.ctx = nil
	return err
}

func (s *Solver) coordinates(m *sde.Model) (*coordinates, error) {
	if c := s.models[m]; c != nil {
		return c, nil
	}
	c, err := newCoordinates(m)
	if err == nil {
		s.models[m] = c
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
	for err == nil && level < inversion.Finest && best.Error > max(goal.Tolerance*math.Abs(best.Value), goal.Absolute, 1e-290) {
		level++
		seconds := s.latest.seconds(level) * float64(len(terms))
		if seconds > goal.Seconds || goal.MetBy(best) && seconds > goal.Seconds/8 {
			break
		}
		finer, err := s.total(terms, level)
		if err != nil || finer.Error > best.Error {
			break
		}
		stalled := finer.Error > best.Error/2
		best = finer
		if stalled {
			break
		}
	}
	return best, s.end(err)
}

// total returns a sum of expectations at one level of accuracy.
func (s *Solver) total(terms []sde.Weighted, level inversion.Level) (sde.Result, error) {
	total := sde.Result{Finite: true}
	for _, t := range terms {
		r, err := s.plan(t.Expectation).value(level)
		if err != nil {
			return sde.Result{}, err
		}
		total.Value += t.Weight * r.Value
		total.Error += math.Abs(t.Weight) * (r.Error + 2*epsilon*math.Abs(r.Value))
		total.Finite = total.Finite && r.Finite
		total.How = r.How
		if len(terms) == 1 {
			total.Scale = math.Abs(t.Weight) * r.Scale
		}
	}
	return total, nil
}

// value returns the sum of a plan's parts.
func (p *plan) value(level inversion.Level) (sde.Result, error) {
	if p.err != nil {
		return sde.Result{}, p.err
	}
	total := sde.Result{Finite: true, How: "a payoff that is not random"}
	var infinite error
	for i := range p.parts {
		part := &p.parts[i]
		r, err := part.value(level)
		switch {
		case err == nil:
		case !errors.Is(err, inversion.ErrGrowth) && !errors.Is(err, inversion.ErrPole):
			return total, sde.Unsuited(err.Error())
		case infinite != nil:
			return total, errCancel
		default:
			infinite = err
			continue
		}
		total.Value += r.Value
		total.Error += r.Error + 2*epsilon*math.Abs(r.Value)
		total.Scale += r.Scale
		total.Finite = total.Finite && r.Finite && part.traits.Decisive
		if part.law != nil {
			total.How = part.traits.How
		}
	}
	if infinite != nil && !total.Finite {
		return total, errCancel
	}
	if infinite != nil {
		return total, fmt.Errorf("%w: %w", sde.ErrInfinite, infinite)
	}
	return total, nil
}

const (
	errCancel  = sde.Unsuited("a term of the payoff has no finite mean, though the sum may have one")
	errNoValue = sde.Unsuited("the transform has no value where the payoff needs one")
)

// value returns the mean of a part.
func (p *part) value(level inversion.Level) (inversion.Result, error) {
	if p.bends {
		law, err := p.inverted()
		if err != nil {
			return inversion.Result{}, err
		}
		return law.Mean(p.payoff, level)
	}
	coef, _ := p.f.At(0)
	if coef == 0 {
		return inversion.Result{Finite: true}, nil
	}
	log := p.Log(0)
	if math.IsInf(log, 1) && len(p.powers)+len(p.complements) == 0 {
		return inversion.Result{}, inversion.ErrGrowth
	}
	if !ball.Finite(log) {
		return inversion.Result{}, errNoValue
	}
	// The direction is that of the wave, if there is one.
	v := p.At(1i, level.Tolerance()/16)
	size := math.Exp(real(v.Log))
	mean := size * real(v.Factor*cmplx.Rect(1, imag(v.Log))*[...]complex128{1, 1i, -1, -1i}[p.quarters])
	spread := size*(v.Error+4*epsilon*(1+cmplx.Abs(v.Log))*cmplx.Abs(v.Factor)) + math.SmallestNonzeroFloat64
	if math.IsInf(coef, 0) && len(p.complements) > 0 && math.Abs(mean) > spread {
		return inversion.Result{}, inversion.ErrPole
	}
	if !ball.Finite(coef * (mean + spread)) {
		return inversion.Result{}, errNoValue
	}
	scale := math.Abs(coef) * math.Exp(log) * cmplx.Abs(v.Factor)
	return inversion.Result{Value: coef * mean, Error: math.Abs(coef) * spread, Scale: scale, Finite: true}, nil
}
