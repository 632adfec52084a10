package montecarlo_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/combin"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/testing/modeltest"
)

const (
	stock = "param B = 130; factor S = 100 in (0, inf); brownian W; dS = 0.03*S dt + 0.25*S dW; discount = exp(-0.05*t)"
	kou   = "factor X = 0; brownian W; poisson N rate 3; mark z ~ double_exponential(0.5, 0.02, 0.03); dX = 0.1 dt + 0.2 dW + z dN"
)

// reaches returns the chance that a Brownian motion with drift reaches a level above it by the time 1.
func reaches(drift, sigma, level float64) float64 {
	return normal.CDF((drift-level)/sigma) + math.Exp(2*drift*level/(sigma*sigma))*normal.CDF((-drift-level)/sigma)
}

// staysWithin returns the chance that a standard one stays within ±level.
func staysWithin(level float64) (chance float64) {
	for n := 1.0; n < 20; n += 2 {
		chance += 4 / math.Pi * math.Sin(n*math.Pi/2) / n * math.Exp(-n*n*math.Pi*math.Pi/(8*level*level))
	}
	return chance
}

// kouReaches returns the chance that the model kou reaches a level by the time 1. It inverts the
// Laplace transform of Kou and Wang, "First passage times of a jump diffusion process" (2003), by
// the rule of Gaver and Stehfest.
func kouReaches(level float64) (chance float64) {
	const up, down, terms = 1 / 0.02, 1 / 0.03, 7
	root := func(s, lo, hi float64) float64 {
		for range 100 {
			if x := (lo + hi) / 2; 0.1*x+0.02*x*x+3*(0.5*up/(up-x)+0.5*down/(down+x)-1) < s {
				lo = x
			} else {
				hi = x
			}
		}
		return lo
	}
	for k := 1; k <= 2*terms; k++ {
		weight := 0.0
		for j := (k + 1) / 2; j <= min(k, terms); j++ {
			weight += math.Pow(float64(j), terms+1) / math.Gamma(terms+1) * float64(combin.Binomial(terms, j)*combin.Binomial(2*j, j)*combin.Binomial(j, k-j))
		}
		s := float64(k) * math.Ln2
		a, b := root(s, 0, up), root(s, up, 1e3)
		transform := ((up-a)*b*math.Exp(-level*a) + (b-up)*a*math.Exp(-level*b)) / (up * (b - a))
		chance += math.Pow(-1, float64(k+terms)) * weight * transform / float64(k)
	}
	return chance
}

func TestExactExtremes(t *testing.T) {
	const drift = 0.03 - 0.25*0.25/2
	lookback := 100 + quad.Fixed(func(x float64) float64 { return 100 * math.Exp(x) * reaches(drift, 0.25, x) }, 0, 3, 100, nil, 0)
	at := func(barrier float64) float64 { return reaches(drift, 0.25, math.Log(barrier/100)) }
	for _, k := range []known{
		{"top", wiener, "E[highest(X, 0, 1)]", math.Sqrt(2 / math.Pi), 1e-4},
		{"passage", wiener, "P[lowest(X, 0, 1) <= -1]", 2 * normal.CDF(-1), 1e-4},
		{"up and out", stock, "price(max(S(1) - 100, 0)*(highest(S, 0, 1) < B), 1)", 2.13350743, 1e-4},
		{"lookback", stock, "E[highest(S, 0, 1)]", lookback, 1e-4},
		{"between two levels", stock, "E[(highest(S, 0, 1) > 110)*(highest(S, 0, 1) < 120)]", at(110) - at(120), 1e-4},
		{"slope in the barrier", stock, "diff(P[highest(S, 0, 1) > B], B)", (at(130.001) - at(129.999)) / 0.002, 1e-3},
		// Lévy's law of the time of the maximum.
		{"late window", wiener, "P[highest(X, 0.25, 1) < 0]", math.Asin(0.5) / math.Pi, 1e-4},
	} {
		k.check(t, "method = qmc, tolerance = 1e-4")
	}
}

