package montecarlo

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime"
)

// A simulator simulates batches of paths of one model, for one goroutine.
type simulator struct {
	machine
	jumps   *jumpClocks
	state   [][]float64 // by factor, then path
	normals [][]float64
	spare   []float64
	streams []stream // by pivot
}

func newSimulator(m *Model) *simulator {
	n := len(m.Factors)
	return &simulator{
		jumps: newJumpClocks(m), state: vectors(n), normals: vectors(2 * n),
		spare: make([]float64, lanes), streams: make([]stream, n),
	}
}

// simulate runs the batch that random names, and calls observe at each date.
// If paired, each Brownian increment is the sum of the two that the same batch
// has on the halved grid.
func (sim *simulator) simulate(ctx context.Context, p *plan, random stream, paired bool, observe func(date int) error) error {
	for i, f := range p.model.Factors {
		fill(sim.state[i], f.Initial)
		sim.streams[i] = random.branch(i + 1)
	}
	sim.jumps.reset(random.branch(0))
	for k, leg := range p.legs {
		for _, span := range leg {
			if err := sim.takeSteps(ctx, p.scheme, p.programs[rounded(span.h)], span.count, paired); err != nil {
				return err
			}
		}
		if err := observe(k); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// takeSteps takes a number of equal steps.
func (sim *simulator) takeSteps(ctx context.Context, s *scheme, st *step, count int, paired bool) error {
	drift := st.half
	for range count {
		if err := ctx.Err(); err != nil {
			return err
		}
		sim.update(drift)
		drift = st.whole
		for _, stage := range st.middle {
			if stage.program != nil {
				sim.draw(stage.pivots, paired)
				sim.update(stage.program)
			} else if err := sim.jumps.advance(ctx, s, sim.state, stage.duration); err != nil {
				return err
			}
		}
	}
	sim.update(st.half)
	return nil
}

func (sim *simulator) draw(pivots []int, paired bool) {
	for k, pivot := range pivots {
		z := sim.normals[k]
		sim.streams[pivot].normals(z)
		if paired {
			sim.streams[pivot].normals(sim.spare)
			blend(z, z, sim.spare, 1/math.Sqrt2, 1/math.Sqrt2, 0)
		}
	}
}

func (sim *simulator) update(p *program) {
	sim.run(p, lanes, func(v variable) []float64 {
		if v.op == opNormal {
			return sim.normals[v.index]
		}
		return sim.state[v.index]
	}, sim.state)
}

// read copies a factor to dst, moved off any open end of its state space.
func (sim *simulator) read(dst []float64, p *plan, factor, date int) error {
	if !finite(sim.state[factor]...) {
		return fmt.Errorf("%s is no longer a finite number at the date %g on a simulated path", p.model.name(factor), p.dates[date])
	}
	lo, hi := p.model.Factors[factor].extremes()
	clamp(dst, sim.state[factor], lo, hi)
	return nil
}

// batches returns the number of batches that hold the paths.
func (s Settings) batches() int { return (s.Paths + lanes - 1) / lanes }

// batch returns the stream of a batch, and how many of its paths count.
func (s Settings) batch(b int) (stream, int) {
	return stream(s.Seed).branch(b), min(lanes, s.Paths-b*lanes)
}

// workers returns the number of goroutines to use.
func (s Settings) workers() int {
	cores := runtime.GOMAXPROCS(0)
	return min(cmp.Or(s.Jobs, cores), 4*cores, s.batches())
}
