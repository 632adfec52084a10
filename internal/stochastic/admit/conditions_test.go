package admit_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/process"
)

const holds, open, fails = process.Holds, process.Undecided, process.Fails

// A conditionCase is a model, and the verdict on one of its conditions with a part of the reason.
type conditionCase struct {
	model, name string
	verdict     process.Verdict
	detail      string
}

func checkConditions(t *testing.T, cases []conditionCase) {
	t.Helper()
	for _, tc := range cases {
		var got process.Condition
		for _, c := range compileText(t, tc.model).Conditions(t.Context()) {
			if c.Name == tc.name {
				got = c
			}
		}
		if got.Name != tc.name || got.Verdict != tc.verdict || !strings.Contains(got.Detail, tc.detail) {
			t.Errorf("%s:\ngot %v, want %s %v with %q", tc.model, got, tc.name, tc.verdict, tc.detail)
		}
	}
}

func TestConditions(t *testing.T) {
	const (
		cir     = "; brownian W; dV = k*(th - V) dt + s*sqrt(V) dW"
		simplex = "factor X = 0.3 in [0, 1], Y = 0.3 in [0, 1]; d[X, X] = X*(1 - X) dt; d[Y, Y] = Y*(1 - Y) dt; d[X, Y] = -X*Y dt; "
		wishart = "factor A = 1 in [0, inf), B = 0.2, C = 1 in [0, inf); dA = (3 - A + B) dt; dB = (C/2 - B) dt; dC = (3 - C) dt; " +
			"d[A, A] = 4*A dt; d[C, C] = 4*C dt; d[B, B] = (A + C) dt; d[A, B] = 2*B dt; d[B, C] = 2*B dt"
		jumps    = "factor X = 1 in (0, inf); poisson N rate 1; dX = X*z dN; mark z"
		seasonal = "factor X = 1 in (0, inf); brownian W; dX = 0.2*X dW + (1 - X + "
		runsOut  = "factor X = 0, Y = 1; brownian W; dY = -0.4 dt; "
		ljd      = "factor X = 1 in (0, inf), Y = 1 in (0, inf); brownian W; dY = (1 - Y) dt; dX = 0.2*X dW + "
	)
	checkConditions(t, []conditionCase{
		{"param k = 1, th = 0.125, s = 0.5; factor V = 1 in (0, inf)" + cir, "state-space", holds, "2*k*th >= s^2"},
		{"param k = 1, th = 0.124, s = 0.5; factor V = 1 in (0, inf)" + cir, "state-space", fails, "Feller"},
		{"param k = 1, th = 0.124, s = 0.5; factor V = 1 in [0, inf)" + cir, "state-space", holds, ""},
		{"param k = 1, th = -0.1, s = 0.5; factor V = 1" + cir, "state-space", fails, "not real beyond V = 0"},
		{"param k, th, s; factor V in [0, inf)" + cir, "state-space", open, "k*th >= 0"},
		{"param k, th, s; factor V in [0, inf)" + cir, "covariance", holds, ""},
		{"param k, th, s; factor V" + cir, "covariance", open, "V(0)"},
		{"factor X = 0.5 in (0, 1); brownian W; dX = (0.9 - X) dt + 0.5*sqrt(X*(1 - X)) dW", "state-space", fails, "at X = 1 Feller"},
		{simplex + "dX = (0.5 - X) dt; dY = (0.5 - Y) dt", "state-space", holds, ""},
		{simplex + "dX = (0.6 - X) dt; dY = (0.5 - Y) dt", "state-space", fails, "X = 1 - Y"},
		{simplex + "dX = -X dt; dY = -Y dt; discount = 1.1 - X - Y", "positive-discount", holds, ""},
		{wishart, "state-space", holds, ""},
		// A variance that runs out at a known date is a matter of the dates that are used.
		{runsOut + "dX = sqrt(Y) dW; show v = var(X(2))", "state-space", holds, ""},
		{runsOut + "dX = sqrt(Y) dW; show v = var(X(2))", "covariance", holds, "up to t = 2"},
		{runsOut + "dX = sqrt(Y) dW; show v = var(X(3))", "covariance", fails, "Y < 0"},
		{runsOut + "dX = 0; d[X, X] = Y dt; show v = var(X(2))", "state-space", holds, ""},
		{runsOut + "dX = 0; d[X, X] = Y dt; show v = var(X(3))", "covariance", fails, "Y < 0"},
		// This discount factor is negative only where the matrix is not semidefinite.
		{wishart + "; discount = 1 + A + 2*B + C", "positive-discount", open, ""},
		{wishart + "; discount = 1 + A + 3*B + C", "positive-discount", fails, ""},
		{jumps + " ~ uniform(-1, 1)", "state-space", holds, ""},
		{jumps + " ~ discrete([-1, 1], [0.5, 0.5])", "state-space", fails, "z = -1"},
		{jumps, "state-space", open, ""},
		{"factor X = 5 in [0, inf); poisson N rate 2*X; poisson M rate 1; dX = dM - dN", "state-space", holds, ""},
		{"factor X = 1, Y = 0; brownian W; poisson N rate X; dX = dW; dY = dN", "state-space", fails, "intensity X is negative"},
		{"factor X = 1; poisson N rate X; dX = (1 - X) dt + 0.5 dN", "state-space", holds, ""},
		{seasonal + "0.6*sin(2*pi*t) + 0.8*cos(2*pi*t)) dt", "state-space", holds, ""},
		{seasonal + "0.6*sin(2*pi*t) + 0.9*cos(2*pi*t)) dt", "state-space", fails, "t = "},
		{seasonal + "0.8*sin(2*pi*t) - 0.25*cos(4*pi*t)) dt", "state-space", holds, ""},
		// Proposition 4.1: off the diagonal kappa must not be positive, nor kappa*theta negative.
		{ljd + "(Y - X) dt", "state-space", holds, ""},
		{ljd + "(1 - X - 0.1*Y) dt", "state-space", fails, "outward"},
		{ljd + "(Y - X - 0.1) dt", "state-space", fails, "outward"},
		// Proposition 4.2, with and without a constant in the dividends.
		{"param b, k in (0, inf); " + ljd + "k*(Y - X) dt; dividends = exp(b*t)*X", "nonnegative-dividends", open, "non-negative is k"},
		{ljd + "0.3*(Y - X) dt; dividends = exp(0.7*t)*(2 + X + Y)", "nonnegative-dividends", holds, "non-negative is 0.7"},
		{ljd + "0.3*(Y - X) dt; dividends = exp(0.69*t)*(2 + X + Y)", "nonnegative-dividends", fails, "non-negative is 0.7"},
	})
}

