package grid

import (
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

const (
	trialUnits    = 2  // by which an end is moved out
	trialMultiple = 4  // of the layout's time steps
	mostTrials    = 60 // for one end
)

// attainable is, for each number of axes, about the least relative error that a grid reaches.
var attainable = [...]float64{0, 0, 1e-8, 1e-4}

var errTails = sde.Unsuited("the tails of the law matter too far out for a grid")

// truncate widens the layout until moving any end further out no longer matters, and counts
// what it still might. The trials are on the coarsest mesh with few time steps, whose tails
// are if anything too heavy. They keep all inner nodes, so only the ends make a difference.
func (r *refinement) truncate() error {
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
	// The latest effect of each end. One that is settled is tried again if another axis has
	// since been widened and changed the value much, as that may have uncovered more.
	effects := make([][2]float64, len(r.layout.axes))
	trials := make([][2]int, len(r.layout.axes))
	for again := true; again; {
		start := value
		r.truncation = 0
		for k := range r.layout.axes {
			for side := range outward {
				for !r.layout.axes[k].reaches(side) {
					if trials[k][side]++; trials[k][side] > mostTrials {
						return errTails
					}
					wider := r.layout.widened(k, side, trialUnits)
					next, _, err := r.try(wider)
					if err != nil {
						return err
					}
					effect := math.Abs(next - value)
					rest := tailSum(effect, effects[k][side])
					allowed := r.goal.Allowed(sde.Result{Value: next, Scale: r.spread})
					allowed = max(allowed, attainable[len(effects)]*math.Abs(next))
					if rest <= allowed/float64(8*len(effects)) || effect <= r.rounding(v)/10 {
						r.truncation += min(rest, 100*effect)
						break
					}
					effects[k][side] = effect
					r.layout = wider
					value = next
				}
			}
		}
		again = len(effects) > 1 && math.Abs(value-start) > 0.01*math.Abs(value)
	}
	return nil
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

// try returns a rough value on a layout.
func (r *refinement) try(l *layout) (float64, *level, error) {
	v, err := newLevel(r.problems, l, r.cellsAt(0))
	if err != nil {
		return 0, nil, err
	}
	d := v.terms[0]
	for _, t := range []float64{0, d.horizon() / 2, d.horizon()} {
		if d.setTime(t); !d.semidefinite() {
			return 0, nil, errCurved
		}
	}
	value, err := v.solve(trialMultiple)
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
