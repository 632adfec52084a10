package simulate_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/testing/modeltest"
	"github.com/polyjump/polyjump/internal/testing/numtest"
	"github.com/polyjump/polyjump/process"
	"github.com/polyjump/polyjump/simulate"
)

func ExamplePaths() {
	// This square-root process breaks Feller's condition, and often touches zero.
	ctx, n := context.Background(), expr.Num
	cir, err := process.New(ctx, process.CIR(n(0.5), n(0.04), n(1), n(0.04)))
	if err != nil {
		panic(err)
	}
	negative := 0
	err = simulate.Paths(ctx, cir, simulate.Settings{Dates: []float64{1, 2}, Paths: 1000}, func(_ int, values [][]float64) error {
		if slices.ContainsFunc(values, func(state []float64) bool { return state[0] < 0 }) {
			negative++
		}
		return nil
	})
	fmt.Println(negative, err)
	// Output: 0 <nil>
}

// Every law, a state-dependent intensity and a hidden factor pass through the
// binding, so a slip in any of them moves the second moment.
func TestPathsMatchExactMoments(t *testing.T) {
	n, x, y := expr.Num, expr.Var("X"), expr.Var("Y")
	s := process.Spec{Factors: []process.Factor{
		{Name: "X", Initial: n(1), Range: expr.NonNegative(), Drift: n(2).Add(expr.Sin(expr.Time())).Sub(x), Noise: []expr.Expr{expr.Sqrt(x)}},
		{Name: "Y", Drift: x.Sub(y), Noise: []expr.Expr{{}, expr.Sqrt(x)}},
	}, Correlations: []process.Pair{{I: 0, J: 1, Value: n(-0.5)}}}
	for i, law := range []process.Law{
		process.Normal(n(0.5), n(0.2)), process.LogNormal(n(-1), n(0.3)), process.Exponential(n(0.3)), process.Gamma(n(2), n(0.1)),
		process.Uniform(n(-1), n(0.2)), process.DoubleExponential(n(0.2), n(0.1), n(0.6)),
		process.Discrete([]expr.Expr{n(-1), n(0.5)}, []expr.Expr{n(0.1), n(0.9)}),
	} {
		z := fmt.Sprint("z", i)
		s.Marks = append(s.Marks, process.Mark{Name: z, Law: law})
		s.Jumps = append(s.Jumps, process.Jump{Intensity: x, Size: []expr.Expr{{}, expr.Var(z)}})
	}
	p, err := process.New(t.Context(), s)
	if err != nil {
		t.Fatal(err)
	}
	var samples []float64
	err = simulate.Paths(t.Context(), p, simulate.Settings{Dates: []float64{1}, Paths: 40000}, func(_ int, values [][]float64) error {
		samples = append(samples, math.Pow(values[0][0]+values[0][len(values[0])-1], 2))
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	mean, sd := stat.MeanStdDev(samples, nil)
	if want := numtest.Value(t, p.E(p.At(x.Add(y).PowInt(2), n(1)))); math.Abs(mean-want) > 4*sd/200 {
		t.Errorf("the mean square is %v ± %v, want %v", mean, sd/200, want)
	}
}

func TestStartBeyondFloat64IsRefused(t *testing.T) {
	n := expr.Num
	p, err := process.New(t.Context(), process.CIR(n(1), n(1), n(1), n(1e200).Mul(n(1e200))))
	if err != nil {
		t.Fatal(err)
	}
	err = simulate.Paths(t.Context(), p, simulate.Settings{Dates: []float64{0, 1}, Paths: 1}, func(_ int, values [][]float64) error {
		t.Errorf("a path is %v", values)
		return nil
	})
	if err == nil || !strings.Contains(err.Error(), "limit of float64") {
		t.Errorf("the error is %v", err)
	}
}

func TestPathsNeedAVisitor(t *testing.T) {
	one := expr.Num(1)
	p, err := process.New(t.Context(), process.CIR(one, one, one, one))
	if err != nil {
		t.Fatal(err)
	}
	if simulate.Paths(t.Context(), p, simulate.Settings{Dates: []float64{1}, Paths: 1}, nil) == nil {
		t.Error("there is no error")
	}
}

func TestAPriceIsReportedAsWritten(t *testing.T) {
	m := modeltest.Load(t, "factor S = 100, v = 0.04 in [0, inf); brownian W, Z; dS = 0.05*S dt + S*sqrt(v) dW; dv = (0.04 - v) dt + 0.2*sqrt(v) dZ")
	var last []float64
	err := simulate.Paths(t.Context(), m.Process(), simulate.Settings{Dates: []float64{0, 1}, Paths: 10000}, func(_ int, values [][]float64) error {
		if values[0][0] != 100 {
			return fmt.Errorf("a path starts at %v", values[0][0])
		}
		last = append(last, values[1][0])
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	if mean, sd := stat.MeanStdDev(last, nil); math.Abs(mean-100*math.Exp(0.05)) > 4*sd/100 {
		t.Errorf("the mean is %v ± %v", mean, sd/100)
	}
}