// The Jacobi process stays off 0 just when 2 k th >= s², and off 1 just when 2 k (1 - th) >= s².
func TestJacobi(t *testing.T) {
	for _, th := range []float64{-0.125, 0, 0.0625, 0.125, 0.5, 0.875, 0.9375, 1, 1.125} {
		for interval, inside := range map[string]bool{"(0, 1)": 0.125 <= th && th <= 0.875, "[0, 1]": 0 <= th && th <= 1} {
			want := fails
			if inside {
				want = holds
			}
			model := fmt.Sprintf("factor X = 0.5 in %s; brownian W; dX = (%v - X) dt + 0.5*sqrt(X*(1 - X)) dW", interval, th)
			checkConditions(t, []conditionCase{{model, "state-space", want, ""}})
		}
	}
}

func TestCounterexamplesAreReached(t *testing.T) {
	const (
		// V is a Volterra square-root process with a completely monotone kernel, so it
		// stays non-negative, although the drift points outward at U1 = 1, V = 0.
		lifted = "brownian W; let V = 0.02 + U1 + U2; dU1 = (m - U1) dt + 0.3*sqrt(V) dW; dU2 = (m - 3*U2) dt + 0.3*sqrt(V) dW; "
		// With noise of their own, the same factors do reach that point.
		apart     = "brownian W, B; let V = 0.02 + U1 + U2; dU1 = -U1 dt + 0.3*sqrt(V) dW; dU2 = -3*U2 dt + 0.3*sqrt(V) dB; "
		geometric = "factor Y = 1; brownian B; dY = (1 - Y) dt + 0.2*Y dB; "
		gaussian  = "factor Y = 1; brownian B; dY = (1 - Y) dt + 0.2 dB; "
		follower  = "factor X = 1 in (0, inf); dX = (Y - X) dt"
		smooth    = "factor X = 1; dX = (Y - X) dt; "
	)
	checkConditions(t, []conditionCase{
		{lifted + "param m = 0; factor U1 = 0, U2 = 0", "state-space", open, "whether the process reaches"},
		{lifted + "param m = 0; factor U1 = 0 in [-9, inf), U2 = 0", "state-space", open, ""},
		{lifted + "param m = -1; factor U1 = 0, U2 = 0", "state-space", fails, "is there by t = "},
		{apart + "factor U1 = 0, U2 = 0", "state-space", fails, "outward"},
		{"factor V = 0; brownian W; dV = (-0.1 - V) dt + sqrt(V) dW", "state-space", fails, "outward"},
		{"factor Y; dY = -Y dt; discount = Y", "positive-discount", fails, ""},
		{"factor V = 1; brownian W; dV = (0.1 - V) dt + sqrt(V) dW", "state-space", holds, ""},
		{"factor V = 1; brownian W; poisson N rate 1; dV = dt + sqrt(V) dW - 0.1 dN", "state-space", fails, "a jump crosses"},
		{"param m in [-1, 1]; factor V = 1; brownian W; dV = (m - V) dt + sqrt(V) dW", "state-space", open, "without a value"},
		{"param m in [0, 1]; factor V = 1; brownian W; dV = (m - V) dt + sqrt(V) dW", "state-space", holds, ""},
		{"factor V; brownian W; dV = (-1 - V) dt + sqrt(V) dW", "state-space", open, "not given"},
		{"param v0 in (0, 1); factor V = v0; brownian W; dV = (1 - V) dt + sqrt(V) dW", "state-space", holds, ""},
		{"factor X = 5; poisson N rate 2*X; dX = -dN", "state-space", holds, ""},
		{geometric + follower, "state-space", open, ""},
		{gaussian + follower, "state-space", fails, "outward"},
		{"factor Y = 1; dY = -dt; " + follower, "state-space", fails, "the mean of X is beyond X = 0"},
		{geometric + "discount = Y", "positive-discount", open, "no range is declared for Y"},
		{geometric + "discount = Y - 0.5", "positive-discount", fails, ""},
		{geometric + smooth + "discount = X", "positive-discount", open, ""},
		{gaussian + "discount = Y", "positive-discount", fails, ""},
		{gaussian + "discount = Y^2", "positive-discount", fails, "Y = 0"},
		{gaussian + smooth + "discount = X", "positive-discount", fails, ""},
		{"factor Y = 1; dY = -Y dt; discount = Y", "positive-discount", open, ""},
		{"factor Y = 1; dY = -dt; discount = Y", "positive-discount", fails, "negative mean"},
		{geometric + "factor C = 0; dC = Y dt; dividends = C", "nonnegative-dividends", open, ""},
		{gaussian + "factor C = 0; dC = Y dt; dividends = C", "nonnegative-dividends", fails, ""},
	})
}

