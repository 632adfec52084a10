package transform

import (
	"fmt"
	"maps"
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// A price that has jumped to zero has no logarithm. So a payoff is analysed once for each
// date by which that may have happened, with zero in place of the price from then on, and
// is weighted by that event. With the count N of such jumps, the event that the price is
// alive is exp(-∞·N), which is as affine as any other exponential.

// A scenario says of each price that may default by which date it has. An index past the last
// date means never.
type scenario map[int]int

// scenarios returns the ways in which the prices that a payoff reads may default.
func (c *coordinates) scenarios(steps []sde.Step, never int) ([]scenario, error) {
	scenarios := []scenario{nil}
	for i, chart := range c.charts {
		dates := readDates(steps, i)
		if chart.defaults == 0 || dates == nil {
			continue
		}
		var longer []scenario
		for _, before := range scenarios {
			for _, by := range append(dates, never) {
				f := scenario{i: by}
				maps.Copy(f, before)
				longer = append(longer, f)
			}
		}
		scenarios = longer
		if len(scenarios) > limit.Defaults {
			return nil, sde.Unsuited(fmt.Sprintf("the prices may default in more ways than the limit of %d", limit.Defaults))
		}
	}
	return scenarios, nil
}

func readsState(s sde.Step) bool { return s.Op == dag.OpState }

// readDates returns the dates at which a payoff reads a factor, in order.
func readDates(steps []sde.Step, factor int) (dates []int) {
	for _, s := range steps {
		if readsState(s) && s.K == factor {
			dates = append(dates, s.Date)
		}
	}
	slices.Sort(dates)
	return dates
}

// survival is a rate at which the exponential of a count is exactly 1 or 0 in float64.
const survival = -2000

// lineFormsOf returns the forms of the line of a term, on the event of a scenario.
func (c *coordinates) lineFormsOf(t term, f scenario, steps []sde.Step, never int) lineForms {
	out := lineForms{exponent: t.exponent, direction: t.axis, weight: t.weight}
	if t.axis == nil {
		out.direction = t.wave
	}
	for i, chart := range c.charts {
		by, ok := f[i]
		if !ok {
			continue
		}
		alive := func(date int) form { return form{{variable{date, chart.defaults, alone}, survival}} }
		dates := readDates(steps, i)
		if k, _ := slices.BinarySearch(dates, by); k > 0 {
			out.exponent = out.exponent.plus(1, alive(dates[k-1]))
		}
		if by != never {
			out.complements = append(out.complements, alive(by))
		}
	}
	return out
}
