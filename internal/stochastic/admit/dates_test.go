package admit_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/language/compile"
	"github.com/polyjump/polyjump/internal/stochastic/admit"
	"github.com/polyjump/polyjump/internal/testing/modeltest"
	"github.com/polyjump/polyjump/process"
	"github.com/polyjump/polyjump/simulate"
	"github.com/polyjump/polyjump/verify"
)

const (
	driven = "factor X = 0; brownian W; "
	cosine = driven + "dX = sqrt(cos(t)) dW"
	heston = "factor v = 0.04 in [0, inf); brownian B; dv = (0.09 - v) dt + 0.3*sqrt(v) dB; " + driven
	pair   = "factor X = 0, Y = 0; dX = 0; dY = 0; d[X, X] = dt; d[Y, Y] = dt; "
	// Three factors that feed each other in a circle have no closed form.
	circle = "factor A = 1, B = 0, C = 0; dA = -C dt; dB = A dt; dC = (B - C) dt; " + driven
)

// equallyCorrelated returns n factors with unit variances and one covariation between any two.
func equallyCorrelated(n int, covariation string) string {
	text := "factor X = 0; dX = dt"
	for i := range n {
		text += fmt.Sprintf("; factor Z%d = 0; dZ%d = 0; d[Z%d, Z%d] = dt", i, i, i, i)
		for k := range i {
			text += fmt.Sprintf("; d[Z%d, Z%d] = %s dt", k, i, covariation)
		}
	}
	return text
}

// ends reports whether an error refuses a date, at a place in the model.
func ends(err error) bool {
	_, located := errors.AsType[*dag.LabeledError](err)
	return located && strings.Contains(err.Error(), " by t = ")
}

func TestModelsThatEnd(t *testing.T) {
	for _, tc := range []struct{ model, last, beyond string }{
		{cosine, "pi/2", "1.5708"},
		{driven + "dX = sqrt(1 - t/3) dW", "3", "3 + 1e-20"},
		{driven + "dX = sqrt(t*(1 - t)) dW", "1", "1.001"},
		{driven + "dX = (1 - t)^0.25*(1 - t)^0.25 dW", "1", "1.001"},
		{driven + "dX = sqrt(-t) dW", "0", "1e-9"},
		{driven + "dX = sqrt(2 - exp(t)) dW", "log(2)", "0.7"},
		{driven + "dX = sqrt(0.5 + cos(2*pi*t)) dW", "1/3", "1"},
		{driven + "dX = sqrt(cos(t))*sqrt(cos(t)) dW", "1.5", "1.6"},
		{driven + "dX = sqrt(1 - t^2) dW + t dB; brownian B", "1", "1.01"},
		// The fault lies between the points of any coarse grid.
		{driven + "dX = sqrt((t - 0.7)^2 - 1e-8) dW", "0.6999", "1"},
		{"param w = 2; " + driven + "dX = sqrt(cos(w*t + 0.5)) dW", "0.53", "0.54"},
		{"factor X = 0; dX = 0; d[X, X] = cos(t) dt", "1.57", "1.58"},
		{pair + "d[X, Y] = t/2 dt", "2", "2.001"},
		{heston + "factor Y = 0; dX = 0; dY = 0; d[X, X] = v dt; d[Y, Y] = v dt; d[X, Y] = t*v dt", "1", "1.001"},
		// The least eigenvalue is 1 + (n - 1) times the covariation.
		{equallyCorrelated(3, "-t"), "1/2", "0.501"},
		{equallyCorrelated(6, "-t"), "1/5", "0.201"},
		{"factor X = 0; poisson N rate 1 - t; dX = dN", "1", "1.001"},
		{"factor X = 0, Y = 1; poisson N rate Y; dY = -dt; dX = dN", "1", "1.001"},
		{"factor Y = 1; dY = -dt; " + driven + "dX = sqrt(Y) dW", "1", "1.001"},
		{"factor Y = 1 in [0, inf); dY = (-1 - Y) dt; " + driven + "dX = sqrt(Y) dW", "log(2)", "0.694"},
		{"factor Y = 1, Z = 0; dY = Z dt; dZ = -Y dt; " + driven + "dX = sqrt(Y) dW", "1.57", "1.58"},
		{circle + "dX = sqrt(A) dW", "1", "4"},
		{heston + "dX = sqrt(v*cos(t)) dW", "1.57", "1.58"},
		{heston + "dX = sqrt(v - t/10) dW", "0", "1"},
		{"factor v = 0; brownian B; dv = dt + sqrt(v) dB; " + driven + "dX = sqrt(v*(1 - t)) dW", "1", "1.001"},
	} {
		if _, err := modeltest.Show(t, tc.model, "E[X("+tc.last+")^2]").Eval(t.Context()); err != nil {
			t.Errorf("%s at %s: %v", tc.model, tc.last, err)
		}
		for _, date := range []string{tc.beyond, "inf"} {
			if _, err := modeltest.Show(t, tc.model, "E[X("+date+")^2]").Eval(t.Context()); !ends(err) {
				t.Errorf("%s at %s: got the error %v", tc.model, date, err)
			}
		}
	}
}

