package montecarlo

import (
	"context"
	"fmt"
	"math"

	"github.com/polyjump/polyjump/internal/stochastic/mark"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// jumpLimit bounds the jumps of one path in one step.
const jumpLimit = 20_000

// jumps holds the compiled jump sources of a model.
type jumps struct {
	intensities *program
	afterJump   []*program // for each source, the state after a jump
	moves       []bool     // whether each factor can jump
}

func newJumps(m *sde.Model) jumps {
	x := variablesAt(m, stateOf(m))
	j := jumps{moves: make([]bool, len(m.Factors))}
	var intensities []*Expr
	for _, source := range m.Jumps {
		intensities = append(intensities, Max(polyAt(source.Intensity, x), Const(0)))
		after := make([]*Expr, len(m.Factors))
		for i, size := range source.Sizes {
			if len(size) > 0 {
				after[i] = confine(m.Factors[i], Add(x[i], sizeAt(size, x)))
				j.moves[i] = true
			}
		}
		j.afterJump = append(j.afterJump, compile(after))
	}
	j.intensities = compile(intensities)
	return j
}

// jumpClocks makes the jumps of a batch.
//
// A counting process is a Poisson process of rate 1 whose time is the integral
// of the intensity. So each source on each path has a clock, an exponential
// variate that runs down at the source's intensity, and jumps when that reaches
// zero. See Anderson, "A modified next reaction method for simulating chemical
// systems with time dependent propensities and delays", Journal of Chemical
// Physics 127 (2007). The k-th clock and the k-th marks depend on nothing but the
// path and the source, so nearby models and grids share them.
type jumpClocks struct {
	machine
	held    [][]float64     // the values that the present step holds
	clocks  [][]float64     // by source, then path
	streams [][lanes]stream // likewise

	arrivals []arrivals
	made     [][lanes]int     // the jumps so far, by source and path
	before   [][lanes]float64 // what is left of the horizon when the clock runs out
	jumped   [][]float64      // by factor and path: 1 after a jump, until it is cleared
	work     float64          // on the jumps of the batch
	// exposure, unless nil, gathers the mean integral of each intensity.
	exposure []float64
	// landed, unless nil, is told of the paths that have just jumped.
	landed func(paths []int)

	draws                  stream // of one mark at one jump
	rates, gathered, marks [][]float64
	left                   [lanes]float64 // the time that each path has left
	active                 []int          // the paths that may yet jump
	jumping                [][]int        // by source, the paths that jump next
}

func newJumpClocks(m *sde.Model, held [][]float64) *jumpClocks {
	n := len(m.Jumps)
	return &jumpClocks{
		held: held, clocks: vectors(n), streams: make([][lanes]stream, n), jumping: make([][]int, n),
		made: make([][lanes]int, n), before: make([][lanes]float64, n), jumped: vectors(len(m.Factors)),
		rates: vectors(n), gathered: vectors(len(m.Factors)), marks: vectors(len(m.Marks)),
	}
}

// reset sets the clocks for a new batch.
func (j *jumpClocks) reset(random stream, all []arrivals) {
	j.arrivals = all
	j.work = 0
	for s := range j.streams {
		for p := range lanes {
			j.streams[s][p] = random.branch(s*lanes + p)
			j.made[s][p] = 0
			j.before[s][p] = all[s].horizon
			j.setClock(s, p)
		}
	}
}

// setClock draws the wait for the next jump of a source on a path. If n arrivals are
// still to come before the horizon, that is the least of n uniform variates.
func (j *jumpClocks) setClock(source, p int) {
	a, made, before := &j.arrivals[source], j.made[source][p], &j.before[source][p]
	u := j.streams[source][p].Uniform()
	if made < len(a.waits) {
		u = a.waits[made][p]
	}
	if a.counts == nil || made >= a.counts[p] {
		j.clocks[source][p] = *before - math.Log(u)
		*before = 0
		return
	}
	j.clocks[source][p] = -*before * math.Expm1(math.Log(u)/float64(a.counts[p]-made))
	*before -= j.clocks[source][p]
}

// advance lets the jumps alone act on the state for a time h. The intensities
// are then constant between jumps, so this is exact, however many there are.
func (j *jumpClocks) advance(ctx context.Context, s *scheme, state [][]float64, h float64) error {
	// On most paths no clock runs out.
	j.run(s.jumps.intensities, lanes, func(v variable) []float64 {
		if v.op == opHeld {
			return j.held[v.index]
		}
		return state[v.index]
	}, j.rates)
	for source := range j.exposure {
		j.exposure[source] += h * mean(j.rates[source])
	}
	fill(j.left[:], 0)
	j.active = j.active[:0]
	for source, clocks := range j.clocks {
		for p, rate := range j.rates[source][:lanes] {
			if clocks[p] <= rate*h && j.left[p] == 0 {
				j.left[p] = h
				j.active = append(j.active, p)
			}
		}
	}
	for source, clocks := range j.clocks {
		for p, rate := range j.rates[source][:lanes] {
			clocks[p] -= rate * (h - j.left[p])
		}
	}

	for round := 1; len(j.active) > 0; round++ {
		if round > jumpLimit {
			return fmt.Errorf("a path exceeds the limit of %d jumps in one step: an intensity is huge, or explodes", jumpLimit)
		}
		if round%64 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		j.run(s.jumps.intensities, len(j.active), func(v variable) []float64 { return j.gather(v, state, j.active) }, j.rates)
		j.runClocks()
		j.active = j.active[:0]
		for source, paths := range j.jumping {
			if len(paths) > 0 {
				j.jump(s, source, state, paths)
				if j.landed != nil {
					j.landed(paths)
				}
				j.active = append(j.active, paths...)
				j.jumping[source] = paths[:0]
			}
		}
	}
	return nil
}

// runClocks runs the clocks of each active path until one runs out or the time is up.
func (j *jumpClocks) runClocks() {
	for k, p := range j.active {
		first, wait := -1, j.left[p]
		for source, clocks := range j.clocks {
			if t := clocks[p] / j.rates[source][k]; t <= wait {
				first, wait = source, t
			}
		}
		for source, clocks := range j.clocks {
			clocks[p] = max(0, clocks[p]-j.rates[source][k]*wait)
		}
		j.left[p] -= wait
		if first >= 0 {
			j.jumping[first] = append(j.jumping[first], p)
		}
	}
}

// jump makes a source jump on some paths, and sets its clocks again.
func (j *jumpClocks) jump(s *scheme, source int, state [][]float64, paths []int) {
	after := s.jumps.afterJump[source]
	given := j.arrivals[source].marks
	j.work += jumpWork * float64(len(paths))
	for k, p := range paths {
		made := j.made[source][p]
		j.made[source][p]++
		j.setClock(source, p)
		for _, v := range after.inputs {
			switch {
			case v.op != opMark:
			case made < len(given) && given[made][v.index] != nil:
				j.marks[v.index][k] = s.model.Marks[v.index].Quantile(given[made][v.index][p])
				j.work += mark.QuantileNanoseconds(s.model.Marks[v.index])
			default:
				j.draws = j.streams[source][p].branch(v.index)
				j.marks[v.index][k] = s.model.Marks[v.index].Draw(&j.draws)
			}
		}
	}
	j.run(after, len(paths), func(v variable) []float64 { return j.gather(v, state, paths) }, j.gathered)
	for i, register := range after.outputs {
		for k := 0; register >= 0 && k < len(paths); k++ {
			state[i][paths[k]] = j.gathered[i][k]
			j.jumped[i][paths[k]] = 1
		}
	}
}

// gather returns a mark, a held value, or a factor on some paths, packed together.
func (j *jumpClocks) gather(v variable, state [][]float64, paths []int) []float64 {
	switch v.op {
	case opMark:
		return j.marks[v.index]
	case opHeld:
		return j.held[v.index]
	}
	for k, p := range paths {
		j.gathered[v.index][k] = state[v.index][p]
	}
	return j.gathered[v.index]
}
