package calibrate

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

// A formula is a model: the quote of instrument i at parameters p and states x.
type formula func(i int, p, x []float64) float64

func (f formula) evaluator() (Evaluator, error) {
	return func(_ context.Context, at Point, quotes []float64) error {
		for i, wanted := range at.Wanted {
			if wanted {
				quotes[i] = f(i, at.Parameters, at.States)
			}
		}
		return nil
	}, nil
}

// problem returns synthetic quotes of n instruments at the given truth, with normal noise.
func (f formula) problem(n int, p []float64, states [][]float64, noise float64, seed uint64) Problem {
	rng := rand.New(rand.NewPCG(seed, 1))
	problem := Problem{NewEvaluator: f.evaluator}
	for i := range n {
		problem.Instruments = append(problem.Instruments, fmt.Sprint("q", i))
	}
	for _, x := range states {
		row := make([]float64, n)
		for i := range row {
			row[i] = f(i, p, x) + noise*rng.NormFloat64()
		}
		problem.Quotes = append(problem.Quotes, row)
	}
	return problem
}

func positive(name string, start float64) Variable {
	return Variable{Name: name, Start: start, Lower: Open(0)}
}

// market is the four-factor model of Filipović and Willems: zero rates in percent
// at 1 to 7 years, then dividend rates at 1 to 3 years. Its parameters are γ, κ₁,
// κ₁ᴰ and perhaps β; its states X₀, X₁ and X₁ᴰ.
func market(i int, p, x []float64) float64 {
	const kappa0, theta = 3e-4, 0.0013
	if i >= 7 {
		beta, t := 0.0043, float64(i-6)
		if len(p) > 3 {
			beta = p[3]
		}
		return beta * math.Exp(beta*t) * (theta + (x[2]-theta)*math.Exp(-p[2]*t))
	}
	t := float64(i + 1)
	mean := 1 + math.Exp(-kappa0*t)*(x[0]-1+kappa0*(x[1]-1)*math.Expm1((kappa0-p[1])*t)/(kappa0-p[1]))
	return 100 * (p[0] - math.Log(mean/x[0])/t)
}

var marketTruth = []float64{0.047, 0.16, 0.018}

func marketStates(dates int) [][]float64 {
	states := make([][]float64, dates)
	for d := range states {
		t := float64(d)
		states[d] = []float64{0.0052 + 3e-4*math.Sin(t), 0.8 + 0.1*math.Cos(1.7*t), 26500 + 900*math.Sin(0.6*t)}
	}
	return states
}

func marketProblem(dates int, noise float64, seed uint64) Problem {
	p := formula(market).problem(10, marketTruth, marketStates(dates), noise, seed)
	p.Parameters = []Variable{positive("gamma", 0.053), positive("kappa1", 0.2), {Name: "kappa1D"}}
	p.States = []Variable{positive("X0", 0.005), positive("X1", 0.88), positive("X1D", 25000)}
	return p
}

// single is a problem with one date and no states.
func single(f formula, quotes []float64, parameters ...Variable) Problem {
	return Problem{Parameters: parameters, Instruments: make([]string, len(quotes)), Quotes: [][]float64{quotes}, NewEvaluator: f.evaluator}
}

func converge(t testing.TB, p Problem, s Settings) *Result {
	t.Helper()
	res, err := Fit(t.Context(), p, s)
	if err != nil {
		t.Fatal(err)
	}
	if res.Stop != Converged {
		t.Fatalf("%v at %v", res.Stop, res.Parameters)
	}
	return res
}

func near(t *testing.T, name string, got, want, relative float64) {
	t.Helper()
	if !(math.Abs(got-want) <= relative*math.Abs(want)) {
		t.Errorf("%s = %.12g, want %.12g within %g", name, got, want, relative)
	}
}

func bothMethods(t *testing.T, test func(*testing.T, Settings)) {
	t.Run("LevenbergMarquardt", func(t *testing.T) { test(t, Settings{}) })
	t.Run("NelderMead", func(t *testing.T) { test(t, Settings{Method: NelderMead}) })
}

func BenchmarkFit(b *testing.B) {
	for _, dates := range []int{250, 2500} {
		b.Run(fmt.Sprint(dates, "dates"), func(b *testing.B) {
			p := marketProblem(dates, 0.005, 1)
			for b.Loop() {
				b.ReportMetric(float64(converge(b, p, Settings{}).Evaluations)/float64(dates), "evaluations/date")
			}
		})
	}
}