// Each variance is the integral of its rate, which touches zero or comes near.
func TestModelsThatLast(t *testing.T) {
	for _, tc := range []struct {
		model, date string
		variance    float64
	}{
		{cosine, "1", math.Sin(1)},
		{driven + "dX = sqrt(1 + cos(t)) dW", "100", 100 + math.Sin(100)},
		{driven + "dX = sqrt(1 + cos(t + 1)) dW", "10", 10 + math.Sin(11) - math.Sin(1)},
		{driven + "dX = sqrt(3/4 + cos(t) + cos(2*t)/2) dW", "10", 7.5 + math.Sin(10) + math.Sin(20)/4},
		{driven + "dX = sqrt((1 - t)^2) dW", "4", 28.0 / 3},
		{driven + "dX = -X/2 dt + sqrt(1 - exp(-t)) dW", "inf", 1},
		{"factor Y = 0; dY = (1 - Y) dt; " + driven + "dX = -X/2 dt + sqrt(Y) dW", "inf", 1},
		{pair + "d[X, Y] = cos(t) dt", "20", 20},
		{"factor v = -1; brownian B; dv = v dB; " + driven + "dX = sqrt(v*(cos(t) - 1)) dW", "10", 10 - math.Sin(10)},
	} {
		if got, _ := modeltest.Value(t, tc.model, "var(X("+tc.date+"))"); math.Abs(got/tc.variance-1) > 1e-9 {
			t.Errorf("%s: got %v, want %v", tc.model, got, tc.variance)
		}
	}
}

func TestEveryUseOfADate(t *testing.T) {
	const model = "param T = 4; factor C = 0; dC = dt; discount = exp(-t); dividends = C; " + cosine
	for _, result := range []string{
		"var(X(4))", "cov(X(1), X(4))", "E[max(E[X(4)^2 | 1] - 1, 0)]", "E[max(X(4), 0)]", "E[X(4)^2] with method = mc",
		"price(max(X(4), 0), 4)", "stock(0)", "diff(var(X(T)), T)",
	} {
		if _, err := modeltest.Show(t, model, result).Eval(t.Context()); !ends(err) {
			t.Errorf("%s: got the error %v", result, err)
		}
	}
	if got, _ := modeltest.Value(t, model, "diff(var(X(T/4)), T)"); math.Abs(got-math.Cos(1)/4) > 1e-9 {
		t.Errorf("got the derivative %v", got)
	}
	p := modeltest.Load(t, driven+"dX = sqrt(0.1 - t) dW").Process()
	for date, want := range map[float64]bool{0.1: false, 0.11: true} {
		err := simulate.Paths(t.Context(), p, simulate.Settings{Dates: []float64{date}, Paths: 1}, func(int, [][]float64) error { return nil })
		if ends(err) != want || err != nil && !want {
			t.Errorf("paths until %v: got the error %v", date, err)
		}
	}
}

// One evaluator keeps its expansions from point to point, and must not keep a verdict.
func TestChangingParameters(t *testing.T) {
	a, date := expr.Param("a", expr.Num(0), expr.Interval{}), expr.Param("T", expr.Num(1), expr.Interval{})
	rate := expr.Num(1).Add(a.Mul(expr.Cos(expr.Time())))
	p, err := process.New(t.Context(), process.Spec{Factors: []process.Factor{{Name: "X", Noise: []expr.Expr{expr.Sqrt(rate)}}}})
	if err != nil {
		t.Fatal(err)
	}
	variance := p.Var(p.At(expr.Var("X"), date))
	var ev expr.Evaluator
	for _, size := range []float64{0.5, 1, 2, 1.001, 0.9, 2, -1} {
		for _, T := range []float64{1, 4, 2, 2.094, 2.095, 3.09, 3.1, 0.5, 7} {
			if err := errors.Join(ev.Set(a, size), ev.Set(date, T)); err != nil {
				t.Fatal(err)
			}
			_, err := ev.Eval(t.Context(), variance)
			if want := size > 1 && T > math.Acos(-1/size); (err != nil) != want {
				t.Errorf("a = %v, T = %v: got the error %v", size, T, err)
			}
		}
	}
}

