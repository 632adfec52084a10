package expect

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// peak returns the highest value of a course that is not random.
func (c *course) peak(x *dag.Expander) *dag.Node {
	switch {
	case x.Symbolic && c.continuous:
		return call(&choice{}, c.dependencies()...) // only to be refused
	case c.isSteady(x):
		return dag.After(c.values[0], c.values[1:]...)
	case c.continuous:
		return call(peakMethod{c.layOut(x, nil)}, c.dependencies()...)
	}
	highest := c.values[0]
	for _, value := range c.values[1:] {
		highest = dag.Max(highest, value)
	}
	return highest
}

// A peakMethod is the [method] of the highest value of a function of the time. It samples each
// period evenly, and closes in on the best samples that are higher than their neighbours.
type peakMethod struct{ *courseTemplate }

const (
	peakSamples = 1024 // in each period
	peaksTried  = 8
	// The search ends when it has narrowed the time down to this share of the last date.
	peakWidth = 1e-13
)

func (peakMethod) noise() float64 { return 1e-12 }

func (m peakMethod) defined(ctx context.Context, at dag.Point) bool {
	_, err := m.bind(ctx, at)
	return err == nil
}

func (m peakMethod) sum(ctx context.Context, terms []weighted, _ request) (dag.Estimate, error) {
	return sumSeparately(terms, func(at dag.Point) (dag.Estimate, error) {
		f, err := m.bind(ctx, at)
		if err != nil {
			return dag.Estimate{}, err
		}
		s := &peakSearch{ctx: ctx, f: f, highest: math.Inf(-1)}
		for k := 1; k < len(f.dates); k++ {
			s.scan(f.dates[k-1], f.dates[k])
		}
		// The function is known to 36 bits.
		return dag.Estimate{Value: s.highest, Error: s.gap + 0x1p-36*max(math.Abs(s.highest), 1e-4*s.size), Method: "search"}, s.err
	})
}

// A peakSearch keeps the highest value that it has met, and the first error.
type peakSearch struct {
	ctx           context.Context
	f             *changing
	highest, size float64
	gap           float64 // by which the function may rise between the closest times tried
	err           error
}

func (s *peakSearch) at(time float64) float64 {
	if s.err != nil {
		return 0
	}
	var f sde.Function
	f, s.err = s.f.evaluate(s.ctx, time)
	if s.err != nil {
		return 0
	}
	value := f.Constants[0]
	s.highest = max(s.highest, value)
	s.size = max(s.size, math.Abs(value))
	return value
}

func (s *peakSearch) scan(from, to float64) {
	time := func(i int) float64 { return from + (to-from)*float64(min(max(i, 0), peakSamples))/peakSamples }
	values := make([]float64, peakSamples+1)
	for i := range values {
		values[i] = s.at(time(i))
	}
	// A top is ranked by what a parabola through it and its neighbours could reach.
	var tops []int
	reach := make([]float64, len(values))
	for i, value := range values {
		before, after := values[max(i-1, 0)], values[min(i+1, peakSamples)]
		reach[i] = value + (value - min(before, after))
		if value >= max(before, after) || i == 1 || i == peakSamples-1 {
			tops = append(tops, i) // next to a date the function may jump
		}
	}
	slices.SortStableFunc(tops, func(i, j int) int { return cmp.Compare(reach[j], reach[i]) })
	for rank, i := range tops {
		switch {
		case reach[i] <= s.highest:
		case rank < peaksTried:
			s.closeIn(time(i-1), time(i+1))
		default:
			s.gap = max(s.gap, reach[i]-s.highest)
		}
	}
}

// closeIn does a golden-section search between two times.
func (s *peakSearch) closeIn(a, b float64) {
	const share = 2 - math.Phi
	inner := a + share*(b-a)
	best, other := s.at(inner), math.Inf(-1)
	for math.Abs(b-a) > peakWidth*s.f.dates[len(s.f.dates)-1] && s.err == nil {
		// The inner time is closer to a than to b.
		next := inner + share*(b-inner)
		other = s.at(next)
		if other > best {
			a, inner = inner, next
			best, other = other, best
		} else {
			a, b = next, a
		}
	}
	if best-other > 1e-3*s.size && best == s.highest {
		s.err = cmp.Or(s.err, errors.New("this function of the time has no highest value that can be found: it may have a pole"))
	}
	if best == s.highest && !math.IsInf(other, 0) {
		s.gap = max(s.gap, 4*(best-other))
	}
}
