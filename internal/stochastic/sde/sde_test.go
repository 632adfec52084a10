package sde_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/testing/modeltest"
)

const model = `param rho = 0
factor idle = 3, S = 100 in (0, inf), v = 0.04 in [0, 1], Y = 1
brownian W, B
poisson N rate 2
poisson M rate idle
mark unused
mark z ~ normal(0.1, 0.2)
didle = unused dM
dS = 0.05*S dt + 0.3*S dW + S*(exp(2*z) - 1) dN
dv = (0.5 - v) dt + sqrt(v*(1 - v)) dB + rho*v dW + 0.1*z^2*(1 - v) dN
dY = S dt`

func ExamplePoly_At() {
	p := sde.Poly{{Coef: 2, Factors: []int{0, 0, 1}}, {Coef: 1}} // 2 x² y + 1
	fmt.Println(p.At([]float64{3, 10}), p.Degree())
	// Output: 181 3
}

func TestAModelHasWhatThePayoffReaches(t *testing.T) {
	e := modeltest.Expectation(t, model, "max(S(2) - v(1/2), 0)")
	m, x, z := e.Model, []float64{50, 0.25}, []float64{0.3}
	if len(m.Factors) != 2 || len(m.Jumps) != 1 || len(m.Marks) != 1 {
		t.Fatalf("got %+v", m)
	}
	if m.Covariation[0][1] != nil {
		t.Errorf("a correlation of zero leaves %v", m.Covariation[0][1])
	}
	got := []float64{
		e.Dates[0], e.Dates[1], m.Factors[0].Initial, m.Factors[0].Upper.At, m.Factors[1].Upper.At,
		m.Factors[0].Drift.At(x), m.Factors[1].Drift.At(x), m.Covariation[0][0].At(x), m.Covariation[1][1].At(x),
		m.Jumps[0].Intensity.At(x), m.Jumps[0].Sizes[0].At(x, z), m.Jumps[0].Sizes[1].At(x, z), m.Marks[0].Quantile(0.5),
	}
	want := []float64{0.5, 2, 100, math.Inf(1), 1, 2.5, 0.25, 225, 0.1875, 2, 50 * math.Expm1(0.6), 0.00675, 0.1}
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(1e-14, 0)); diff != "" {
		t.Error(diff)
	}
}

func TestEvaluate(t *testing.T) {
	const s, v = 1.5, 0.2
	for payoff, want := range map[string]float64{
		"max(S(1)^3 - 2, v(2))*exp(v(2))":  (s*s*s - 2) * math.Exp(v),
		"sin(S(1))*cos(v(2))/S(1)^2":       math.Sin(s) * math.Cos(v) / (s * s),
		"sqrt(abs(v(2) - S(1)))*log(S(1))": math.Sqrt(s-v) * math.Log(s),
		"S(1)^v(2)":                        math.Pow(s, v),
		"(S(1) >= 1.5)*sqrt(v(2))":         math.Sqrt(v),
		"(S(1) > 1.5)*log(v(2) - 1)":       0,
	} {
		f := modeltest.Expectation(t, model, payoff).Payoff
		got := f.Evaluate([][]float64{{s, 0}, {0, v}}, make([]float64, len(f.Steps)))
		if !(math.Abs(got-want) <= 1e-15) {
			t.Errorf("%s is %v, want %v", payoff, got, want)
		}
	}
}

func TestExactMoments(t *testing.T) {
	e := modeltest.Expectation(t, "factor X = 1; brownian W; dX = -X dt + dW", "max(X(1) + X(inf), 0)")
	for date, want := range []float64{(1 + math.Exp(-2)) / 2, 0.5} {
		if got, err := e.Exact.Moment(t.Context(), date, 0, 0); err != nil || math.Abs(got-want) > 1e-13 {
			t.Errorf("the mean square at %v is %v, %v; want %v", e.Dates[date], got, err, want)
		}
	}
	controls, err := e.Exact.Controls(t.Context())
	if err != nil || len(controls) != 2 || math.Abs(controls[0].Mean-1/math.E) > 1e-9 {
		t.Errorf("got the controls %v, %v", controls, err)
	}
}