func TestBridgedExtremes(t *testing.T) {
	cases := []known{
		{"double barrier", wiener, "E[(highest(X, 0, 1) < 1)*(lowest(X, 0, 1) > -1)]", staysWithin(1), 2e-2},
		{"square of the range", wiener, "E[(highest(X, 0, 1) - lowest(X, 0, 1))^2]", 4 * math.Ln2, 2e-2},
		{"two windows", wiener, "P[highest(X, 0, 0.25) > highest(X, 0.25, 1)]", 1.0 / 3, 4e-2},
		{"moving barrier", wiener, "P[highest(X - t/2, 0, 1) > 0.5]", reaches(-0.5, 1, 0.5), 2e-2},
		{"curved function", wiener, "P[highest(X + X^3, 0, 1) > 2]", 2 * normal.CDF(-1), 3e-2},
		{"jumps", kou, "P[highest(X, 0, 1) >= 0.3]", kouReaches(0.3), 4e-2},
		// The distance from the mean is a Brownian motion in another time.
		{"reversion", "factor X = 1; brownian W; dX = -X dt + dW", "P[lowest(X, 0, 1) <= 0]", 2 * normal.CDF(-math.Sqrt(2/math.Expm1(2))), 2e-2},
		// The square of a Bessel process of dimension 3.
		{"square root", "factor X = 1 in [0, inf); brownian W; dX = 3 dt + 2*sqrt(X) dW", "P[lowest(X, 0, 1) < 0.25]", normal.CDF(-0.5), 3e-2},
		{"stepping barrier", wiener, "P[highest(X - 9*(t > 0.37), 0, 1) > 0.5]", 2 * normal.CDF(-0.5/math.Sqrt(0.37)), 2e-2},
		{"capped function", wiener, "E[highest(min(X, 1), 0, 1)]", 2 * (normal.Prob(0) - normal.Prob(1) + normal.CDF(-1)), 2e-2},
		{"beyond the cap", wiener, "P[highest(min(X, 1), 0, 1) <= 1]", 1, 2e-2},
		{"counts", "factor X = 0; poisson N rate 2; dX = dN", "P[highest(X, 0, 1) >= 2]", 1 - 3*math.Exp(-2), 2e-2},
		{"no noise of its own", "factor X = 0, Y = 0; brownian W; dX = dW; dY = X^2 dt", "E[highest(Y, 0, 1)]", 0.5, 2e-2},
	}
	for _, k := range cases {
		k.check(t, "method = qmc, tolerance = 1.5e-2")
		k.within *= 2
		k.check(t, "method = mc, paths = 20000")
	}
}

func TestABarrierOnAnEdgeWarns(t *testing.T) {
	for _, e := range []*sde.Expectation{
		modeltest.Expectation(t, "factor X = 0.5 in [0, inf); brownian W; dX = 2.6 dt + 2*sqrt(X) dW", "(lowest(X, 0, 1) <= 0)"),
		modeltest.Expectation(t, wiener, "(lowest((X - 1)^2, 0, 1) <= 0)"),
	} {
		if r, err := sum(t.Context(), e, sde.Goal{Tolerance: 1e-2, Seconds: 0.05}); err != nil || r.Warning == "" {
			t.Errorf("got %+v, %v, want a warning", r, err)
		}
	}
}

func BenchmarkBarrier(b *testing.B) {
	e := modeltest.Expectation(b, lewis, "max(exp(X(1)) - 1, 0)*(lowest(X, 0, 1) > -0.3)")
	for b.Loop() {
		r, err := sum(b.Context(), e, sde.Goal{Tolerance: 1e-6, Seconds: 0.5})
		if err != nil {
			b.Fatal(err)
		}
		b.ReportMetric(r.Error/r.Value, "error/value")
	}
}