// The first two moments of a geometric Brownian motion grow at the rates m and 2m + s².
func TestAbscissa(t *testing.T) {
	const model = "factor X = 1 in (0, inf), Y = 1 in (0, inf); brownian W; dX = 0.01*X dt + 0.1*X dW; dY = m*Y dt; discount = exp(-0.05*t)*X; dividends = X; "
	checkConditions(t, []conditionCase{
		{model + "param m = 0", "finite-stock", holds, "G_2, up to 0.03, as Proposition 2.3 asks"},
		{model + "param m = 0.1", "finite-stock", holds, "go up to 0.2, so Proposition 2.3 alone"},
	})
}

// To search every edge of this simplex would take minutes.
func TestLargeSimplex(t *testing.T) {
	const n = 40
	simplex := func(drift string) string {
		var text strings.Builder
		for i := range n {
			fmt.Fprintf(&text, "factor X%d = 1/100 in [0, 1]; dX%d = (%s - X%d) dt; d[X%d, X%d] = X%d*(1 - X%d) dt; ", i, i, drift, i, i, i, i, i)
			for k := range i {
				fmt.Fprintf(&text, "d[X%d, X%d] = -X%d*X%d dt; ", i, k, i, k)
			}
		}
		return text.String()
	}
	checkConditions(t, []conditionCase{
		{simplex("1/100"), "state-space", holds, ""},
		{simplex("1/1000 - X0/5"), "state-space", fails, "at X1 = 0 the drift points outward"},
	})
}
