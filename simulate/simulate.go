package simulate

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/eval"
	"github.com/polyjump/polyjump/internal/stochastic/expect"
	"github.com/polyjump/polyjump/internal/stochastic/model"
	"github.com/polyjump/polyjump/internal/stochastic/montecarlo"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/stochastic/smalljump"
	"github.com/polyjump/polyjump/process"
)

// Settings say which paths to draw.
type Settings struct {
	// Dates are those at which the factors are reported, in increasing order.
	Dates []float64
	Paths int
	// Steps is the least number of time steps a year; zero means 52.
	Steps int
	Seed  uint64
}

// Paths simulates a process at its parameters' own values and calls visit with
// each path in turn. values[k][i] is declared factor i at date k, and is
// overwritten after the call. An error from visit ends the simulation.
func Paths(ctx context.Context, p *process.Process, s Settings, visit func(path int, values [][]float64) error) error {
	if p == nil || expect.Operator(*p).Model() == nil || s.Paths <= 0 {
		return errors.New("a simulation needs a process and at least one path")
	}
	if visit == nil {
		return errors.New("a simulation needs a function to visit its paths")
	}
	m := expect.Operator(*p).Model()
	point := new(eval.Program).Point(ctx)
	bound, err := inNumbers(ctx, m, point)
	if err != nil {
		return err
	}
	if n := len(s.Dates); n > 0 && s.Dates[n-1] > 0 {
		// The date may have been rounded up from the very last one at which the model exists.
		last := new(big.Rat).SetFloat64(math.Nextafter(s.Dates[n-1], 0))
		if _, err := point.Enclose(ctx, m.Until(dag.Const(last)), dag.Goal{}); err != nil {
			return err
		}
	}
	bound, err = smalljump.Finite(ctx, bound, s.Dates, s.Paths)
	if err != nil {
		return err
	}
	declared := 0
	for declared < len(m.Factors) && m.Factors[declared].Clock == nil {
		declared++
	}
	prices, err := pricesOf(ctx, m, point)
	if err != nil {
		return err
	}
	rows := make([][]float64, len(s.Dates))
	settings := montecarlo.Settings{Paths: s.Paths, Steps: s.Steps, Seed: s.Seed}
	return montecarlo.Paths(ctx, bound, s.Dates, settings, func(path int, values [][]float64) error {
		for k := range rows {
			rows[k] = values[k][:declared]
			for _, s := range prices {
				rows[k][s.factor] = s.initial * math.Exp(rows[k][s.factor]-bound.Factors[s.factor].Initial)
			}
		}
		return visit(path, rows)
	})
}

// inNumbers returns all the factors of a model at a point.
func inNumbers(ctx context.Context, m *model.Model, at dag.Point) (*sde.Model, error) {
	all := make([]int, len(m.Factors))
	for i := range all {
		all[i] = i
	}
	binder, err := sde.NewBinder(m, all)
	if err != nil {
		return nil, fmt.Errorf("cannot simulate: %w", err)
	}
	if _, err := at.Enclose(ctx, m.Valid(dag.Int(0)), dag.Goal{}); err != nil {
		return nil, err
	}
	return binder.Bind(ctx, at)
}

// A price is a factor that is simulated as its logarithm.
type price struct {
	factor  int
	initial float64
}

// pricesOf returns the prices of a model at a point.
func pricesOf(ctx context.Context, m *model.Model, at dag.Point) (prices []price, err error) {
	for i, f := range m.Factors {
		if f.Price == nil {
			continue
		}
		var initial sde.Constants
		initial.Add(dag.Param(f.Price))
		numbers, err := initial.Bind(ctx, at)
		if err != nil {
			return nil, err
		}
		prices = append(prices, price{i, numbers[0]})
	}
	return prices, nil
}
