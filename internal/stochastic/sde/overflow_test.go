package sde_test

import (
	"math"
	"testing"

	"github.com/polyjump/polyjump/internal/testing/modeltest"
)

func TestModerateValuesOfHugeExponentials(t *testing.T) {
	logistic := func(x float64) float64 { return (1 + math.Tanh(x/2)) / 2 }
	for payoff, want := range map[string]func(x float64) float64{
		"sinh(X(1))/cosh(X(1))":             math.Tanh,
		"abs(X(1)*tanh(X(1))^2)":            func(x float64) float64 { return math.Abs(x) * math.Pow(math.Tanh(x), 2) },
		"sqrt(2 + tanh(X(1)))":              func(x float64) float64 { return math.Sqrt(2 + math.Tanh(x)) },
		"exp(X(1))/(1 + exp(X(1)))":         logistic,
		"exp(X(1))/(1 + exp(X(1)))^2":       func(x float64) float64 { return logistic(x) * logistic(-x) },
		"exp(X(1))/sqrt(1 + exp(2*X(1)))":   func(x float64) float64 { return math.Sqrt(logistic(2 * x)) },
		"exp(X(1))/(1 + exp(3*X(1)))^(1/3)": func(x float64) float64 { return math.Cbrt(logistic(3 * x)) },
		"2^X(1)/(1 + 2^X(1))":               func(x float64) float64 { return logistic(math.Ln2 * x) },
		"log(2 + 2*exp(X(1)))":              func(x float64) float64 { return math.Ln2 + max(x, 0) - math.Log(logistic(math.Abs(x))) },
	} {
		f := modeltest.Expectation(t, "factor X = 0; brownian W; dX = dW", payoff).Payoff
		for _, x := range []float64{-5000, -500, -1, 0, 0.3, 500, 5000} {
			got := f.Evaluate([][]float64{{x}}, make([]float64, len(f.Steps)))
			if !(math.Abs(got-want(x)) <= 1e-12*(1+math.Abs(want(x)))) {
				t.Errorf("%s at %v is %v, want %v", payoff, x, got, want(x))
			}
		}
	}
}

func TestAnUnderflowDoesNotCancelAnOverflow(t *testing.T) {
	f := modeltest.Expectation(t, "param b = 3; factor X = 0; brownian W; dX = dW", "b^X(1)/(1 + b^X(1))").Payoff
	if got := f.Evaluate([][]float64{{5000}}, make([]float64, len(f.Steps))); got != 1 && !math.IsNaN(got) {
		t.Errorf("got %v, want 1 or no number", got)
	}
}
