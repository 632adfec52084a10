package montecarlo

import (
	"context"
	"slices"
)

// A tracer simulates the parts of an integrand on given draws, for one goroutine.
type tracer struct {
	*integrand
	machine
	simulators []*simulator // by part
	observed   [][]float64  // by slot and path, on the last batch that was traced
	noise      lineNoise
	halving    []*halvingNoise // by part, if its coarse paths get middles
	level      int             // of the draws
	arrivals   []arrivals
	random     stream  // of the jumps, where the arrivals leave them open
	work       float64 // nanoseconds for each path, as counted so far
	spare      []float64
}

func newTracer(f *integrand) *tracer {
	t := &tracer{integrand: f, spare: make([]float64, lanes)}
	slots := 0
	for _, p := range f.parts {
		t.simulators = append(t.simulators, newSimulator(p.scheme.model))
		if p.scheme.watch.halves() {
			t.halving = append(t.halving, newHalvingNoise(&t.noise, p.perStep))
		}
		slots = max(slots, len(p.slots))
	}
	t.observed = vectors(slots)
	t.noise.slot = make([]int, len(f.motions))
	t.noise.stride = make([]int, len(f.motions))
	return t
}

// setLevel makes room for the draws of a level, and returns their slots.
func (t *tracer) setLevel(level int, axis []float64) [][]float64 {
	t.level = level
	t.noise.axis = axis
	if missing := t.slot(t.draws, level) - len(t.noise.z); missing > 0 {
		t.noise.z = slices.Concat(t.noise.z, vectors(missing))
	}
	return t.noise.z[:t.slot(t.draws, level)]
}

// mirror exchanges the two draws of each step that the level has halved. The path on
// the level before stays as it is.
func (t *tracer) mirror() {
	z := t.noise.z
	for slot := t.fixed; slot < t.slot(t.draws, t.level); slot += 2 {
		z[slot], z[slot+1] = z[slot+1], z[slot]
	}
}

// isHalving reports whether the coarse paths of all parts get middles.
func (t *tracer) isHalving() bool { return len(t.halving) == len(t.parts) }

// trace simulates a part on the grid of a level, which is at most that of the draws.
// Each path is moved along the axis by its entry of at.
func (t *tracer) trace(ctx context.Context, k, level int, at []float64) error {
	p, sim := t.parts[k], t.simulators[k]
	t.noise.t = at
	var z noise = &t.noise
	halvings := t.level - level
	if halvings > 0 && t.isHalving() {
		z = t.halving[k]
		halvings--
		t.work += p.plans[level].watchWork()
	}
	for pivot, m := range t.motions {
		t.noise.slot[pivot] = t.slot(m.first, t.level)
		t.noise.stride[pivot] = max(1, m.perStep/max(1, p.perStep[pivot])<<halvings)
	}
	sim.jumps.reset(t.random, t.arrivals)
	err := sim.simulate(ctx, p.plans[level], z, func(date int) error {
		for _, v := range p.due[date] {
			lo, hi := extremes(p.scheme.model.Factors[v.index])
			clamp(t.observed[p.slots[v]], sim.state[v.index], lo, hi)
		}
		return nil
	})
	t.work += p.plans[level].work + 2*float64(len(p.slots)) + sim.jumps.work/lanes
	return err
}

// evaluate runs a program on the paths of a part that were just traced.
func (t *tracer) evaluate(k int, p *program, results [][]float64) {
	slots := t.parts[k].slots
	t.run(p, lanes, func(v variable) []float64 { return t.observed[slots[v]] }, results)
	t.work += p.work()
}
