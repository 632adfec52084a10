package montecarlo

import (
	"context"
	"fmt"

	"github.com/polyjump/polyjump/internal/support/limit"
)

// A view has the gauge of each series at some time, or nil for one that is not followed.
type view []*gauge

// A lookout has the views of one leg.
type lookout struct {
	from, to float64
	steps    []view // at its start and after each step, from inside the leg
	date     view   // at its end exactly
}

// aside is the share of a leg by which a time is moved to find a limit from one side.
const aside = 1e-9

// lookoutsOn returns that of today, which has no steps, and then those of the legs of a grid.
func (s *scheme) lookoutsOn(ctx context.Context, g *grid) ([]lookout, error) {
	if g.steps > limit.VaryingSteps {
		return nil, fmt.Errorf("%d steps between which an extreme is sought exceed the limit of %d", g.steps, limit.VaryingSteps)
	}
	all := make([]lookout, 1+len(g.legs))
	for k, leg := range g.legs {
		l := &all[k+1]
		l.from = all[k].to
		l.to = g.dates[k]
		times := []float64{l.from}
		for _, s := range leg {
			for range s.count {
				times = append(times, times[len(times)-1]+s.h)
			}
		}
		margin := aside * (l.to - l.from)
		for _, time := range times {
			v, err := s.view(ctx, min(max(time, l.from+margin), l.to-margin), l.from, l.to)
			if err != nil {
				return nil, err
			}
			l.steps = append(l.steps, v)
		}
	}
	for k, l := range all {
		var err error
		all[k].date, err = s.view(ctx, l.to, l.to, l.to)
		if err != nil {
			return nil, err
		}
	}
	return all, nil
}

// view returns the gauges at a time of the series that are followed between two dates.
func (s *scheme) view(ctx context.Context, time, from, to float64) (view, error) {
	w := s.watch
	v := make(view, len(w.series))
	for _, span := range w.windows {
		if !span.holds(from, to) {
			continue
		}
		followed := w.series[span.series]
		key := rounded(time)
		if followed.Steady() {
			key = 0
		}
		if followed.gauges[key] == nil {
			f, err := followed.At(ctx, time)
			if err != nil {
				return nil, err
			}
			g, err := functionOfState(w.model, f)
			if err != nil {
				return nil, err
			}
			followed.gauges[key] = newGauge(s, g)
		}
		v[span.series] = followed.gauges[key]
	}
	return v, nil
}
