package expect_test

import (
	"math"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/internal/stochastic/expect"
	"github.com/polyjump/polyjump/internal/testing/modeltest"
	"github.com/polyjump/polyjump/internal/testing/numtest"
)

const (
	maxent  = " with method = maxent"
	fourier = " with method = fourier"
	mc      = " with method = mc, paths = 20000, steps = 8"
)

func TestMethodsAreNamed(t *testing.T) {
	for option, want := range map[string]string{maxent: "maxent", fourier: "fourier", mc: "mc"} {
		r, err := modeltest.Show(t, brownian, "E[abs(X(1))]"+option).Eval(t.Context())
		if err != nil || r.Method() != want {
			t.Errorf("got %q and %v, want %q", r.Method(), err, want)
		}
	}
}

func TestMethodsFromMoments(t *testing.T) {
	for _, method := range []string{maxent, fourier} {
		check(t, lognormal, 1e-3, []reference{
			{"E[max(S(1) - 1.05, 0)]" + method, black(1, 1.05, 0.1)},
			{"E[D(1)*max(S(1) - 1, 0)]" + method, math.Exp(-0.05) * black(1, 1, 0.1)},
			{"E[max(S(1) - 1.05, 0)]" + method + ", moments = 8", black(1, 1.05, 0.1)},
		})
	}
	// Two moments give the normal law, whatever the true one is.
	got, _ := modeltest.Value(t, lognormal, "E[max(S(1) - 1, 0)]"+maxent+", moments = 2")
	if want := bachelier(math.Sqrt(math.Expm1(0.01)), 0); math.Abs(got-want) > 1e-9 {
		t.Errorf("two moments give %.12g, want %.12g", got, want)
	}
}

func TestMomentsOfUnusualLaws(t *testing.T) {
	// The variable is a constant.
	check(t, "factor X = 1; dX = X dt", 1e-9, []reference{{"E[max(X(1) - 1, 0)]" + maxent, math.E - 1}})
	// The stationary law is uniform, so the declared range matters.
	check(t, "factor X = 0.5 in [0, 1]; brownian W; dX = (0.5 - X) dt + sqrt(X*(1 - X)) dW", 1e-3, []reference{
		{"E[max(X(inf) - 0.25, 0)]" + maxent, 0.75 * 0.75 / 2},
		{"E[sqrt(X(inf)^2 + 1)]" + maxent, (math.Sqrt2 + math.Asinh(1)) / 2},
	})
	// The variable lies on a lattice.
	check(t, counting, 0.02, []reference{{"E[max(C(1) - 0.1, 0)]" + maxent, 0.1 + 0.1*counts.Prob(0)}})
}

// heavy has a finite mean and an infinite variance.
const heavy = "factor S = 1 in (0, inf); poisson N rate 1; mark z ~ exponential(0.6); dS = S*(exp(z) - 1) dN"

func TestRefusals(t *testing.T) {
	for _, c := range []struct{ model, result, words string }{
		{brownian, "E[abs(X(1))*abs(Y(1))]" + maxent, "more than one polynomial"},
		{brownian, "E[X(1)/(1 + Y(1)^2)]" + fourier, "denominator does not cancel"},
		{brownian, "E[cos(X(1))]" + maxent, "sine or a cosine"},
		{heavy, "E[max(S(1) - 1, 0)]" + maxent, "infinite"},
		{heavy, "E[S(1)^2]" + mc, "infinite"},
		{brownian, "E[abs(X(inf))]" + mc, "stationary"},
		{"factor X = 0; poisson N rate 1; mark z; dX = z dN", "E[abs(X(1))]" + mc, "the mark z has no law"},
	} {
		numtest.Refused(t, modeltest.Show(t, c.model, c.result), c.words)
	}
}

func TestSimulation(t *testing.T) {
	check(t, brownian, 0.04, []reference{
		{"E[abs(X(1))*abs(Y(2))]" + mc, 2 * math.Sqrt2 / math.Pi},
		{"E[cos(X(1)) + sin(Y(1) + 1)]" + mc, math.Exp(-0.5) * (1 + math.Sin(1))},
		{"P[max(X(1), X(2)) <= 0]" + mc, 3.0 / 8},
		{"E[X(1)*X(2)]" + mc, 1},
	})
	check(t, lognormal, 1e-3, []reference{
		{"E[log(S(1)) + sqrt(S(1)) + S(1)^1.5 + exp(-D(1))]" + mc, mean(func(z float64) float64 {
			return math.Log(price(z)) + math.Sqrt(price(z)) + math.Pow(price(z), 1.5) + math.Exp(-discount(z))
		})},
	})
}

