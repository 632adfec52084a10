package process_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/testing/modeltest"
	"github.com/polyjump/polyjump/process"
)

func TestConditions(t *testing.T) {
	const (
		holds, open, fails = process.Holds, process.Undecided, process.Fails

		cir     = "; brownian W; dV = k*(th - V) dt + s*sqrt(V) dW"
		simplex = "factor X = 0.3 in [0, 1], Y = 0.3 in [0, 1]; d[X, X] = X*(1 - X) dt; d[Y, Y] = Y*(1 - Y) dt; d[X, Y] = -X*Y dt; "
		wishart = "factor A = 1 in [0, inf), B = 0.2, C = 1 in [0, inf); dA = (3 - A + B) dt; dB = (C/2 - B) dt; dC = (3 - C) dt; " +
			"d[A, A] = 4*A dt; d[C, C] = 4*C dt; d[B, B] = (A + C) dt; d[A, B] = 2*B dt; d[B, C] = 2*B dt"
		jumps    = "factor X = 1 in (0, inf); poisson N rate 1; dX = X*z dN; mark z"
		seasonal = "factor X = 1 in (0, inf); brownian W; dX = 0.2*X dW + (1 - X + "
		ljd      = "factor X = 1 in (0, inf), Y = 1 in (0, inf); brownian W; dY = (1 - Y) dt; dX = 0.2*X dW + "
	)
	for _, tc := range []struct {
		model, name string
		verdict     process.Verdict
		detail      string
	}{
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
	} {
		m := modeltest.Load(t, tc.model)
		var got process.Condition
		for _, c := range append(m.Process().Conditions(t.Context()), m.Market().Conditions(t.Context())...) {
			if c.Name == tc.name {
				got = c
			}
		}
		if got.Name != tc.name || got.Verdict != tc.verdict || !strings.Contains(got.Detail, tc.detail) {
			t.Errorf("%s:\ngot %v, want %s %v with %q", tc.model, got, tc.name, tc.verdict, tc.detail)
		}
	}
}

// With equal correlations among n motions, the least that is possible is -1/(n - 1).
func TestManyCorrelations(t *testing.T) {
	const motions = 41
	for rho, want := range map[float64]process.Verdict{0.1: process.Holds, -0.025: process.Holds, -0.0251: process.Fails} {
		s := process.Spec{Factors: []process.Factor{{Name: "X", Noise: slices.Repeat([]expr.Expr{n(1)}, motions)}}}
		for i := range motions {
			for k := range i {
				s.Correlations = append(s.Correlations, process.Pair{I: i, J: k, Value: n(rho)})
			}
		}
		if got := build(t, s).Conditions(t.Context())[1]; got.Verdict != want {
			t.Errorf("at the correlation %v: got %v", rho, got)
		}
	}
}
