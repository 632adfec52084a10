package expect

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// A courseTemplate is a [course] laid out for the solvers.
type courseTemplate struct {
	*course
	steady bool
	// times has the dates, and then the value that each period's time has unless it is moved.
	times   sde.Constants
	atDates []*sde.Template
	within  []*sde.Template // the guards of a period follow its constants
}

// layOut returns the course's template, in which factors have the given indices.
func (c *course) layOut(x *dag.Expander, index func(name string) int) *courseTemplate {
	t := &courseTemplate{course: c, steady: c.isSteady(x)}
	var latest []sde.Step
	template := func(y *dag.Node) *sde.Template {
		f := sde.NewTemplate(y, func(state *dag.Node) (factor, date int) { return index(state.Name), 0 })
		f.Constants.Bits = 36 // as float64 gives for the coefficients of a stock price
		if slices.EqualFunc(f.Steps, latest, sameStep) {
			f.Steps = latest
		}
		latest = f.Steps
		return f
	}
	for k, date := range c.dates {
		t.times.Add(date)
		t.atDates = append(t.atDates, template(c.values[k]))
	}
	for _, p := range c.periods {
		t.times.Add(p.time.Value)
		f := template(p.value)
		for _, g := range p.guards {
			f.Constants.Add(g.Of)
		}
		t.within = append(t.within, f)
	}
	return t
}

func sameStep(a, b sde.Step) bool {
	return a.Op == b.Op && a.K == b.K && a.Date == b.Date && slices.Equal(a.Args, b.Args)
}

// bind returns the function at a point. It fails if there is none at the first or the last date.
func (t *courseTemplate) bind(ctx context.Context, at dag.Point) (*changing, error) {
	times, err := t.times.Bind(ctx, at)
	if err != nil {
		return nil, err
	}
	n := len(t.dates)
	c := &changing{template: t, at: at, dates: times[:n], probes: times[n:], known: map[float64]sde.Function{}}
	if _, err := c.evaluate(ctx, c.dates[0]); err != nil {
		return nil, err
	}
	c.last, err = c.evaluate(ctx, c.dates[n-1])
	return c, err
}

// A changing is a course at a point. It implements [sde.Changing].
type changing struct {
	template      *courseTemplate
	at            dag.Point
	dates, probes []float64
	last          sde.Function
	known         map[float64]sde.Function // by time
}

const (
	// sameTime is the relative distance within which a time is taken for a date.
	sameTime = 1e-14
	// keptTimes is the number of functions past which a changing forgets them.
	keptTimes = 1 << 14
)

// Steady implements [sde.Changing].
func (c *changing) Steady() bool { return c.template.steady }

// At implements [sde.Changing].
func (c *changing) At(ctx context.Context, time float64) (sde.Function, error) {
	if c.Steady() {
		return c.last, nil
	}
	if f, ok := c.known[time]; ok {
		return f, nil
	}
	f, err := c.evaluate(ctx, time)
	if err != nil {
		return f, err
	}
	if len(c.known) >= keptTimes {
		clear(c.known)
	}
	c.known[time] = f
	return f, nil
}

func (c *changing) evaluate(ctx context.Context, time float64) (sde.Function, error) {
	t := c.template
	near := sameTime * c.dates[len(c.dates)-1]
	k, _ := slices.BinarySearch(c.dates, time-near)
	if k < len(c.dates) && math.Abs(c.dates[k]-time) <= near {
		return t.atDates[k].Bind(ctx, c.at)
	}
	if k == 0 || k > len(t.periods) {
		return sde.Function{}, fmt.Errorf("a payoff was asked for at the time %v, at which it has no value", time)
	}
	p := t.periods[k-1]
	f, err := t.within[k-1].Bind(ctx, c.at.Shifted(p.time, time-c.probes[k-1]))
	if err != nil {
		return f, err
	}
	count := len(f.Constants) - len(p.guards)
	for i, g := range p.guards {
		if value := f.Constants[count+i]; value != 0 && value*float64(g.Sign) <= 0 {
			return f, dag.At(g.Of.Label, dag.Hint(fmt.Errorf("a function of t changes its form near t = %.6g, at a date that is not written out", time),
				"write the cases apart, with piecewise"))
		}
	}
	f.Constants = f.Constants[:count:count]
	return f, nil
}
