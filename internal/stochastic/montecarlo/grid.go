package montecarlo

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Settings say how to simulate. A zero Paths or Steps means the default.
type Settings struct {
	Paths int // DefaultPaths by default
	// Steps is the least number of steps a year, 52 by default. More are taken
	// to meet the dates, and where a random factor reverts quickly.
	Steps int
	Seed  uint64
	Jobs  int // goroutines, all cores by default; results do not depend on it
}

// DefaultPaths is the number of paths unless the settings give one.
const DefaultPaths = 100_000

const (
	// resolution bounds rate·h. The splitting then misses the variance of a
	// reverting factor by (rate·h)²/6, a quarter of a percent, at most.
	resolution = 1.0 / 8
	// mostSteps a year are taken without being asked for.
	mostSteps = 1024
	// leastSteps are taken up to the last date, however soon it is.
	leastSteps = 8
	// edgeSteps are redone near the edges before a date.
	edgeSteps = 4

	stepLimit = 1e8  // on one path
	workLimit = 1e13 // steps on all paths
)

func (s Settings) withDefaults() (Settings, error) {
	if s.Paths < 0 || s.Steps < 0 || s.Jobs < 0 {
		return s, errors.New("the numbers of paths, steps and jobs cannot be negative")
	}
	if s.Paths == 0 {
		s.Paths = DefaultPaths
	}
	if s.Steps == 0 {
		s.Steps = 52
	}
	return s, nil
}

// A grid leads from today through some dates.
type grid struct {
	dates []float64
	legs  [][]span // legs[k] ends at dates[k]
	steps int      // on one path
	// stiff is set if the steps are long for the fastest random factor, but
	// just before each date.
	stiff bool
}

// A span is a number of equal steps.
type span struct {
	count int
	h     float64
	edges bool // each is redone near the edges
}

// newGrid returns the grid through the dates, which are sorted, for models whose random
// factors forget shocks at the given rate at most, and whose coefficients sweep their
// ranges so often in a year.
func newGrid(dates []float64, rate, sweeps float64, s Settings) (*grid, error) {
	if k := slices.IndexFunc(dates, func(t float64) bool { return !finite(t) || t < 0 }); k >= 0 {
		return nil, fmt.Errorf("cannot simulate to the date %g: it must be finite and not negative", dates[k])
	}
	needed := rate / resolution
	perYear := max(float64(s.Steps), min(needed, mostSteps), sweeps/resolution)
	g := &grid{dates: dates, stiff: needed > perYear}
	total, now := 0.0, 0.0
	for _, date := range dates {
		var leg []span
		add := func(length, count float64) {
			total += count
			leg = append(leg, span{count: int(min(count, stepLimit)), h: length / count})
		}
		if length := date - now; length > 0 {
			count := max(length*perYear, leastSteps*(length/dates[len(dates)-1]))
			count = math.Ceil(count * (1 - 1e-9))
			// A stiff factor remembers only its last shocks. Approach the date by
			// halving the distance, in 1/resolution steps each time.
			if last := 1 / resolution; g.stiff {
				if count > last {
					add(length*(count-last)/count, count-last)
					length *= last / count
				}
				for count = last; length*rate > 1.001; length /= 2 {
					add(length/2, count)
				}
			}
			add(length, count)
		}
		g.legs = append(g.legs, leg)
		now = date
	}
	switch {
	case total > stepLimit:
		return nil, fmt.Errorf("%.3g steps on a path exceed the limit of %.0g", total, float64(stepLimit))
	case max(total, 1)*float64(s.Paths) > workLimit:
		return nil, fmt.Errorf("%d paths of %.0f steps exceed the limit of %.0g steps in all", s.Paths, total, float64(workLimit))
	}
	g.steps = int(total)
	return g, nil
}

// mindEdges has the last few steps before some dates redone near the edges.
func (g *grid) mindEdges(dates []float64, steps int) {
	dates = slices.Sorted(slices.Values(dates))
	for k, leg := range g.legs {
		if _, needed := slices.BinarySearch(dates, g.dates[k]); !needed || len(leg) == 0 {
			continue
		}
		last := &leg[len(leg)-1]
		if last.count <= steps {
			last.edges = true
			continue
		}
		last.count -= steps
		g.legs[k] = append(leg, span{steps, last.h, true})
	}
}

// halved returns the grid with each step cut in two.
func (g *grid) halved() *grid {
	fine := &grid{dates: g.dates, legs: make([][]span, len(g.legs)), steps: 2 * g.steps}
	for k, leg := range g.legs {
		for _, s := range leg {
			fine.legs[k] = append(fine.legs[k], span{2 * s.count, s.h / 2, s.edges})
		}
	}
	return fine
}

// through returns the grid that takes the same steps to nearby dates.
func (g *grid) through(dates []float64) *grid {
	moved := &grid{dates: dates, legs: make([][]span, len(g.legs)), steps: g.steps, stiff: g.stiff}
	var from, movedFrom float64
	for k, leg := range g.legs {
		for _, s := range leg {
			s.h *= (dates[k] - movedFrom) / (g.dates[k] - from)
			moved.legs[k] = append(moved.legs[k], s)
		}
		from = g.dates[k]
		movedFrom = dates[k]
	}
	return moved
}
