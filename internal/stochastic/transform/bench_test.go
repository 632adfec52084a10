package transform_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/stochastic/transform"
	"github.com/polyjump/polyjump/internal/stochastic/transform/riccati"
	"github.com/polyjump/polyjump/internal/testing/modeltest"
)

func newSolver() *transform.Solver { return transform.New(new(riccati.Source)) }

var usual = sde.Goal{Tolerance: 1e-6, Seconds: 3}

func heston(v0, kappa, theta, sigma, rho float64) string {
	return fmt.Sprintf(`factor X = 0, v = %v in [0, inf); brownian W, B; corr(W, B) = %v
dX = -v/2 dt + sqrt(v) dW; dv = %v*(%v - v) dt + %v*sqrt(v) dB`, v0, rho, kappa, theta, sigma)
}

// lifted returns the lifted Heston model of Abi Jaber with n factors, H = 0.1 and r = 2.5.
func lifted(n int) string {
	const alpha, r = 0.6, 2.5
	var factors, level, dynamics strings.Builder
	for i := 1; i <= n; i++ {
		k := float64(i-1) - float64(n)/2
		weight := (math.Pow(r, 1-alpha) - 1) * math.Pow(r, (1-alpha)*k) / (math.Gamma(alpha) * math.Gamma(2-alpha))
		rate := (1 - alpha) / (2 - alpha) * (math.Pow(r, 2-alpha) - 1) / (math.Pow(r, 1-alpha) - 1) * math.Pow(r, k)
		fmt.Fprintf(&factors, ", U%d = 0", i)
		fmt.Fprintf(&level, " + %.6g*U%d", weight, i)
		fmt.Fprintf(&dynamics, "dU%d = (0.3*(0.02 - V) - %.6g*U%[1]d) dt + 0.3*sqrt(V) dW\n", i, rate)
	}
	return fmt.Sprintf("factor X = 0%s; brownian W, B; corr(W, B) = -0.7; let V = 0.02%s\n%sdX = -V/2 dt + sqrt(V) dB", &factors, &level, &dynamics)
}

// struck returns a copy of an expectation with another strike in place of 77.
func struck(e *sde.Expectation, strike float64) *sde.Expectation {
	other := *e
	other.Payoff.Constants = slices.Clone(e.Payoff.Constants)
	i := slices.IndexFunc(other.Payoff.Constants, func(c float64) bool { return math.Abs(c) == 77 })
	other.Payoff.Constants[i] = math.Copysign(strike, other.Payoff.Constants[i])
	return &other
}

// surface returns calls at 20 expiries and some strikes.
func surface(t testing.TB, strikes int) (calls [][]sde.Weighted) {
	e := modeltest.Expectation(t, heston(0.04, 0.5, 0.04, 1, -0.9), "max(100*exp(X(1)) - 77, 0)")
	for quarter := range 20 {
		e.Dates = []float64{float64(quarter+1) / 4}
		for k := range strikes {
			calls = append(calls, []sde.Weighted{{Weight: 1, Expectation: struck(e, 70+60*float64(k)/float64(strikes-1))}})
		}
	}
	return calls
}

func benchmark(b *testing.B, sums [][]sde.Weighted) {
	b.ReportAllocs()
	ctx := b.Context()
	for b.Loop() {
		s := newSolver()
		for _, terms := range sums {
			if _, err := s.Cost(ctx, terms[0].Expectation, usual); err != nil {
				b.Fatal(err)
			}
			if r, err := s.Sum(ctx, terms, usual); err != nil || !usual.MetBy(r) {
				b.Fatal(r, err)
			}
		}
	}
}

func BenchmarkSurfaceOf10020(b *testing.B) { benchmark(b, surface(b, 501)) }

// A fit changes the model, and then asks for a few strikes at each expiry.
func BenchmarkFitOf20Expiries(b *testing.B) { benchmark(b, surface(b, 5)) }

func BenchmarkOnePrice(b *testing.B) {
	for _, c := range []struct{ name, model, payoff string }{
		{"lifted", lifted(20), "max(100*exp(X(1)) - 100, 0)"},
		{"quadratic", steinStein, "max(exp(X(1)) - 1, 0)"},
		{"birth-death", birthDeath, "max(X(0.7) - 7, 0)"},
		{"weighted", heston(0.04, 0.5, 0.04, 1, -0.9), "v(1)*max(exp(X(1)) - 1, 0)"},
		{"general", heston(0.04, 0.5, 0.04, 1, -0.9), "sqrt(v(1))"},
	} {
		b.Run(c.name, func(b *testing.B) {
			benchmark(b, [][]sde.Weighted{{{Weight: 1, Expectation: modeltest.Expectation(b, c.model, c.payoff)}}})
		})
	}
}

const (
	steinStein = `factor X = 0, s = 0.2; brownian W, B; corr(W, B) = -0.5
dX = -s^2/2 dt + s dW; ds = 4*(0.2 - s) dt + 0.3 dB`
	birthDeath = "factor X = 1 in [0, inf); poisson B rate 3 + 0.25*X; poisson D rate 0.35*X; dX = dB - dD"
)
