package main

//go:generate go run . -o ../synthetic-month.csv

import (
	"context"
	"flag"
	"fmt"
	"io/fs"
	"log"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/polyjump/polyjump/dsl"
	"github.com/polyjump/polyjump/examples"
	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/simulate"
)

// truth holds the values that a fit should find.
var truth = map[string]float64{"kappa1D": 0.02, "kappa1I": 0.15, "gamma": 0.048, "sigmaD": 0.1, "sigmaI": 0.3, "rho": 0.8}

const (
	month        = 20 // weekdays
	defaultNoise = 0.001
)

func main() {
	dates := flag.Int("dates", month, "number of dates")
	noise := flag.Float64("noise", defaultNoise, "standard deviation of a quote's relative error")
	output := flag.String("o", "synthetic-month.csv", "the file to write")
	flag.Parse()
	table, err := quotes(context.Background(), *dates, *noise)
	if err == nil {
		err = os.WriteFile(*output, []byte(table), 0o666)
	}
	if err != nil {
		log.Fatal(err)
	}
}

// trueModel returns the example with the true parameters in place of its own.
func trueModel(ctx context.Context) (*dsl.Model, error) {
	const name = "synthetic-month.pj"
	text, err := fs.ReadFile(examples.Models(), name)
	if err != nil {
		return nil, err
	}
	var o dsl.Options
	for param, value := range truth {
		o.Set = append(o.Set, dsl.Set(param, value))
	}
	return dsl.Compile(ctx, name, text, o)
}

// states returns the factors on so many dates.
func states(ctx context.Context, m *dsl.Model, dates int) (rows [][]float64, err error) {
	s := simulate.Settings{Paths: dates/month + 1, Steps: 252}
	for day := range month {
		s.Dates = append(s.Dates, float64(day)/252)
	}
	err = simulate.Paths(ctx, m.Process(), s, func(_ int, values [][]float64) error {
		for _, row := range values {
			if len(rows) < dates {
				rows = append(rows, slices.Clone(row))
			}
		}
		return nil
	})
	return rows, err
}

// quotes returns the table as CSV.
func quotes(ctx context.Context, dates int, noise float64) (string, error) {
	m, err := trueModel(ctx)
	if err != nil {
		return "", err
	}
	rows, err := states(ctx, m, dates)
	if err != nil {
		return "", err
	}
	var (
		b  strings.Builder
		ev expr.Evaluator
	)
	random := rand.New(rand.NewPCG(1, 2))
	day := time.Date(2015, time.March, 2, 0, 0, 0, 0, time.UTC)
	b.WriteString("date," + strings.Join(m.Results(), ",") + "\n")
	for _, state := range rows {
		for i, name := range m.Factors() {
			initial, err := m.Param(name)
			if err == nil {
				err = ev.Set(initial, state[i])
			}
			if err != nil {
				return "", err
			}
		}
		b.WriteString(day.Format(time.DateOnly))
		for _, name := range m.Results() {
			x, _ := m.Result(name) // the name is the model's own
			r, err := ev.Eval(ctx, x)
			if err != nil {
				return "", m.Locate(err)
			}
			value, _ := r.Float64()
			fmt.Fprintf(&b, ",%.8g", value*(1+noise*random.NormFloat64()))
		}
		b.WriteString("\n")
		day = day.AddDate(0, 0, 1)
		if day.Weekday() == time.Saturday {
			day = day.AddDate(0, 0, 2)
		}
	}
	return b.String(), nil
}
