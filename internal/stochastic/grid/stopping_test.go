package grid_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/internal/stochastic/grid"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/testing/modeltest"
)

const (
	stock      = "factor S = %v in (0, inf); brownian W; dS = 0.06*S dt + 0.2*S dW; discount = exp(-0.06*t)"
	volatile   = "factor X = 0, v = 0.0625 in [0, inf); brownian W, B; corr(W, B) = 0.1; dX = (0.1 - v/2) dt + sqrt(v) dW; dv = 5*(0.16 - v) dt + 0.9*sqrt(v) dB; discount = exp(-0.1*t)"
	anytimePut = "american(max(40 - S, 0), 1)"
	hestonPut  = "american(max(10 - 10*exp(X), 0), 0.25)"
)

func sumOf(t testing.TB, tolerance float64, terms ...sde.Weighted) sde.Result {
	t.Helper()
	r, err := grid.New().Sum(t.Context(), terms, sde.Goal{Tolerance: tolerance, Seconds: 3})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func term(t testing.TB, weight float64, model, result string) sde.Weighted {
	t.Helper()
	return sde.Weighted{Weight: weight, Expectation: modeltest.InNumbers(t, model, result)}
}

// staysBelow returns the chance that a Brownian motion with a drift stays below a level for a time.
func staysBelow(level, drift, sd, time float64) float64 {
	width := sd * math.Sqrt(time)
	return normalCDF((level-drift*time)/width) - math.Exp(2*drift*level/(sd*sd))*normalCDF((-level-drift*time)/width)
}

// inCorridor returns the mean of a function of W(1) on the paths that stay between two levels, by images.
func inCorridor(f func(float64) float64, lower, upper, from float64) float64 {
	return integral(func(x float64) (density float64) {
		for n := -20.0; n <= 20; n++ {
			shift := 2 * n * (upper - lower)
			density += normalPDF(x-shift) - normalPDF(x-2*upper-shift)
		}
		return f(x) * density
	}, from, upper, 20)
}

func TestExerciseAndBarriers(t *testing.T) {
	// The perpetual right to |W| at the rate 1/2 is taken at the b with b tanh b = 1.
	const b = 1.1996786402577338
	later := integral(func(z float64) float64 { return normalPDF(z) * staysBelow(0.8-z, 0, 1, 1) }, -9, 0.8, 20)
	// With two dates, the choice at the first is between W(1)⁺ and a Bachelier call.
	hold := func(z float64) float64 { return math.Exp(-0.3) * bachelier(z, 1) }
	twoDates := math.Exp(-0.3) * normalMean(func(z float64) float64 { return max(z, hold(z)) }, func(z float64) float64 { return z - hold(z) })
	// A rate that is all but sure to stay negative makes it best to wait, so the value is a bond.
	bond := math.Exp(0.02*2 + 0.001*0.001*8/6)
	for _, c := range []struct {
		name string
		contract
		tolerance float64
	}{
		{"two dates", contract{brownian + "; discount = exp(-0.3*t)", "bermudan(X, [1, 2])", twoDates, 0}, 1e-7},
		{"fifty dates", contract{fmt.Sprintf(stock, 36), "bermudan(max(40 - S, 0), [i/50 for i in 1..50])", 4.47781, 5e-6}, 1e-5},
		{"any time", contract{fmt.Sprintf(stock, 36), anytimePut, 4.48667442, 1e-8}, 1e-5}, // by an integral equation
		{"never early", contract{fmt.Sprintf(stock, 36), "american(S - 40, 1)", math.Exp(-0.06) * black(36*math.Exp(0.06), 40, 0.2), 0}, 1e-4},
		{"two boundaries", contract{brownian + "; discount = exp(-0.5*t)", "american(abs(X), 20)", b / math.Cosh(b), 1e-8}, 1e-3},
		{"one touch", contract{brownian, "american(1*(X > 0.7), 1)", 2 * normalCDF(-0.7), 0}, 3e-2},
		{"random rate", contract{"factor r = -0.02, D = 1 in (0, inf); brownian W; dr = 0.001 dW; dD = -r*D dt; discount = D", "american(1 + 0*r, 2)", bond, 0}, 1e-5},
		{"volatility", contract{volatile, hestonPut, 0.52003, 1e-5}, 2e-4}, // of Clarke and Parrott
		{"first passage", contract{brownian, "E[1*(lowest(X, 0, 1) <= -1)]", 2 * normalCDF(-1), 0}, 1e-7},
		{"close barrier", contract{brownian, "E[1*(highest(X, 0, 1) < 0.01)]", staysBelow(0.01, 0, 1, 1), 0}, 1e-6},
		{"corridor", contract{brownian, "E[max(X(1), 0)*(highest(X, 0, 1) < 0.7)*(lowest(X, 0, 1) > -0.4)]", inCorridor(math.Abs, -0.4, 0.7, 0), 0}, 1e-6},
		{"knock-in", contract{brownian, "E[max(X(1), 0)*(highest(X, 0, 1) > 0.7)]", normalPDF(0) - inCorridor(math.Abs, -20, 0.7, 0), 0}, 1e-6},
		{"window", contract{brownian, "E[1*(highest(X, 1, 2) < 0.8)]", later, 0}, 1e-6},
		{"moving", contract{brownian, "E[1*(highest(X + 0.7*t, 0, 2) < 1.1)]", staysBelow(1.1, 0.7, 1, 2), 0}, 1e-4},
		{"flat before the level", contract{brownian, "E[1*(highest(max(X - 1, 0), 0, 1) > 0)]", 2 * normalCDF(-1), 0}, 1e-5},
		{"flat beyond the level", contract{brownian, "E[1*(highest(min(X, 1), 0, 1) <= 1)]", 1, 0}, 1e-5},
		{"flat for a time", contract{brownian, "E[1*(highest((X - 1)*(t < 1), 0, 2) > 0)]", 2 * normalCDF(-1), 0}, 1e-4},
		{"oblique", contract{plane, "E[1*(highest(X + 0.6*Y, 0, 1) < 1)]", staysBelow(1, 0, math.Sqrt(2.08), 1), 0}, 1e-3},
		// By inverting the transform of Kou and Wang.
		{"jumps across", contract{"factor X = 0; brownian W; poisson N rate 2; mark z ~ exponential(1/3); dX = -0.4 dt + 0.5 dW + z dN", "E[1*(highest(X, 0, 1) >= 1)]", 0.255231475, 1e-8}, 1e-3},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := sumOf(t, c.tolerance, term(t, 1, c.model, c.payoff))
			if !(c.ratio(r) <= 1) || !(sde.Goal{Tolerance: c.tolerance}).MetBy(r) {
				t.Errorf("got %v ± %.2g, want %v", r.Value, r.Error, c.truth)
			}
		})
	}
}

