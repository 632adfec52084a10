package transform

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/inversion"
	"github.com/polyjump/polyjump/internal/numeric/shape"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// A plan is a payoff on a model as a sum of parts, or the reason why it is none. It holds
// for all constants that agree with the pinned ones, and are zero in the same places.
type plan struct {
	dates  []float64
	leaves []*shape.Node // by constant
	pinned []bool
	parts  []part
	err    error
	// hasProducts says that some product of two variables has been read as a variable itself.
	hasProducts bool
}

// A part is the mean of a term. Its line has all of the term but the function.
type part struct {
	*line
	f        *shape.Node
	bends    bool             // whether the term has an axis
	payoff   inversion.Payoff // if so
	quarters int
}

// adopt gives a plan the constants of an expectation, and reports whether it holds for them.
func (p *plan) adopt(e *sde.Expectation) bool {
	if !slices.Equal(p.dates, e.Dates) {
		return false
	}
	for k, c := range e.Payoff.Constants {
		if old := p.leaves[k].C; old != c && (p.pinned[k] || old == 0 || c == 0) {
			return false
		}
	}
	for k, c := range e.Payoff.Constants {
		p.leaves[k].C = c
	}
	return true
}

// newPlan analyses an expectation. Products of factors become variables if the source
// takes them; otherwise exp(-v²), say, is a function of v like any other.
func (s *Solver) newPlan(ctx context.Context, e *sde.Expectation) *plan {
	p := &plan{dates: e.Dates, pinned: make([]bool, len(e.Payoff.Constants))}
	for _, c := range e.Payoff.Constants {
		p.leaves = append(p.leaves, number(c))
	}
	c, err := s.coordinates(e.Model, e.Dates)
	if err != nil {
		p.err = err
		return p
	}
	p.parts, p.err = s.parts(ctx, c, p, e.Payoff.Steps, true)
	if p.err != nil && p.hasProducts && !errors.Is(p.err, errPayoff) {
		if parts, err := s.parts(ctx, c, p, e.Payoff.Steps, false); err == nil {
			p.parts, p.err = parts, nil
		}
	}
	return p
}

// parts returns the parts of a payoff, for each way in which the prices may default.
func (s *Solver) parts(ctx context.Context, c *coordinates, p *plan, steps []sde.Step, products bool) ([]part, error) {
	known, err := c.knownValues(ctx, steps, p.dates)
	if err != nil {
		return nil, err
	}
	scenarios, err := c.scenarios(steps, len(p.dates))
	if err != nil {
		return nil, err
	}
	var parts []part
	for _, scenario := range scenarios {
		shift := map[variable]float64{}
		a := &algebra{leaves: p.leaves, pinned: p.pinned, products: products}
		a.positive = func(v variable) bool { return c.signs[v.first].positive }
		a.state = func(factor, date int) value {
			if !c.random[factor] {
				return constantValue(number(known[date][factor]))
			}
			if by, ok := scenario[factor]; ok && by <= date {
				return constantValue(zero)
			}
			v := variable{date, factor, alone}
			chart := c.charts[factor]
			shift[v] = chart.shift(date, p.dates[date])
			return chart.value(v, p.dates[date])
		}
		terms, err := a.run(steps)
		p.hasProducts = p.hasProducts || a.tookProduct
		if err != nil {
			return nil, err
		}
		for _, t := range gather(terms) {
			if isLarge(t.f) || t.axis != nil && t.wave != nil {
				return nil, errPayoff
			}
			line, err := s.line(ctx, c, p.dates, c.lineFormsOf(t, scenario, steps, len(p.dates)))
			if err != nil {
				return nil, err
			}
			part := part{line: line, f: t.f, bends: t.axis != nil, quarters: t.quarters}
			if t.axis != nil {
				total := 0.0
				for _, e := range t.axis {
					total += math.Abs(e.coef) * shift[e.variable]
				}
				part.payoff = inversion.NewPayoff(t.f, total)
			}
			parts = append(parts, part)
		}
	}
	return parts, nil
}

func isLarge(f *shape.Node) bool { return f.Size > limit.PayoffOperations }

// drifted returns what a chart's drift has added by the date with an index, which is the time t.
func (c chart) drifted(date int, t float64) (moved float64) {
	if c.drift != 0 {
		moved = c.drift * t
	}
	if c.stepped != nil {
		moved += c.stepped[date]
	}
	return moved
}

// shift returns the size of what a chart adds to its coordinate.
func (c chart) shift(date int, t float64) float64 {
	shift := math.Abs(c.drifted(date, t))
	if !c.price {
		shift += math.Abs(c.start)
	}
	return shift
}

// value returns the factor whose coordinate at the time t is v.
func (c chart) value(v variable, t float64) value {
	moved := c.drifted(v.date, t)
	terms := []term{{curve: curve{f: one}, weight: []variable{v}}}
	if c.price {
		terms[0] = term{curve: curve{f: number(c.start * math.Exp(moved))}, exponent: form{{v, 1}}}
	} else if offset := c.start + moved; offset != 0 {
		terms = append(terms, constantTerm(number(offset)))
	}
	return withWhole(termsValue(terms...), onOneAxis(terms))
}

// knownValues returns the state at each date at which a payoff reads a factor that is
// not random.
func (c *coordinates) knownValues(ctx context.Context, steps []sde.Step, dates []float64) ([][]float64, error) {
	states := make([][]float64, len(dates))
	var path *sde.Path
	for _, s := range steps {
		if !readsState(s) || c.random[s.K] || states[s.Date] != nil {
			continue
		}
		last := dates[len(dates)-1]
		if math.IsInf(last, 1) {
			return nil, sde.Unsuited("the payoff reads a function of time and a stationary law")
		}
		if path == nil {
			var err error
			path, err = c.Path(ctx, c.TimelineOf(dates).Pieces())
			if err != nil {
				return nil, err
			}
		}
		states[s.Date] = make([]float64, len(c.Factors))
		path.At(dates[s.Date], states[s.Date])
	}
	return states, nil
}

// gather moves into each term's function what lies along its axis, and then adds up the
// terms that share a line. Their sum may have a mean although they have none.
func gather(terms []term) []term {
	var bent, straight []term
	for _, t := range terms {
		if t.axis != nil {
			bent = sum(bent, []term{t.absorb(t.axis)})
		}
	}
	for _, t := range terms {
		if t.axis != nil {
			continue
		}
		i := slices.IndexFunc(bent, func(u term) bool { return t.wave == nil && t.absorb(u.axis).like(u) })
		if i < 0 {
			straight = append(straight, t)
		} else {
			bent[i].f = node(shape.Add, bent[i].f, t.absorb(bent[i].axis).f)
		}
	}
	return append(bent, straight...)
}
