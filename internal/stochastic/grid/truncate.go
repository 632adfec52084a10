package grid

import (
	"errors"
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

const (
	trialUnits    = 2  // by which an end is moved out
	firstMultiple = 4  // of the layout's time steps, in the first trials
	mostTrials    = 60 // for one end
)

// attainable is, for each number of axes, about the least relative error that a grid reaches.
var attainable = [...]float64{0, 0, 1e-8, 1e-4}

var errTails = sde.Unsuited("the tails of the law matter too far out for a grid")

// A wall is an end of an axis that is cut off.
type wall struct {
	axis, side int
	trials     int
	effect     float64 // of the latest move that was kept
	rest       float64 // what further moves might still change
	doubtful   bool    // the rest is not far below what is allowed
}

// truncate places the walls by trials on the coarsest mesh.
//
// Against a strong drift, central differences carry a short wave inward from a wall. It fades
// by a fixed share in each cell, so on that mesh the growth of a payoff can make up for it, and
// a wall seem to matter however far away. A finer mesh tells that from a heavy tail.
func (r *refinement) truncate() error {
	first := r.layout
	r.trialCells = r.cellsAt(0)
	err := r.placeWalls()
	if !errors.Is(err, errTails) || len(first.axes) > 2 {
		return err
	}
	r.layout = first
	r.trialCells = r.cellsAt(leastLevels - 1)
	err = r.placeWalls()
	if errors.Is(err, errCostly) {
		return errTails
	}
	return err
}

// placeWalls widens the layout until moving any wall further out no longer matters, and counts
// what it still might. The trials take few time steps. They keep all inner nodes, so only the
// walls make a difference.
func (r *refinement) placeWalls() error {
	value, v, err := r.try(r.layout)
	if err != nil {
		return err
	}
	if r.size == 0 {
		// Typical paths pay nothing.
		r.size = 1e-3 * v.typicalPayoff()
		r.spread = r.size * r.net
	}
	if r.size == 0 {
		return sde.Unsuited("the payoff is zero on the whole grid")
	}
	var walls []wall
	for k := range r.layout.axes {
		walls = append(walls, wall{axis: k, side: 0}, wall{axis: k, side: 1})
	}
	// A large change from one axis may have uncovered more behind the walls of another.
	for again := true; again; {
		start := value
		for i := range walls {
			value, err = r.push(&walls[i], value, r.rounding(v)/10)
			if err != nil {
				return err
			}
		}
		again = len(r.layout.axes) > 1 && math.Abs(value-start) > 0.01*math.Abs(value)
	}
	// On a coarse mesh the crude scheme next to a wall can make up for much of what the wall
	// cuts off, and so hide it. Hence a wall that nearly mattered goes further still.
	units := 1
	if len(r.layout.axes) == 1 {
		units = trialUnits
	}
	for _, w := range walls {
		r.truncation += 2 * w.rest
		if w.doubtful {
			r.layout = r.layout.widened(w.axis, w.side, units)
		}
	}
	return nil
}

// push moves a wall out while that changes the trial value by more than is allowed, and than
// noise. It returns the new trial value.
func (r *refinement) push(w *wall, value, noise float64) (float64, error) {
	axes := len(r.layout.axes)
	for !r.layout.axes[w.axis].reaches(w.side) {
		w.trials++
		if w.trials > mostTrials {
			return 0, errTails
		}
		wider := r.layout.widened(w.axis, w.side, trialUnits)
		next, _, err := r.try(wider)
		if err != nil {
			return 0, err
		}
		effect := math.Abs(next - value)
		allowed := max(r.goal.Allowed(sde.Result{Value: next, Scale: r.spread}), attainable[axes]*math.Abs(next))
		allowed /= float64(16 * axes)
		if rest := tailSum(effect, w.effect); rest <= allowed || effect <= noise {
			w.rest = min(rest, 100*effect)
			w.doubtful = w.rest > allowed/30
			return value, nil
		}
		w.effect = effect
		r.layout = wider
		value = next
	}
	w.rest = 0
	return value, nil
}

// tailSum returns a bound on the effect of all further widening, from that of the next and of
// the one before, which is zero if there was none. It takes them to fall geometrically.
func tailSum(effect, previous float64) float64 {
	ratio := 0.25
	if previous > 0 {
		ratio = max(effect/previous, 0.1)
	}
	if ratio >= 1 {
		return math.Inf(1)
	}
	return 2 * effect / (1 - ratio)
}

// try returns a trial value on a layout.
func (r *refinement) try(l *layout) (float64, *level, error) {
	v, err := newLevel(r.problems, l, r.trialCells)
	if err != nil {
		return 0, nil, err
	}
	d := v.terms[0]
	times := []float64{0, d.horizon() / 2, d.horizon()}
	for p, t := range d.system.sampleTimes(8) {
		if p.Courses != nil {
			times = append(times, t)
		}
	}
	for _, t := range times {
		d.setTime(t)
		if !d.semidefinite() {
			return 0, nil, errCurved
		}
	}
	value, err := v.solve(r.trialMultiple)
	return value, v, err
}

// typicalPayoff returns the median magnitude of the last weight where it is not zero, or 0.
func (v *level) typicalPayoff() float64 {
	d := v.terms[0]
	var sizes []float64
	for _, u := range d.terminal {
		if u != 0 {
			sizes = append(sizes, math.Abs(u*d.weight*d.system.unit))
		}
	}
	if len(sizes) == 0 {
		return 0
	}
	slices.Sort(sizes)
	return sizes[len(sizes)/2]
}
