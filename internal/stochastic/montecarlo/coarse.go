package montecarlo

import "math"

// coarsestGrid returns the grid of level 0. Its steps are about half the time in which
// a factor reverts, if few such will do, and always short for one that oscillates. A
// rough model gets more, since its coarsest paths would say little of the finer ones.
func coarsestGrid(dates []float64, s *scheme) *grid {
	const leastCoarse, mostCoarse = 4, 32
	horizon := lastOf(dates)
	perYear := max(1, leastCoarse/horizon, min(2*s.rate, mostCoarse/horizon), 2*s.sweeps)
	if s.isRough() {
		perYear = max(perYear, mostCoarse/2/horizon)
	}
	for _, held := range s.samples {
		a := s.drift.matrix(held)
		for i, rate := range s.drift.feedbackRates(held) {
			if a.At(i, i) == 0 {
				perYear = max(perYear, min(rate, mostSteps))
			}
		}
	}
	// Rounding keeps the grid the same for nearby parameters.
	g := evenGrid(dates, math.Exp2(math.Round(math.Log2(perYear*horizon)))/horizon)
	// A stiff factor remembers only its last shocks, so halve the last step until it is short.
	for k, leg := range g.legs {
		for len(leg) > 0 && leg[len(leg)-1].h*s.rate > 1.01 && len(leg) < 48 {
			leg[len(leg)-1].count--
			leg = append(leg, span{count: 2, h: leg[len(leg)-1].h / 2})
			g.steps++
		}
		g.legs[k] = leg
	}
	return g
}

// evenGrid returns the grid with about so many steps a year, and at least one a leg.
func evenGrid(dates []float64, perYear float64) *grid {
	g := &grid{dates: dates, legs: make([][]span, len(dates))}
	now := 0.0
	for k, date := range dates {
		if date > now {
			count := min(max(1, math.Round((date-now)*perYear)), stepLimit)
			g.legs[k] = []span{{count: int(count), h: (date - now) / count}}
			g.steps += int(count)
		}
		now = date
	}
	return g
}
