package process_test

import (
	"math"
	"testing"

	"github.com/polyjump/polyjump/internal/testing/modeltest"
	"github.com/polyjump/polyjump/internal/testing/numtest"
)

func TestIntegrals(t *testing.T) {
	const model = `param T = 2, kappa = 0.5, theta = 0.04, sigma = 0.2
factor X = 0, r = 0.03 in [0, inf), S = 100 in (0, inf)
brownian W, B
dX = dW
dr = kappa*(theta - r) dt + sigma*sqrt(r) dB
dS = r*S dt + 0.3*S dW
`
	// The bond of Cox, Ingersoll and Ross.
	h := math.Sqrt(0.25 + 2*0.04)
	below := 2*h + (0.5+h)*math.Expm1(2*h)
	bond := 2 * h * math.Exp(0.5+h) / below * math.Exp(-0.03*2*math.Expm1(2*h)/below)
	for result, want := range map[string]float64{
		"var(integral(X, 1, 2))":                       4.0 / 3,
		"E[integral(X^2, 2, 1)]":                       -1.5,
		"cov(integral(X, 0, T), integral(t*X, 0, T))":  10.0 / 3,
		"var(E[integral(X, 0, 2) | 1])":                7.0 / 3,
		"integral(t^2, 0, T)":                          8.0 / 3,
		"integral(1/t, 1, T)":                          math.Ln2,
		"integral(1/t, T, 1)":                          -math.Ln2,
		"diff(integral(1/t, T, 3), T)":                 -0.5,
		"var(integral(X/t, 1, T))":                     2 - 2*math.Ln2,
		"diff(E[integral(r, 0, T)], T)":                0.04 - 0.01/math.E,
		"E[exp(-integral(r, 0, T))]":                   bond,
		"E[exp(-integral(r, 0, T))*S(T)]":              100,
		"density(integral(X, 0, 1), 0)":                math.Sqrt(3 / (2 * math.Pi)),
		"E[(integral(X, 0, 1) + integral(X, 1, 2))^2]": 8.0 / 3,
	} {
		numtest.Near(t, result, modeltest.Show(t, model, result), want, 1e-6)
	}
	numtest.Refused(t, modeltest.Show(t, model, "E[integral(X, -1, 1)]"), "negative")
	numtest.Refused(t, modeltest.Show(t, model, "E[integral(X(1), 0, 1)]"), "without a date")
	numtest.Refused(t, modeltest.Show(t, model, "E[integral(S, 0, 1)]"), "integral(S) has no exact moments")
}
