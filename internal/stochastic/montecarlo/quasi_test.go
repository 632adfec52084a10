package montecarlo_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/polyjump/polyjump/internal/stochastic/montecarlo"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/support/progress"
	"github.com/polyjump/polyjump/internal/testing/modeltest"
)

const (
	wiener    = "factor X = 0; brownian W; dX = dW"
	lognormal = "param S0 = 100, sigma = 0.2, K = 100, T = 1; factor S = S0 in (0, inf); brownian W; dS = sigma*S dW"
	average   = "factor S = 2 in (0, inf), A = 0; brownian W; dS = 0.05*S dt + 0.5*S dW; dA = S dt"
	lewis     = "factor X = 0, v = 0.04 in [0, inf); brownian W, B; corr(W, B) = -0.5; dX = (-0.01 - v/2) dt + sqrt(v) dW; dv = 4*(0.25 - v) dt + sqrt(v) dB"
	rareJump  = "param lambda = 0.001; factor X = 0; brownian W; poisson N rate lambda; dX = 0.2 dW - dN"
	twoAssets = "factor A = 100 in (0, inf), B = 95 in (0, inf); brownian W1, W2; corr(W1, W2) = 0.4; dA = 0.3*A dW1; dB = 0.45*B dW2"
	reverting = "factor X = 0; brownian W; dX = -X dt + dW"
)

var normal = distuv.UnitNormal

func sum(ctx context.Context, e *sde.Expectation, goal sde.Goal) (sde.Result, error) {
	return montecarlo.NewQuasiSolver(0).Sum(ctx, []sde.Weighted{{Weight: 1, Expectation: e}}, goal)
}

func TestQuasiMeetsItsGoal(t *testing.T) {
	for _, c := range []struct {
		model, payoff   string
		want, tolerance float64
	}{
		{lognormal, "max(S(1) - 100, 0)", 100 * (2*normal.CDF(0.1) - 1), 1e-5},
		{wiener, "(X(1) > 7)", 1.279812543885835e-12, 1e-4},
		{wiener, "exp(6*X(1))", math.Exp(18), 1e-4},
		{wiener, "1/sqrt(abs(X(1)))", math.Gamma(0.25) / math.Pow(2, 0.25) / math.SqrtPi, 1e-3},
		{average, "max(A(2)/2 - 2, 0)", 0.3500952190 * math.Exp(0.1), 2e-4},            // Linetsky (2004)
		{lewis, "max(100*exp(X(1)) - 100, 0)", 16.070154917029 * math.Exp(0.01), 2e-3}, // Lewis (2000)
		{twoAssets, "max(max(A(2), B(2)) - 110, 0)", 27.09799177, 1e-4},
		{rareJump, "(X(0.004) < -0.5)", -math.Expm1(-4e-6), 1e-3},
		{"factor N = 0; poisson P rate 3; dN = dP", "(N(1) <= 2)", 8.5 * math.Exp(-3), 1e-4},
		{"factor A = 0; dA = sin(20*t)^2 dt", "sqrt(A(1))", math.Sqrt(0.5 - math.Sin(40)/80), 1e-6},
	} {
		goal := sde.Goal{Tolerance: c.tolerance, Seconds: 1}
		r, err := sum(t.Context(), modeltest.Expectation(t, c.model, c.payoff), goal)
		if err != nil || !(math.Abs(r.Value-c.want) <= r.Error) || !goal.MetBy(r) || r.Warning != "" {
			t.Errorf("%s: got %+v, %v; want %v", c.payoff, r, err, c.want)
		}
	}
}

// Feller's branching diffusion dies out with the chance exp(-2κx/(e^κ - 1)). From near 0 nearly
// all paths do, whatever the steps.
func TestQuasiFindsTheChanceOfExtinction(t *testing.T) {
	for _, start := range []float64{0.001, 0.1} {
		model := fmt.Sprintf("factor x = %v in [0, inf); brownian W; dx = -3*x dt + sqrt(x) dW", start)
		want := math.Exp(-6 * start / math.Expm1(3))
		r, err := sum(t.Context(), modeltest.Expectation(t, model, "(x(1) <= 0)"), sde.Goal{Tolerance: 1e-2, Seconds: 0.3})
		if err != nil || !(math.Abs(r.Value-want) <= r.Error) || r.Error > 0.02 {
			t.Errorf("from %v: got %+v, %v; want %v", start, r, err, want)
		}
	}
}

