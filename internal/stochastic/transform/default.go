package transform

import (
	"fmt"
	"maps"
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// A price that has jumped to zero has no logarithm. So a payoff is analysed once for each
// date by which that may have happened, with zero in place of the price from then on, and
// is weighted by that event. With the count N of such jumps, the event that the price is
// alive is exp(-∞·N), which is as affine as any other exponential.

// A fate says of each price that may default by which date it has. An index past the last
// date means never.
type fate map[int]int

// maxFates bounds the ways in which the prices in a payoff may default.
const maxFates = 64

// fates returns the ways in which the prices that a payoff reads may default.
func (c *coordinates) fates(steps []sde.Step, never int) ([]fate, error) {
	fates := []fate{nil}
	for i, chart := range c.charts {
		dates := readDates(steps, i)
		if chart.defaults == 0 || dates == nil {
			continue
		}
		var longer []fate
		for _, before := range fates {
			for _, by := range append(dates, never) {
				f := fate{i: by}
				maps.Copy(f, before)
				longer = append(longer, f)
			}
		}
		fates = longer
		if len(fates) > maxFates {
			return nil, sde.Unsuited(fmt.Sprintf("the prices may default in more ways than the limit of %d", maxFates))
		}
	}
	return fates, nil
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

// courseOf returns the course of the line of a term, on the event that prices meet a fate.
func (c *coordinates) courseOf(t term, f fate, steps []sde.Step, never int) course {
	out := course{exponent: t.exponent, direction: t.axis, weight: t.weight}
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