func TestExerciseToday(t *testing.T) {
	for _, spot := range []float64{20, 40} {
		one := term(t, 1, fmt.Sprintf(stock, spot), anytimePut)
		one.Exercise = &sde.Exercise{Reward: one.Exercise.Reward}
		later := sumOf(t, 1e-6, one)
		one.Exercise.Today = true
		if got, want := sumOf(t, 1e-6, one).Value, max(later.Value, 40-spot); got != want {
			t.Errorf("at %v the value is %v, want %v", spot, got, want)
		}
	}
}

func TestDifferenceOfBarriers(t *testing.T) {
	const step = 1e-3
	at := func(level float64) string { return fmt.Sprintf("E[1*(highest(X, 0, 1) < %v)]", level) }
	r := sumOf(t, 1e-4, term(t, 0.5/step, brownian, at(1+step)), term(t, -0.5/step, brownian, at(1-step)))
	if want := (normalCDF(1+step) - normalCDF(1-step)) / step; !(math.Abs(r.Value-want) <= r.Error && r.Error < 1e-4) {
		t.Errorf("got %v ± %.2g, want %v", r.Value, r.Error, want)
	}
}

func TestBoundary(t *testing.T) {
	// With so long to go, the boundary is that of the perpetual put: 40 × 2r/(2r + σ²).
	b := sumOf(t, 1e-3, term(t, 1, fmt.Sprintf(stock, 36), "american(max(40 - S, 0), 60)")).Boundary
	if b == nil || len(b.Sections) < 5 || len(b.Factors) != 1 || b.Factors[0] != "S" {
		t.Fatalf("got %+v", b)
	}
	if first := b.Sections[0]; len(first.Points) != 1 || math.Abs(first.Points[0][0]-30) > 1 {
		t.Errorf("got %+v, want one point near 30", first)
	}
}

func TestRefusedExtremes(t *testing.T) {
	for _, c := range []struct{ model, result, want string }{
		{brownian, "E[sqrt(highest(X, 0, 1))]", "compare it with constants"},
		{average, "E[1*(highest(A, 0, 1) > 2)]", "without diffusion"},
		{"factor v = 1 in [0, inf); brownian W; dv = sqrt(v) dW", "E[1*(lowest(v, 0, 1) <= 0)]", "edge"},
	} {
		_, err := grid.New().Sum(t.Context(), []sde.Weighted{term(t, 1, c.model, c.result)}, sde.Goal{Tolerance: 1e-4, Seconds: 1})
		if _, unsuited := errors.AsType[sde.Unsuited](err); !unsuited || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s gives %v, want %q", c.result, err, c.want)
		}
	}
}

func BenchmarkStopping(b *testing.B) {
	for _, c := range []struct {
		name, model, result string
		tolerance           float64
	}{
		{"dates", fmt.Sprintf(stock, 36), "bermudan(max(40 - S, 0), [i/50 for i in 1..50])", 1e-5},
		{"any time", fmt.Sprintf(stock, 36), anytimePut, 1e-5},
		{"volatility", volatile, hestonPut, 2e-4},
		{"barrier", lognormal, "E[max(S(1) - 100, 0)*(highest(S, 0, 1) < 150)]", 1e-5},
	} {
		b.Run(c.name, func(b *testing.B) {
			one := term(b, 1, c.model, c.result)
			for b.Loop() {
				sumOf(b, c.tolerance, one)
			}
		})
	}
}
