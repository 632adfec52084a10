package montecarlo

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/support/parallel"
	"github.com/polyjump/polyjump/internal/support/progress"
)

const (
	task = "simulating"
	// valueLimit bounds the dated values kept of one path. Each takes 2 KiB in
	// each goroutine.
	valueLimit = 1 << 18
)

// Paths simulates the model and calls visit with each path in turn, where
// values[k][i] is factor i at dates[k]. The dates must be in order. values is
// overwritten after the call, so memory does not grow with the number of paths.
// A path does not depend on how many are asked for. An error from visit ends the
// simulation and is returned.
func Paths(ctx context.Context, m *sde.Model, dates []float64, s Settings, visit func(path int, values [][]float64) error) error {
	s, err := s.withDefaults()
	if err != nil {
		return err
	}
	scheme, err := newScheme(m, lastOf(dates), false)
	if err != nil {
		return err
	}
	n := len(m.Factors)
	switch {
	case !slices.IsSorted(dates):
		return errors.New("the dates are not in order")
	case len(dates)*n > valueLimit:
		return fmt.Errorf("%d factors at %d dates exceed the limit of %d values on a path", n, len(dates), valueLimit)
	}
	g, err := newGrid(scheme.withBreaks(dates), scheme.rate, scheme.sweeps, s)
	if err != nil {
		return err
	}
	if scheme.edges != nil {
		g.mindEdges(dates, edgeSteps)
	}
	p, err := newPlan(ctx, scheme, g)
	if err != nil {
		return err
	}

	chunk := min(s.workers(), 2*valueLimit/max(1, len(dates)*n))
	simulators, kept := make([]*simulator, chunk), make([][][]float64, chunk)
	for k := range chunk {
		simulators[k] = newSimulator(m)
		kept[k] = vectors(len(dates) * n)
	}
	values := make([][]float64, len(dates))
	for k := range values {
		values[k] = make([]float64, n)
	}
	for first := 0; first < s.batches(); first += chunk {
		count := min(chunk, s.batches()-first)
		err := parallel.Each(count, count, func(_, k int) error {
			random, _ := s.batch(first + k)
			z := simulators[k].seed(random, false, make([]arrivals, len(m.Jumps)))
			rest := kept[k]
			return simulators[k].simulate(ctx, p, z, func(date int) (err error) {
				if _, wanted := slices.BinarySearch(dates, g.dates[date]); !wanted {
					return nil // a break
				}
				for i := 0; i < n && err == nil; i++ {
					err = simulators[k].read(rest[i], p, i, date)
				}
				rest = rest[n:]
				return err
			})
		})
		if err != nil {
			return err
		}
		end := min(s.Paths, (first+count)*lanes)
		for path := first * lanes; path < end; path++ {
			for k, v := range kept[path/lanes-first] {
				values[k/n][k%n] = v[path%lanes]
			}
			if err := visit(path, values); err != nil {
				return err
			}
		}
		progress.Report(ctx, task, float64(end)/float64(s.Paths))
	}
	return nil
}