// Without control variates the error of this call would be 1.3e-3.
func TestControlVariatesShrinkTheError(t *testing.T) {
	check(t, lognormal, 3e-4, []reference{{"E[max(S(1) - 1, 0)]" + mc, black(1, 1, 0.1)}})
}

func TestSimulatedMarks(t *testing.T) {
	// A compound Poisson process has E[exp(-X)] = exp(rate·(E[exp(-size)] - 1)).
	const model = "factor X = 0; poisson N rate 2; mark a ~ gamma(2, 0.5), b ~ uniform(0, 1); dX = (a + b) dN"
	check(t, model, 0.01, []reference{{"E[exp(-X(1))]" + mc, math.Exp(2 * (-math.Expm1(-1)/2.25 - 1))}})
}

// In float64, three jumps of 0.1 exceed 0.3.
func TestSimulatedTies(t *testing.T) {
	const marked = "factor C = 0; poisson N rate 2; dC = z dN; mark z ~ "
	for _, model := range []string{counting, marked + "discrete([0.1], [1])", marked + "normal(0.1, 0)", marked + "uniform(0.1, 0.1)"} {
		check(t, model, 0.02, []reference{
			{"P[C(1) > 0.3]" + mc, counts.Survival(3)},
			{"P[C(1) <= 0.3]" + mc, counts.CDF(3)},
		})
	}
}

func TestSimulationWarns(t *testing.T) {
	for _, c := range []struct{ model, result, words string }{
		{heavy, "E[S(1)]" + mc, "infinite variance"},
		{brownian, "E[max(X(1) - 6, 0)]" + mc, "few paths"},
	} {
		r, err := modeltest.Show(t, c.model, c.result).Eval(t.Context())
		if err != nil || !strings.Contains(strings.Join(r.Warnings(), "\n"), c.words) {
			t.Errorf("%s: got %q and %v, want a warning of %q", c.result, r.Warnings(), err, c.words)
		}
	}
}

func TestDerivatives(t *testing.T) {
	const model = "param s = 2, k = 1; factor X = 0; brownian W; dX = s dW; let call = E[max(X(1) - k, 0)]"
	density := normal.Prob(0.5)
	for _, method := range []string{maxent, fourier} {
		check(t, model, 1e-4, []reference{
			{"diff(call, X)" + method, normal.Survival(0.5)},
			{"diff(call, s)" + method, density},
			{"diff(diff(call, k), k)" + method, density / 2},
			{"diff(diff(call, k), s)" + method, -density / 4},
		})
	}
	check(t, model, 0.01, []reference{{"diff(call, s)" + mc, density}})
	numtest.Refused(t, modeltest.Show(t, model, "diff(diff(diff(diff(call, k), k), k), k)"+maxent), "limited to order 3")
}

// No model has a correlation beyond ±1, so the stencil must lie on one side.
func TestDerivativeAtTheEndOfARange(t *testing.T) {
	const model = "factor X = 0, Y = 0; brownian W, Z; corr(W, Z) = rho; dX = dW; dY = dZ; param rho = "
	// The variance of 2X + Y is 5 + 4·rho, and the call is its root times the density at 0.
	const slope = "diff(E[max(2*X(1) + Y(1), 0)], rho)"
	check(t, model+"1", 1e-5, []reference{{slope + maxent, 2 * normal.Prob(0) / 3}})
	check(t, model+"-1", 1e-3, []reference{{slope + maxent, 2 * normal.Prob(0)}})
}

func TestOptions(t *testing.T) {
	for _, o := range []expect.Options{
		{Method: -1}, {Method: 99}, {Moments: 1}, {Width: -1}, {Tolerance: math.NaN()}, {Paths: -1}, {Steps: -1},
	} {
		if o.Check() == nil {
			t.Errorf("%+v is accepted", o)
		}
	}
}