// Difference quotients go through kinks, gaps, dates and intensities.
func TestQuasiDerivatives(t *testing.T) {
	density := normal.Prob(0.1)
	for _, c := range []struct {
		model, result string
		want          float64
	}{
		{lognormal, "diff(diff(E[max(S(1) - K, 0)], S0), S0)", density / 20},
		{lognormal, "diff(P[S(1) < K], K)", density / 20},
		{lognormal, "diff(E[max(S(T) - K, 0)], T)", 10 * density},
		// The model ends at a correlation of -1, and X + Y has the variance 5 + 4·rho.
		{"param rho = -1; factor X = 0, Y = 0; brownian W, B; corr(W, B) = rho; dX = dW; dY = 2 dB", "diff(E[max(X(1) + Y(1), 0)], rho)", 2 * normal.Prob(0)},
		{rareJump, "diff(P[X(0.004) < -0.5], lambda)", 0.004 * math.Exp(-4e-6)},
	} {
		got, err := modeltest.Value(t, c.model, c.result+" with method = qmc, tolerance = 1e-3")
		if !(math.Abs(got-c.want) <= err) || err > 3e-3*c.want {
			t.Errorf("%s = %v ± %v, want %v", c.result, got, err, c.want)
		}
	}
}

// A fit differences separate results, so their errors must move smoothly too.
func TestQuasiIsSmoothInTheParameters(t *testing.T) {
	var values [3]float64
	for k := range values {
		model := strings.Replace(average, "0.5*S", fmt.Sprintf("(0.5 + %de-6)*S", k), 1)
		r, err := sum(t.Context(), modeltest.Expectation(t, model, "(A(1) > 2)"), sde.Goal{Tolerance: 1e-2, Seconds: 1})
		if err != nil {
			t.Fatal(err)
		}
		values[k] = r.Value
	}
	if first, second := values[1]-values[0], values[2]-values[1]; !(math.Abs(second-first) < 1e-3*math.Abs(first)) {
		t.Errorf("equal steps change the value by %g and %g", first, second)
	}
}

func TestQuasiWarnsOfWhatItCannotSee(t *testing.T) {
	for _, payoff := range []string{"(X(1) > 50)", "1/(X(1) + X(2)^2 - 1)^2"} {
		r, err := sum(t.Context(), modeltest.Expectation(t, wiener, payoff), sde.Goal{Tolerance: 1e-4, Seconds: 0.05})
		if err != nil || r.Warning == "" || r.Error == 0 {
			t.Errorf("%s: got %+v, %v", payoff, r, err)
		}
	}
}

func TestQuasiIsTheSameOnAnyCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	e := modeltest.Expectation(t, lewis, "max(exp(X(0.5)) + exp(X(1)) - 2, 0)")
	var results []sde.Result
	for _, cores := range []int{1, 5} {
		runtime.GOMAXPROCS(cores)
		r, err := sum(t.Context(), e, sde.Goal{Tolerance: 1e-6, Seconds: 0.1})
		if err != nil {
			t.Fatal(err)
		}
		results = append(results, r)
	}
	if results[0] != results[1] {
		t.Errorf("got %+v", results)
	}
}

func TestQuasiStops(t *testing.T) {
	goal := sde.Goal{Tolerance: 1e-9, Seconds: 1e3}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := sum(progress.With(ctx, func(string, float64) { cancel() }), modeltest.Expectation(t, average, "max(A(1) - 2, 0)"), goal)
	if !errors.Is(err, context.Canceled) {
		t.Errorf("after a cancellation, the error is %v", err)
	}
	for payoff, want := range map[string]string{"abs(X(inf))": "stationary", "log(X(1))": "NaN"} {
		_, err := sum(t.Context(), modeltest.Expectation(t, reverting, payoff), goal)
		if _, ok := errors.AsType[sde.Unsuited](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: the error is %v", payoff, err)
		}
	}
}

// The controls hold a jump that few plain paths would have, or none.
func TestRandomPathsSeeRareJumps(t *testing.T) {
	const call = 0.00504624485902051
	for result, want := range map[string]float64{"E[max(X(0.004), 0)]": call, "E[max(-X(0.004), 0)]": call + 4e-6, "P[X(0.004) < -0.5]": -math.Expm1(-4e-6)} {
		got, err := modeltest.Value(t, rareJump, result+" with method = mc, paths = 20000")
		if !(math.Abs(got-want) <= err) || err > want/10 {
			t.Errorf("%s = %v ± %v, want %v", result, got, err, want)
		}
	}
}

func TestRandomPathsNeverClaimAnErrorOfZero(t *testing.T) {
	if got, err := modeltest.Value(t, wiener, "P[abs(X(1) - 1) < 1e-7] with method = mc, paths = 5000"); !(math.Abs(got-2e-7*normal.Prob(1)) <= err) {
		t.Errorf("got %v ± %v", got, err)
	}
}
