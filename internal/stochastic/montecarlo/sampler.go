package montecarlo

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A sampler computes an experiment's payoff and controls, for one goroutine.
type sampler struct {
	*experiment
	machine
	walkers       []*walker
	observed      [][][]float64 // by term, slot and path
	part, columns [][]float64   // the payoff and the controls: of a term, and summed
	residuals     []float64
}

func newSampler(e *experiment) *sampler {
	n := 1 + len(e.controlSizes)
	w := &sampler{experiment: e, part: vectors(n), columns: vectors(n), residuals: make([]float64, lanes)}
	for _, t := range e.terms {
		w.walkers = append(w.walkers, newWalker(t.route.model))
		w.observed = append(w.observed, vectors(len(t.slots)))
	}
	return w
}

// A mode is a way to simulate a batch.
type mode int

const (
	plain  mode = iota
	halved      // with each step cut in two
	paired      // with whole steps, but the Brownian motions of halved
)

// sample returns the payoff and the controls on the paths of a batch. They are
// valid until the next call.
func (w *sampler) sample(ctx context.Context, batch int, m mode) ([][]float64, error) {
	random, n := w.settings.batch(batch)
	for k, t := range w.terms {
		r := t.route
		if m == halved {
			r = t.fine
		}
		err := w.walkers[k].walk(ctx, r, random, m == paired, func(date int) error {
			for _, v := range t.due[date] {
				if err := w.walkers[k].read(w.observed[k][t.slots[v]], r, v.index, date); err != nil {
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
func (w *sampler) evaluate(n int) [][]float64 {
	for j := range w.columns {
		w.columns[j] = w.columns[j][:n]
		clear(w.columns[j])
	}
	for k, t := range w.terms {
		w.run(t.payoff, n, func(v variable) []float64 { return w.observed[k][t.slots[v]] }, w.part)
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

// hiddenReach returns the size of the residuals that the sample may have missed
// altogether, such as the payoff of an option that no path exercised. It spreads
// one batch of paths away from their mean until a good many residuals change,
// and returns the median change.
func (w *sampler) hiddenReach(ctx context.Context, fit *regression) (float64, error) {
	if _, err := w.sample(ctx, 0, plain); err != nil {
		return 0, err
	}
	// Walkers fill all lanes, also when fewer paths count.
	usual := median(slices.Clone(fit.residuals(w.residuals, w.evaluate(lanes))))
	var changes []float64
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
	case fit.constant && slices.ContainsFunc(w.terms, func(t term) bool { return len(t.route.model.Jumps) > 0 }):
		// A rare jump could do anything. Guess the size of the payoff, or that
		// of a probability.
		return max(1, fit.size), nil
	}
	return 0, nil
}

// spread moves the observed values away from their means, within the state space.
func (w *sampler) spread(by float64) {
	for k, t := range w.terms {
		for slot, v := range t.payoff.inputs {
			x := w.observed[k][slot]
			lo, hi := t.route.model.Factors[v.index].extremes()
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
