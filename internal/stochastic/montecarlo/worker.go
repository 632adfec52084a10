package montecarlo

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A worker computes an experiment's payoff and controls, for one goroutine.
type worker struct {
	*experiment
	machine
	simulators    []*simulator
	observed      [][][]float64 // by term, slot and path
	part, columns [][]float64   // the payoff and the controls: of a term, and summed
	residuals     []float64
	arrivals      []arrivals
	weights       [][]float64 // by term and path
}

func newWorker(e *experiment) *worker {
	n := 1 + len(e.controlSizes)
	w := &worker{experiment: e, part: vectors(n), columns: vectors(n), residuals: make([]float64, lanes)}
	w.arrivals = e.counts.newArrivals()
	w.weights = vectors(len(e.terms))
	for _, t := range e.terms {
		w.simulators = append(w.simulators, newSimulator(t.plan.model))
		w.observed = append(w.observed, vectors(len(t.slots)))
	}
	return w
}

// A mode is a way to simulate a batch.
type mode int

const (
	plain    mode = iota
	halved        // with each step cut in two
	paired        // with whole steps, but the Brownian motions of halved
	mirrored      // as halved, but with the draws of the two halves exchanged
)

// sample returns the payoff and the controls on the paths of a batch. They are
// valid until the next call.
func (w *worker) sample(ctx context.Context, batch int, m mode) ([][]float64, error) {
	random, n := w.settings.batch(batch)
	w.counts.drawFrom(random.branch(-1), w.arrivals, w.weights[0])
	for k, t := range w.terms {
		p := t.plan
		if m == halved {
			p = t.fine
		}
		w.counts.adopt(k, w.arrivals, w.weights[k])
		z := w.simulators[k].seed(random, m == paired, w.arrivals)
		if m == paired && p.watch.halves() {
			z = newHalvingNoise(w.simulators[k].seed(random, false, w.arrivals), p.drawsPerStep())
		}
		err := w.simulators[k].simulate(ctx, p, z, func(date int) error {
			for _, v := range t.due[date] {
				if err := w.simulators[k].read(w.observed[k][t.slots[v]], p, v.index, date); err != nil {
					return err
				}
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	w.report(ctx)
	columns := w.evaluate(n)
	for _, y := range columns[0] {
		if !finite(y) {
			return nil, fmt.Errorf("the payoff is %g on a simulated path", y)
		}
	}
	return columns, nil
}

// evaluate returns the payoff and the controls on the first n observed paths.
func (w *worker) evaluate(n int) [][]float64 {
	for j := range w.columns {
		w.columns[j] = w.columns[j][:n]
		clear(w.columns[j])
	}
	for k, t := range w.terms {
		w.run(t.payoff, n, func(v variable) []float64 { return w.observed[k][t.slots[v]] }, w.part)
		if w.counts.any() {
			for _, part := range w.part {
				multiply(part, part, w.weights[k])
			}
			affine(w.part[len(w.part)-1], w.weights[k], t.weight, -t.weight)
		}
		for j, column := range w.columns {
			floats.Add(column, w.part[j][:n])
		}
	}
	return w.columns
}

const (
	// fewPaths is the effective number of paths below which a variance is not trusted.
	fewPaths = 30
	// noiseFloor is the relative size below which a residual may be rounding.
	noiseFloor = 1e-9
)

// unseenSize returns the size of the residuals that the sample may have missed
// altogether, such as the payoff of an option that no path exercised. It spreads
// one batch of paths away from their mean until a good many residuals change,
// and returns the median change.
func (w *worker) unseenSize(ctx context.Context, fit *regression) (float64, error) {
	if _, err := w.sample(ctx, 0, plain); err != nil {
		return 0, err
	}
	// Simulators fill all lanes, also when fewer paths count.
	usual := median(slices.Clone(fit.residuals(w.residuals, w.evaluate(lanes))))
	var changes []float64
	constant := w.isConstant()
	for range 24 { // up to 200 times as far
		w.spread(1.25)
		changes = changes[:0]
		for _, r := range fit.residuals(w.residuals, w.evaluate(lanes)) {
			if change := fit.unit * math.Abs(r-usual); finite(change) && change > 1e3*noiseFloor*fit.size {
				changes = append(changes, change)
			}
		}
		if len(changes) >= lanes/16 {
			break
		}
	}
	switch {
	case len(changes) > 0:
		return median(changes), nil
	case constant:
		// A narrow or remote event could pay anything. Guess the size of the payoff,
		// or that of a probability.
		return max(1, fit.size), nil
	}
	return 0, nil
}

// remoteSize returns the largest residual on one batch of paths that are twice as far
// from their mean as they were drawn. That is about as far as any sample reaches, so it
// shows a large payment that the sample has narrowly missed.
func (w *worker) remoteSize(ctx context.Context, fit *regression) (size float64, err error) {
	if _, err := w.sample(ctx, 0, plain); err != nil {
		return 0, err
	}
	w.spread(2)
	for _, r := range fit.residuals(w.residuals, w.evaluate(lanes)) {
		if finite(r) {
			size = max(size, fit.unit*math.Abs(r))
		}
	}
	return size, nil
}

// isConstant reports whether the first term pays the same on all the observed paths.
func (w *worker) isConstant() bool {
	t := w.terms[0]
	w.run(t.payoff, lanes, func(v variable) []float64 { return w.observed[0][t.slots[v]] }, w.part)
	return floats.Min(w.part[0]) == floats.Max(w.part[0])
}

// spread moves the observed values away from their means, within the state space.
func (w *worker) spread(by float64) {
	for k, t := range w.terms {
		for slot, v := range t.payoff.inputs {
			x := w.observed[k][slot]
			lo, hi := extremes(t.plan.model.Factors[v.index])
			affine(x, x, by, (1-by)*floats.Sum(x)/lanes)
			clamp(x, x, lo, hi)
		}
	}
}

// median sorts x and returns its middle entry.
func median(x []float64) float64 {
	slices.Sort(x)
	return x[len(x)/2]
}