func compileText(t *testing.T, text string) *compile.Unit {
	t.Helper()
	u, err := compile.Load(t.Context(), "test.pj", []byte(strings.ReplaceAll(text, "; ", "\n")), compile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return u
}

func TestClaimsOnModelsThatEnd(t *testing.T) {
	const seasonal = driven + "dX = sqrt(1 + a*cos(t)) dW"
	for _, tc := range []struct {
		model, claim string
		verdict      verify.Verdict
		assumed      string
	}{
		{cosine, "var(X(1)) == sin(1)", verify.Proved, "[]"},
		{"param T = 1; " + cosine, "var(X(T)) == sin(T)", verify.Proved, "[cos(t) >= 0 up to t = T]"},
		{"param T = 0.5; factor X = 0; poisson N rate 1 + (t > T); dX = dN", "E[X(1)] == 2 - T", verify.Proved, "[T > 0 T < 1 ((t > T) + 1) >= 0 up to t = 1]"},
		// It is false only at dates that the model does not reach.
		{"param T = 1; " + cosine, "abs(var(X(T))) == var(X(T))", verify.Undecided, "[]"},
		{"param T = 1, a = 0.5; " + seasonal, "var(X(T)) == T + a*sin(T)", verify.Proved, "[1 + a*cos(t) >= 0 up to t = T]"},
		{"param T = 1, a = 0.5 in [-1, 1]; " + seasonal, "var(X(T)) == T + a*sin(T)", verify.Proved, "[]"},
	} {
		u := compileText(t, tc.model+"; claim "+tc.claim)
		got, err := u.Judge(t.Context(), u.Claims[0])
		if err != nil || got.Verdict != tc.verdict || fmt.Sprint(got.Assumptions) != tc.assumed {
			t.Errorf("%s: got %v, %v", tc.claim, got, err)
		}
	}
	for _, claim := range []string{"var(X(4)) < 0", "var(X(4)) == sin(4)", "var(X(T)) < 0"} {
		u := compileText(t, "param T = 4; "+cosine+"; claim "+claim)
		if got, err := u.Judge(t.Context(), u.Claims[0]); !ends(err) {
			t.Errorf("%s: got %v, %v", claim, got, err)
		}
	}
}

func TestCovariance(t *testing.T) {
	for _, tc := range []struct {
		model   string
		verdict admit.Verdict
		detail  string
	}{
		{cosine + "; show a = var(X(1)); show b = var(X(1.5))", admit.Holds, "up to t = 1.5"},
		{cosine + "; show a = var(X(1)); show b = var(X(4))", admit.Fails, "cos(t) < 0"},
		{cosine + "; show a = E[X(inf)]", admit.Fails, "cos(t) < 0"},
		{cosine, admit.Undecided, "depends on the dates"},
		{heston + "dX = sqrt(v*(1 + cos(t))) dW", admit.Holds, "at all dates"},
		{heston + "dX = sqrt(v + 1 + cos(t)) dW", admit.Holds, "at all dates"},
		{heston + "dX = sqrt(v + cos(t)/100) dW", admit.Undecided, "it is open"},
		{"param a in [0, 1]; " + driven + "dX = sqrt(1 + a*cos(t)) dW", admit.Holds, "at all dates"},
		{"param a in [0, 2]; " + driven + "dX = sqrt(1 + a*cos(t)) dW", admit.Undecided, "it is open"},
		{pair + "d[X, Y] = 1.01 dt", admit.Fails, "initial state"},
		{"param r in [-1, 1]; " + pair + "d[X, Y] = r dt", admit.Holds, ""},
		{"param r; " + pair + "d[X, Y] = r dt", admit.Undecided, "r, which has no value"},
	} {
		got := compileText(t, tc.model).Conditions(t.Context())[1]
		if admit.Verdict(got.Verdict) != tc.verdict || !strings.Contains(got.Detail, tc.detail) {
			t.Errorf("%s:\ngot %v, want %d with %q", tc.model, got, tc.verdict, tc.detail)
		}
	}
}
