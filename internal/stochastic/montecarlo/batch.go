package montecarlo

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// A simulator simulates batches of paths of one model, for one goroutine.
type simulator struct {
	machine
	jumps   *jumpClocks
	state   [][]float64 // by factor, then path
	before  [][]float64 // the state at the start of a step that is redone
	held    [][]float64
	normals [][]float64
	random  randomNoise
	monitor *monitor // made on first use
}

// A noise gives the normal variates of a batch, for each pivot in the order of time.
type noise interface {
	next(dst []float64, pivot int)
}

// A randomNoise takes the variates from a stream for each pivot. If paired, each is
// made of the two that the same batch has on the halved grid.
type randomNoise struct {
	streams []stream
	paired  []bool // by pivot
	spare   []float64
}

func (r *randomNoise) next(dst []float64, pivot int) {
	r.streams[pivot].normals(dst)
	if r.paired[pivot] {
		r.streams[pivot].normals(r.spare)
		blend(dst, dst, r.spare, 1/math.Sqrt2, 1/math.Sqrt2, 0)
	}
}

// A mirroredNoise exchanges the variates of another, two by two.
type mirroredNoise struct {
	noise
	kept    [][]float64 // by pivot, the first of two
	waiting []bool
}

func (m *mirroredNoise) next(dst []float64, pivot int) {
	if m.waiting[pivot] {
		copy(dst, m.kept[pivot])
	} else {
		m.noise.next(m.kept[pivot], pivot)
		m.noise.next(dst, pivot)
	}
	m.waiting[pivot] = !m.waiting[pivot]
}

func newSimulator(m *sde.Model) *simulator {
	n := len(m.Factors)
	held := vectors(len(m.Formulas) + 1)
	return &simulator{
		jumps: newJumpClocks(m, held), held: held, state: vectors(n), before: vectors(n), normals: vectors(2 * n),
		random: randomNoise{streams: make([]stream, n), paired: make([]bool, n), spare: make([]float64, lanes)},
	}
}

// seed sets the clocks of the batch that random names, and returns its noise.
func (sim *simulator) seed(random stream, paired bool, all []arrivals) noise {
	sim.jumps.reset(random.branch(0), all)
	for i := range sim.random.streams {
		sim.random.streams[i] = random.branch(i + 1)
		sim.random.paired[i] = paired
	}
	return &sim.random
}

// simulate runs a batch whose clocks are set, and calls observe at each date.
func (sim *simulator) simulate(ctx context.Context, p *plan, z noise, observe func(date int) error) error {
	for i, f := range p.model.Factors {
		fill(sim.state[i], f.Initial)
	}
	if p.watch != nil {
		if sim.monitor == nil {
			sim.monitor = newMonitor(p.watch, sim)
		}
		if err := sim.monitor.lookAt(p.lookouts[0]); err != nil {
			return err
		}
	}
	for k := range p.runs {
		if err := sim.takeLeg(ctx, p, k, z); err != nil {
			return err
		}
		for i := 0; p.mayExplode && i < len(sim.state); i++ {
			if err := sim.checkFinite(p, i, k); err != nil {
				return err
			}
		}
		if err := observe(k); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// takeLeg takes the state to the date with an index, from the one before.
func (sim *simulator) takeLeg(ctx context.Context, p *plan, k int, z noise) error {
	if p.watch != nil {
		return sim.monitor.takeLeg(ctx, p, k, z)
	}
	for _, r := range p.runs[k] {
		sim.hold(r.held)
		if err := sim.takeRun(ctx, p.scheme, r, r.count, z); err != nil {
			return err
		}
	}
	if len(p.runs[k]) > 0 {
		sim.shock(p.release, z)
	}
	return nil
}

func (sim *simulator) hold(values []float64) {
	for j, value := range values {
		fill(sim.held[j], value)
	}
}

// takeRun takes a number of the steps of a run.
func (sim *simulator) takeRun(ctx context.Context, s *scheme, r run, count int, z noise) error {
	if r.redone {
		return sim.takeEdgeSteps(ctx, s, r.step, count, z)
	}
	return sim.takeSteps(ctx, s, r.step, count, z)
}

// takeSteps takes a number of equal steps.
func (sim *simulator) takeSteps(ctx context.Context, s *scheme, st *step, count int, z noise) error {
	drift := st.half
	for range count {
		if err := ctx.Err(); err != nil {
			return err
		}
		sim.update(drift)
		drift = st.whole
		for _, stage := range st.middle {
			if stage.program != nil {
				sim.shock(stage, z)
			} else if err := sim.jumps.advance(ctx, s, sim.state, stage.duration); err != nil {
				return err
			}
		}
	}
	sim.update(st.half)
	return nil
}

// takeEdgeSteps takes steps, and redoes each near the edges.
func (sim *simulator) takeEdgeSteps(ctx context.Context, s *scheme, st *step, count int, z noise) error {
	for range count {
		for i, x := range sim.state {
			copy(sim.before[i], x)
			clear(sim.jumps.jumped[i])
		}
		if err := sim.takeSteps(ctx, s, st, 1, z); err != nil {
			return err
		}
		sim.update(st.edges)
	}
	return nil
}

// shock draws the variates of a stage, and runs its program.
func (sim *simulator) shock(s stage, z noise) {
	for k, pivot := range s.pivots {
		z.next(sim.normals[k], pivot)
	}
	sim.update(s.program)
}

func (sim *simulator) update(p *program) { sim.run(p, lanes, sim.variable, sim.state) }

func (sim *simulator) variable(v variable) []float64 {
	switch v.op {
	case opNormal:
		return sim.normals[v.index]
	case opHeld:
		return sim.held[v.index]
	case opBefore:
		return sim.before[v.index]
	case opJumped:
		return sim.jumps.jumped[v.index]
	}
	return sim.state[v.index]
}

// read copies a factor to dst, moved off any open end of its state space.
func (sim *simulator) read(dst []float64, p *plan, factor, date int) error {
	if err := sim.checkFinite(p, factor, date); err != nil {
		return err
	}
	lo, hi := extremes(p.model.Factors[factor])
	clamp(dst, sim.state[factor], lo, hi)
	return nil
}

func (sim *simulator) checkFinite(p *plan, factor, date int) error {
	if finite(sim.state[factor]...) {
		return nil
	}
	cause := ""
	if p.mayExplode {
		cause = ": the model explodes, or leaves the states at which its coefficients are defined"
	}
	return fmt.Errorf("%s is no longer a finite number at the date %g on a simulated path%s", p.model.Factors[factor].Name, p.dates[date], cause)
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
