package moment_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/internal/testing/modeltest"
)

const (
	absorbed   = "param p = 0.3; factor alive = 1, age = 0; poisson N rate p*alive; dalive = -dN; dage = alive dt"
	drifting   = "param a = 0; factor F = 0.3 in [0, 1]; brownian W; dF = a*(0.5 - F) dt + sqrt(F*(1 - F)) dW"
	squareRoot = "param r = 0.05; factor X = 1 in [0, inf); brownian W; dX = 0.7*(0.4 - X) dt + 0.3*sqrt(X) dW"
	mixing     = "param b = 0.1, c = 0.3; factor A = 1, B = 3; dA = b*(B - A) dt; dB = c*(A - B) dt"
	following  = "factor V = 0, I = 0, X = 1, Y = 0; dV = (I - V) dt; dI = dt; dX = X dt; dY = (X - Y) dt"
)

func TestLimitsThatDependOnTheStart(t *testing.T) {
	for _, tc := range []struct {
		model, result string
		want          float64
	}{
		{absorbed, "E[age(inf)]", 1 / 0.3},
		{absorbed, "E[age(inf)^8]", 40320 / math.Pow(0.3, 8)},
		{absorbed, "diff(E[age(inf)], p)", -1 / 0.09},
		{absorbed, "E[E[age(inf) | 2]*alive(2)]", (2 + 1/0.3) * math.Exp(-0.6)},
		{drifting, "E[F(inf)^5]", 0.3},
		{drifting, "diff(E[F(inf)^2], F)", 1},
		{drifting, "cov(F(1), F(inf))", 0.21 * (1 - math.Exp(-1))},
		{drifting, "P[F(inf) > 0.5]", 0.3},
		{squareRoot, "E[integral(exp(-r*t)*X, 0, inf)]", 0.4/0.05 + 0.6/0.75},
		{squareRoot, "var(integral(exp(-r*t)*X, 0, inf))", 0.09 / (0.75 * 0.75) * (0.4/0.1 + 0.6/0.8)},
		{mixing, "E[A(inf)^3*B(inf)]", math.Pow(1.5, 4)},
		{mixing, "diff(E[A(inf)], b)", 3.75},
		{following, "E[V(inf) - I(inf)]", -1},
		{following, "E[2*Y(inf) - X(inf) + 1]", 1},
		// The rate is zero exactly, and not in float64.
		{"param a = 0.1, b = 0.2, c = 0.3; factor X = 2; dX = (a + b - c)*X dt", "E[X(inf)]", 2},
		{"param a = 0.1, b = 0.2, c = 0.3 + 1e-40; factor X = 2; dX = (a + b - c)*X dt", "E[X(inf)] + 1", 1},
		{"factor X = 2; dX = (t < 3)*(1 - X) dt", "E[X(inf)]", 1 + math.Exp(-3)},
	} {
		if got, bound := modeltest.Value(t, tc.model, tc.result); math.Abs(got-tc.want) > bound+1e-13*math.Abs(tc.want) || bound > 1e-9*math.Abs(tc.want) {
			t.Errorf("%s: %s is %v ± %.2g, want %v", tc.model, tc.result, got, bound, tc.want)
		}
	}
}

func TestLimitsThatDoNotExist(t *testing.T) {
	const martingale = "factor X = 2; brownian W; dX = 0.3*X dW"
	for _, tc := range [][3]string{
		{"factor X = 0; brownian W; dX = dW", "E[X(inf)^2]", "eigenvalue 0,"},
		{"factor X = 1, Y = 0; dX = Y dt; dY = -X dt", "E[X(inf)]", "± 1i"},
		{"factor X = 1, Y = 0; dX = Y dt; dY = -X dt", "E[X(inf)^2]", "eigenvalue 0 ± 2i"},
		{"param a = 0.1, b = 0.2, c = 0.3 - 1e-40; factor X = 2; dX = (a + b - c)*X dt", "E[X(inf)]", "eigenvalue 1e-40"},
		{following, "E[V(inf)]", "eigenvalue 0,"},
		{following, "E[Y(inf) - X(inf)]", "eigenvalue 1,"},
		{squareRoot, "E[integral(X, 0, inf)]", "eigenvalue 0,"},
		{drifting, "diff(E[F(inf)], a)", "the limit depends on the start"},
		// The mean stays 2 while the law goes to 0.
		{martingale, "E[X(inf) - max(X(inf) - 1, 0)]", "E[X^2]"},
	} {
		if _, err := modeltest.Show(t, tc[0], tc[1]).Eval(t.Context()); err == nil || !strings.Contains(err.Error(), tc[2]) {
			t.Errorf("%s: %s gives the error %v, want one with %q", tc[0], tc[1], err, tc[2])
		}
	}
}

// Factors that move toward each other, or not at all, have limits. A late date is near them.
func TestLimitsAgreeWithLateDates(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for range 12 {
		model := "factor X0 = 1, X1 = -2, X2 = 0.5, X3 = 3, I = 0; brownian W; dI = exp(-t)*X0 dt"
		for i := range 4 {
			model += fmt.Sprintf("; dX%d = %d*exp(-t) dW", i, random.IntN(2))
			for k := range 4 {
				if random.IntN(3) == 0 {
					model += fmt.Sprintf(" + 0.%d*(X%d - X%d) dt", 4+random.IntN(6), k, i)
				}
			}
		}
		got, _ := modeltest.Value(t, model, "E[(X1*X2 + I*X3)(inf)*X0(1)]")
		want, _ := modeltest.Value(t, model, "E[(X1*X2 + I*X3)(2000)*X0(1)]")
		if math.Abs(got-want) > 1e-8*(1+math.Abs(want)) {
			t.Errorf("%s: the limit is %v, want %v", model, got, want)
		}
	}
}
