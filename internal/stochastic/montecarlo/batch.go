package montecarlo

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime"
)

// A walker simulates batches of paths of one model, for one goroutine.
type walker struct {
	machine
	jumper  *jumper
	state   [][]float64 // by factor, then path
	normals [][]float64
	spare   []float64
	streams []stream // by pivot
}

func newWalker(m *Model) *walker {
	n := len(m.Factors)
	return &walker{
		jumper: newJumper(m), state: vectors(n), normals: vectors(2 * n),
		spare: make([]float64, lanes), streams: make([]stream, n),
	}
}

// walk simulates the batch that random names, and calls observe at each date.
// If paired, each Brownian increment is the sum of the two that the same batch
// has on the halved grid.
func (w *walker) walk(ctx context.Context, r *route, random stream, paired bool, observe func(date int) error) error {
	for i, f := range r.model.Factors {
		fill(w.state[i], f.Initial)
		w.streams[i] = random.branch(i + 1)
	}
	w.jumper.wind(random.branch(0))
	for k, leg := range r.legs {
		for _, span := range leg {
			if err := w.cross(ctx, r.scheme, r.programs[rounded(span.h)], span.count, paired); err != nil {
				return err
			}
		}
		if err := observe(k); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// cross takes a number of equal steps.
func (w *walker) cross(ctx context.Context, s *scheme, st *step, count int, paired bool) error {
	drift := st.half
	for range count {
		if err := ctx.Err(); err != nil {
			return err
		}
		w.update(drift)
		drift = st.whole
		for _, stage := range st.middle {
			if stage.program != nil {
				w.draw(stage.pivots, paired)
				w.update(stage.program)
			} else if err := w.jumper.advance(ctx, s, w.state, stage.duration); err != nil {
				return err
			}
		}
	}
	w.update(st.half)
	return nil
}

func (w *walker) draw(pivots []int, paired bool) {
	for k, pivot := range pivots {
		z := w.normals[k]
		w.streams[pivot].normals(z)
		if paired {
			w.streams[pivot].normals(w.spare)
			blend(z, z, w.spare, 1/math.Sqrt2, 1/math.Sqrt2, 0)
		}
	}
}

func (w *walker) update(p *program) {
	w.run(p, lanes, func(v variable) []float64 {
		if v.op == opNormal {
			return w.normals[v.index]
		}
		return w.state[v.index]
	}, w.state)
}

// read copies a factor to dst, moved off any open end of its state space.
func (w *walker) read(dst []float64, r *route, factor, date int) error {
	if !finite(w.state[factor]...) {
		return fmt.Errorf("%s is no longer a finite number at the date %g on a simulated path", r.model.name(factor), r.dates[date])
	}
	lo, hi := r.model.Factors[factor].extremes()
	clamp(dst, w.state[factor], lo, hi)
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
