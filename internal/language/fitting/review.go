package fitting

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/polyjump/polyjump/calibrate"
	"github.com/polyjump/polyjump/internal/language/screen"
	"github.com/polyjump/polyjump/internal/support/parallel"
	"github.com/polyjump/polyjump/internal/support/progress"
)

// A Result is a fit, with what speaks against its quotes.
type Result struct {
	*calibrate.Result
	// Remarks has an entry for each date, unless the fit was interrupted.
	Remarks []Remarks
}

// Remarks are what `run` would warn of at the fitted values of a date.
type Remarks struct {
	Failing  []string // the names of the conditions that fail
	Warnings []string // of the model's quotes, each after its name
}

// A valuation is the model's own quotes at a fit, and their warnings, by date.
type valuation struct {
	of       *calibrate.Result
	quotes   [][]float64
	warnings [][]string
}

// value values the model itself wherever r has a quote. It remembers the last
// valuation, which at full order is a large part of a fit's cost.
func (s *search) value(ctx context.Context, r *calibrate.Result) (valuation, error) {
	if s.valued.of == r {
		return s.valued, nil
	}
	v := valuation{r, make([][]float64, len(r.Dates)), make([][]string, len(r.Dates))}
	parameters := values(r.Parameters)
	pricers := make([]*pricer, s.settings.Workers)
	err := parallel.Each(len(pricers), len(r.Dates), func(worker, d int) error {
		progress.Report(ctx, "pricing at full order", float64(d)/float64(len(r.Dates)))
		date := r.Dates[d]
		if date.Fitted == nil {
			return nil
		}
		if pricers[worker] == nil {
			pricers[worker] = s.model.newPricer()
		}
		p := calibrate.Point{Date: d, Parameters: parameters, States: values(date.States)}
		for _, q := range date.Fitted {
			p.Wanted = append(p.Wanted, !math.IsNaN(q))
		}
		v.quotes[d] = make([]float64, len(p.Wanted))
		err := pricers[worker].price(ctx, p, v.quotes[d])
		v.warnings[d] = slices.Clone(pricers[worker].warnings)
		return err
	})
	if err == nil {
		s.valued = v
	}
	return v, err
}

// review returns the remarks on each date of a fit.
func (s *search) review(ctx context.Context, r *calibrate.Result) ([]Remarks, error) {
	v, err := s.value(ctx, r)
	if err != nil {
		return nil, err
	}
	var fitted []int // the dates that have values
	for d, date := range r.Dates {
		if date.Fitted != nil {
			fitted = append(fitted, d)
		}
	}
	conditions := s.model.job.screen(r, fitted)
	remarks := make([]Remarks, len(r.Dates))
	return remarks, parallel.Each(s.settings.Workers, len(fitted), func(_, k int) error {
		remarks[fitted[k]] = Remarks{conditions.Failing(ctx, []int{k}), v.warnings[fitted[k]]}
		return ctx.Err()
	})
}

// screen returns the screen of the model's conditions on some dates of a fit.
func (j *Job) screen(r *calibrate.Result, dates []int) *screen.Screen {
	var inputs []screen.Input
	for i, in := range slices.Concat(j.Free, j.Latent) {
		byDate := make([]float64, len(dates))
		for k, d := range dates {
			byDate[k] = slices.Concat(r.Parameters, r.Dates[d].States)[i].Value
		}
		inputs = append(inputs, screen.Input{Input: in, Bounds: func(from, to int) (low, high *big.Rat) {
			return printed(slices.Min(byDate[from:to])), printed(slices.Max(byDate[from:to]))
		}})
	}
	return screen.New(j.Unit, []int{len(dates)}, inputs)
}

// printed returns the number that a fitted value is written as.
func printed(x float64) *big.Rat {
	r, _ := new(big.Rat).SetString(shortest(x)) // a fitted value is finite
	return r
}
