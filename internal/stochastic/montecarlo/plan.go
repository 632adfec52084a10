package montecarlo

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/quad"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// A plan is a scheme compiled for a grid.
type plan struct {
	*scheme
	*grid
	runs     [][]run   // by leg
	work     float64   // of one path
	lookouts []lookout // of the scheme's watch: today's, and then by leg
}

// A run is a number of steps with the same length and the same held values.
type run struct {
	*step
	h      float64
	count  int
	redone bool // each, near the edges
}

// rounded drops the last bits of h, which differ among evenly spaced dates.
func rounded(h float64) float64 { return math.Float64frombits(math.Float64bits(h) &^ 0xff) }

func newPlan(ctx context.Context, s *scheme, g *grid) (*plan, error) {
	if s.varies && g.steps > limit.VaryingSteps {
		return nil, fmt.Errorf("%d steps with coefficients that all differ exceed the limit of %d", g.steps, limit.VaryingSteps)
	}
	p := &plan{scheme: s, grid: g, runs: make([][]run, len(g.legs))}
	c := &planner{scheme: s, latest: map[float64]*step{}}
	for k, leg := range g.legs {
		for _, span := range leg {
			runs, err := c.runs(span)
			if err != nil {
				return nil, err
			}
			p.runs[k] = append(p.runs[k], runs...)
		}
		c.now = g.dates[k]
	}
	p.work = p.countWork()
	if s.watch != nil {
		var err error
		p.lookouts, err = s.lookoutsOn(ctx, g)
		if err != nil {
			return nil, err
		}
		p.work += p.watchWork()
	}
	return p, nil
}

// isUnresolved reports whether some steps are long for a factor whose noise depends on the state.
func (p *plan) isUnresolved() bool {
	return !p.linear && slices.ContainsFunc(slices.Concat(p.legs...), func(s span) bool { return s.h*p.rate > 2 })
}

// A planner compiles the spans of a grid in their order.
type planner struct {
	*scheme
	now    float64
	latest map[float64]*step // by rounded length
	means  quad.Integrator
}

func (c *planner) runs(s span) (runs []run, err error) {
	count := s.count
	if c.varies {
		count = 1
	}
	for done := 0; done < s.count; done += count {
		held, err := c.over(&c.means, c.now, c.now+s.h)
		if err != nil {
			return nil, err
		}
		st, err := c.step(s.h, held)
		if err == nil && s.edges && st.edges == nil {
			st.edges, err = c.compileEdges(s.h, st)
		}
		if err != nil {
			return nil, err
		}
		runs = append(runs, run{st, s.h, count, s.edges})
		c.now += float64(count) * s.h
	}
	return runs, nil
}

// step returns a step, which shares what it can with the latest of its length.
func (c *planner) step(h float64, held []float64) (*step, error) {
	st := c.latest[rounded(h)]
	switch {
	case st == nil:
		st = c.compileMiddle(h)
	case slices.Equal(st.held, held):
		return st, nil
	}
	st, err := c.withDrift(st, h, held)
	c.latest[rounded(h)] = st
	return st, err
}
