package grid

import (
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// A wall holds a path that would run off to infinity, and a bounded payoff may then settle as the
// wall moves out, though the model has no state at that date. So where the coefficients grow fast
// enough for that, the chance of ending at a wall must be seen to vanish.

const errExplodes = sde.Unsuited("a factor may explode before the last date")

// mayExplode reports whether some drift or jump feeds on its own growth more than linearly. That is so
// unless the unbounded factors can be given weights such that none moves at a rate of a higher
// weighted degree than its own.
func mayExplode(m *sde.Model) bool {
	const mostWeight = 64
	weights := make([]int, m.Variables())
	for i := range weights {
		if i >= len(m.Factors) {
			weights[i] = mostWeight + 1 // nothing is known of a formula
		} else if !ball.Finite(m.Factors[i].Upper.At - m.Factors[i].Lower.At) {
			weights[i] = 1
		}
	}
	for i, random := range m.Random() {
		if !random {
			weights[i] = 0
		}
	}
	degree := func(terms ...sde.Term) (highest int) {
		for _, t := range terms {
			sum := 0
			for _, i := range t.Factors {
				sum += weights[i]
			}
			highest = max(highest, sum)
		}
		return highest
	}
	for raised := true; raised; {
		raised = false
		for i, f := range m.Factors {
			needed := degree(f.Drift...)
			for _, j := range m.Jumps {
				for _, t := range j.Sizes[i] {
					needed = max(needed, degree(j.Intensity...)+degree(t.Term))
				}
			}
			if weights[i] == 0 || needed <= weights[i] {
				continue
			}
			if needed > mostWeight {
				return true
			}
			weights[i] = needed
			raised = true
		}
	}
	return false
}

// ruleOutExplosion moves the walls toward infinity until next to no path ends at one.
func (r *refinement) ruleOutExplosion() error {
	p := r.problems[0]
	if !p.system.explosive {
		return nil
	}
	negligible := max(r.goal.Tolerance/100, attainable[len(p.system.random)], 1e-12)
	l, before := r.layout, math.Inf(1)
	for range mostTrials {
		d, err := newDiscrete(p, l, r.cellsAt(0))
		if err != nil {
			return err
		}
		chance, err := d.chanceAtWalls(4 * firstMultiple)
		if err != nil || chance <= negligible {
			return err
		}
		if !(chance < 0.9*before) {
			break
		}
		before = chance
		for k := range p.system.random {
			for side := range outward {
				if d.facesInfinity(k, side) {
					l = l.widened(k, side, 1)
				}
			}
		}
	}
	return errExplodes
}

// facesInfinity reports whether the factor of an axis has no bound on one side.
func (d *discrete) facesInfinity(k, side int) bool {
	f := &d.system.factors[d.system.random[k]]
	return !ball.Finite(f.edges[side]) && !(f.logarithmic && side == 0)
}

// chanceAtWalls returns about the probability of being next to a wall toward infinity at the last date.
func (d *discrete) chanceAtWalls(multiple int) (float64, error) {
	u := make([]float64, d.size)
	for node := range u {
		for k, l := range d.lines {
			if side := l.endNear(d.indexOn(k, node)); side >= 0 && d.facesInfinity(k, side) {
				u[node] = 1
			}
		}
	}
	s := newStepper(d.field, d.landings, nil)
	for date := range slices.Backward(d.dates) {
		if err := d.retreat(s, u, date, multiple); err != nil {
			return 0, err
		}
	}
	return math.Abs(d.interpolate(u, d.origin)), nil
}
