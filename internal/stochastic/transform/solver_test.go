package transform_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/stochastic/transform"
	"github.com/polyjump/polyjump/internal/testing/modeltest"
)

func solve(t *testing.T, model, payoff string, tolerance float64) (sde.Result, error) {
	t.Helper()
	terms := []sde.Weighted{{Weight: 1, Expectation: modeltest.Expectation(t, model, payoff)}}
	return newSolver().Sum(t.Context(), terms, sde.Goal{Tolerance: tolerance, Seconds: 3})
}

func black(forward, strike, sd float64) float64 {
	var s sum
	option{side: 1, strike: strike}.lognormal(&s, 1, math.Log(forward)-sd*sd/2, sd)
	return s.value
}

func bachelier(mean, strike, sd float64) float64 {
	d := (mean - strike) / sd
	return sd * (d*normalCDF(d) + math.Exp(-d*d/2)/math.Sqrt(2*math.Pi))
}

// mixture returns the mean of a function of a Poisson count.
func mixture(mean float64, f func(n float64) float64) (total float64) {
	poisson(mean, func(n, p float64) {
		if p > 1e-30 {
			total += p * f(n)
		}
	})
	return total
}

const (
	brownian  = "factor X = 0, I = 0; brownian W; dX = dW; dI = X^2 dt"
	lognormal = "factor S = 100 in (0, inf); brownian W; dS = 0.05*S dt + 0.2*S dW"
	feller    = "factor v = 1; brownian W; dv = sqrt(v) dW"
	gammaLaw  = "factor v = 1 in [0, inf); brownian W; dv = (1.5 - v) dt + sqrt(2*v) dW"
	count     = "factor X = 0; poisson N rate 2; dX = dN"
	defaults  = "factor S = 1 in [0, inf); brownian W; poisson N rate 0.1; dS = 0.2*S dW - S dN"
	shotNoise = "factor X = 1; poisson N rate 4; mark z ~ exponential(0.5); dX = -2*X dt + z dN"
	vasicek   = "factor r = 0.04, I = 0; brownian W; dr = 0.5*(0.04 - r) dt + 0.02 dW; dI = r dt"
)

func compound(law, size string) string {
	return "factor X = 0; poisson N rate 2; mark z ~ " + law + "; dX = " + size + " dN"
}

func TestKnownValues(t *testing.T) {
	exp, sqrt := math.Exp, math.Sqrt
	memory := 2 * (1 - exp(-1)) // of the Vasicek rate over two years
	bond := exp(-0.08 + 0.0008*(2-2*memory+1-exp(-2)))
	for _, c := range []struct {
		model, payoff string
		want          float64
	}{
		{brownian, "sin(2*X(1) + 1)*cos(X(2))", math.Sin(1) * (exp(-5) + exp(-1)) / 2},
		{brownian, "X(1)*sin(X(1))", exp(-0.5)},
		{brownian, "cos(X(1))*(X(1) > 0)", exp(-0.5) / 2},
		{brownian, "exp(0.3*X(1)^2)", 1 / sqrt(0.4)},
		{brownian, "exp(-100*(X(1) - 8)^2)", exp(-6400.0/201) / sqrt(201)},
		{"factor X = 3; brownian W; dX = dW", "1/(1 + exp(1000*(X(1) - 3)))", 0.5},
		{brownian, "log(abs(X(1)))", -0.635181422730739},
		{brownian, "X(2)*X(3)*max(X(1), 0)", 3 / sqrt(2*math.Pi)},
		{brownian, "exp(-2*I(1))", 1 / sqrt(math.Cosh(2))},
		{brownian, "exp(1.2*I(1))", 1 / sqrt(math.Cos(sqrt(2.4)))},
		{"factor X = 0; brownian W; dX = 1e-20 dW", "max(X(1) - 1e-20, 0)", 1e-20 * bachelier(0, 1, 1)},
		{"factor X = 0; brownian W; dX = exp(-t) dW", "max(X(2) - 0.1, 0)", bachelier(0, 0.1, sqrt((1-exp(-4))/2))},
		{lognormal, "max(S(2) - S(1), 0)", 100 * exp(0.05) * black(exp(0.05), 1, 0.2)},
		{lognormal, "max(sqrt(S(1)*S(2)) - 100, 0)", black(100*exp(0.07), 100, sqrt(0.05))},
		{lognormal, "max(log(S(1)/100), 0)", bachelier(0.03, 0, 0.2)},
		{lognormal, "min(max(S(1) - 90, 0), 20)", black(100*exp(0.05), 90, 0.2) - black(100*exp(0.05), 110, 0.2)},
		{vasicek, "exp(-I(2))*max(r(2) - 0.04, 0)", bond * bachelier(-0.0002*memory*memory, 0, 0.02*sqrt(1-exp(-2)))},
		{vasicek, "max(r(inf) - r(2), 0)", bachelier(0, 0, 0.02*sqrt(2-exp(-2)))},
		{feller, "(v(1) <= 0)", exp(-2)},
		{gammaLaw, "1/v(inf)", 2},
		{gammaLaw, "log(v(inf))", 2 - 2*math.Ln2 - 0.5772156649015329},
		{shotNoise, "(X(inf) > 1)", 3 * exp(-2)},
		{count, "X(2)*sqrt(X(1))", mixture(2, func(n float64) float64 { return (n + 2) * sqrt(n) })},
		// So far out, points whose masses underflow still alias.
		{"factor X = 22; poisson B rate 0.0020360946655273438*X; dX = dB", "max(X(9.4453125) - 139, 0)", 2.894739464267723e-179},
		{compound("discrete([-1, 0.5], [0.25, 0.75])", "z"), "exp(X(1)/8)*(X(1) < 99)", exp(0.5*exp(-0.125) + 1.5*exp(0.0625) - 2)},
		{count, "1/(X(1) - 0.5)", mixture(2, func(n float64) float64 { return 1 / (n - 0.5) })},
		{compound("normal(0, 1)", "z"), "(X(1) >= 0)", (1 + exp(-2)) / 2},
		{compound("uniform(0, 1)", "z"), "(X(1) < 0.7)", mixture(2, func(n float64) float64 { return math.Pow(0.7, n) / math.Gamma(n+1) })},
		{compound("lognormal(0, 0.05)", "z"), "max(X(1) - 0.5, 0)", 2*exp(0.00125) - 0.5 + 0.5*exp(-2)},
		{compound("normal(0, 1)", "z^2"), "exp(-X(1))", exp(2/sqrt(3) - 2)},
		{"factor X = 0; poisson N rate 2; poisson M rate 1; dX = dN + sqrt(2) dM", "(X(1) < 2.2)", exp(-3) * 6},
		{"factor X = 0; poisson N rate 10000; brownian W; dX = dN + 0.05 dW", "(X(1) < 10000.05)",
			mixture(1e4, func(n float64) float64 { return normalCDF((10000.05 - n) / 0.05) })},
		{"factor S = 1; poisson N rate 2; dS = -0.1*S dN", "(S(1) >= 0.81)", 5 * exp(-2)},
		{"factor S = 1; brownian W; poisson N rate 2; mark z ~ lognormal(-0.1, 0.2); dS = 0.2*S dW + S*(z - 1) dN", "max(S(1) - 1, 0)",
			mixture(2, func(n float64) float64 { return black(exp(-0.08*n), 1, 0.2*sqrt(1+n)) })},
		{"factor S = 1; poisson N rate 2; mark z ~ uniform(0, 1); dS = -S*z dN", "sqrt(S(1))", exp(-2.0 / 3)},
		{defaults, "max(S(1) - S(2), 0)", exp(-0.2)*black(1, 1, 0.2) + exp(-0.1) - exp(-0.2)},
		{defaults, "(S(1) > 0)*log(S(1))", -0.02 * exp(-0.1)},
		{"factor L = 1, C = 0; poisson N rate L; dL = (2 - L) dt + 0.5 dN; dC = dN", "(C(1) <= 0)", exp(-1 - exp(-1))},
		// Case I of Andersen, "Simple and efficient simulation of the Heston stochastic volatility model" (2008).
		{heston(0.04, 0.5, 0.04, 1, -0.9), "max(100*exp(X(10)) - 100, 0)", 13.08467013699},
		{heston(0.04, 0.5, 0.04, 1e-9, 0), "max(exp(X(1)) - 1.1, 0)", black(1, 1.1, 0.2)},
	} {
		r, err := solve(t, c.model, c.payoff, 1e-7)
		if err != nil || !(math.Abs(r.Value-c.want) <= r.Error+1e-11*math.Abs(c.want)) || r.Error > 1e-6*math.Abs(c.want) {
			t.Errorf("%s; E[%s] is %v ± %.1e (%v), want %v", c.model, c.payoff, r.Value, r.Error, err, c.want)
		}
	}
}

// Each pair has one law, and comes to it by different equations.
func TestEquivalentModels(t *testing.T) {
	const call = "max(exp(X(2)) - 1.1, 0)"
	for name, c := range map[string]struct{ model, payoff, other, otherPayoff string }{
		"a Gaussian volatility with the mean 0": {
			"factor X = 0, s = 0.2; brownian W, B; corr(W, B) = -0.5; dX = -s^2/2 dt + s dW; ds = -s dt + 0.3 dB", call,
			heston(0.04, 2, 0.045, 0.6, -0.5), call,
		},
		"a lifted model with equal rates": {
			`factor X = 0, A = 0, B = 0, C = 0, D = 0, F = 0; brownian W, Z; corr(W, Z) = -1
let V = 0.04 + 0.1*A + 0.2*B + 0.3*C + 0.15*D + 0.25*F; dX = -V/2 dt + sqrt(V) dZ
dA = (0.04 - V - A) dt + sqrt(V) dW; dB = (0.04 - V - B) dt + sqrt(V) dW; dC = (0.04 - V - C) dt + sqrt(V) dW
dD = (0.04 - V - D) dt + sqrt(V) dW; dF = (0.04 - V - F) dt + sqrt(V) dW`, call,
			heston(0.04, 2, 0.04, 1, -1), call,
		},
		"the trace of a Wishart process": {
			`factor A = 1, B = 0.3, C = 0.5; dA = (3 - A) dt; dB = -B dt; dC = (3 - C) dt
d[A, A] = 4*A dt; d[A, B] = 2*B dt; d[B, B] = (A + C) dt; d[B, C] = 2*B dt; d[C, C] = 4*C dt`, "max(A(1) + C(1) - 5, 0)",
			"factor v = 1.5; brownian W; dv = (6 - v) dt + 2*sqrt(v) dW", "max(v(1) - 5, 0)",
		},
		"a weight inside a maximum": {
			heston(0.04, 2, 0.04, 1, -0.5), "max(v(1)*X(2) - 0.1*v(1), 0)",
			heston(0.04, 2, 0.04, 1, -0.5), "v(1)*max(X(2) - 0.1, 0)",
		},
	} {
		a, errA := solve(t, c.model, c.payoff, 1e-6)
		b, errB := solve(t, c.other, c.otherPayoff, 1e-10)
		if errA != nil || errB != nil || !(math.Abs(a.Value-b.Value) <= a.Error+b.Error) || a.Error > 1e-6*a.Value || !a.Finite {
			t.Errorf("%s gives %+v (%v), want %+v (%v)", name, a, errA, b, errB)
		}
	}
}

func TestInfiniteMeans(t *testing.T) {
	exploding := heston(0.0317, 0.5, 0.0472, 1.15, -0.516) // its third moment lasts 3.04 years
	for _, c := range [][2]string{
		{exploding, "exp(3*X(3.1))"},
		{exploding, "exp(3*X(3.1) + 1e-9*X(1.5))"},
		{exploding, "max(exp(3*X(3.1)) - 1, 0)"},
		{brownian, "exp(0.6*X(1)^2)"},
		{brownian, "exp(1.24*I(1))"},
		{shotNoise, "exp(2.1*X(1))"},
		{compound("lognormal(0, 1)", "z"), "exp(X(1)/100)"},
		{feller, "log(v(1))"},
		{count, "1/X(1)"},
		{defaults, "log(S(1))"},
	} {
		if r, err := solve(t, c[0], c[1], 1e-6); !errors.Is(err, sde.ErrInfinite) {
			t.Errorf("%s; E[%s] is %+v (%v)", c[0], c[1], r, err)
		}
	}
	for _, payoff := range []string{"exp(3*X(3))", "min(exp(3*X(3.1)), 2)", "exp(3*X(3.1)) - max(exp(3*X(3.1)) - 2, 0)*(X(3.1) > 0)"} {
		if r, err := solve(t, exploding, payoff, 1e-6); err != nil || !r.Finite {
			t.Errorf("E[%s] is %+v (%v)", payoff, r, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range [][3]string{
		{"factor X = 0.5 in [0, 1]; brownian W; dX = sqrt(X*(1 - X)) dW", "max(X(1) - 0.5, 0)", "not affine"},
		{lognormal, "max(S(1) + S(2) - 200, 0)", "one linear form"},
		{brownian, "max(X(1), 0)*max(X(2), 0)", "one linear form"},
		{brownian, "max(cos(100*X(1)), 0)", "cosine"},
		{brownian, "sqrt(X(1))", "root"},
		{count, "(-1)^X(1)", "base"},
		{count, "0^X(1)", "base"},
		{count, "max((-2)^X(1), 0)", "linear form"},
		{defaults + "; factor X = 1; dX = dN", "S(1)^X(2)", "base"},
		{gammaLaw, "1/v(inf)^2", "does not settle"},
		{gammaLaw, "exp(v(inf))", "no value"}, // at the very end of the strip
	} {
		r, err := solve(t, c[0], c[1], 1e-6)
		if _, ok := errors.AsType[sde.Unsuited](err); !ok || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%s; E[%s] is %+v (%v)", c[0], c[1], r, err)
		}
	}
}

func TestARootIsWorthNothingFarOut(t *testing.T) {
	if r, err := solve(t, gammaLaw, "max(sqrt(v(1)) - 1e7, 0)", 1e-6); err != nil || r.Value != 0 || r.Error > 1e-250 {
		t.Errorf("got %+v (%v)", r, err)
	}
}

// Much of these means lies where the density underflows.
func TestAPayoffThatNearlyOutgrowsTheTail(t *testing.T) {
	for _, rate := range []float64{0.9, 0.96, 0.97, 0.98, 0.99} {
		r, err := solve(t, gammaLaw, fmt.Sprintf("exp(%v*v(inf))*sqrt(v(inf))", rate), 1e-6)
		if _, refused := errors.AsType[sde.Unsuited](err); refused && rate > 0.97 {
			continue
		}
		if want := 1 / (math.Gamma(1.5) * (1 - rate) * (1 - rate)); err != nil || math.Abs(r.Value-want) > r.Error {
			t.Errorf("at the rate %v the mean is %+v (%v), want %v", rate, r, err, want)
		}
	}
}

// The reference is by the backward equation.
func TestALawWithKinksAndAnAtomHasAUsefulError(t *testing.T) {
	const hawkes = "factor L = 1 in (0, inf); poisson N rate L; dL = 2*(0.8 - L) dt + 0.7 dN"
	r, err := solve(t, hawkes, "max(L(1) - 1.2, 0)", 1e-3)
	if want := 0.15801493; err != nil || math.Abs(r.Value-want) > r.Error+1e-7 || r.Error > 1e-4 {
		t.Errorf("the call is %+v (%v), want %v", r, err, want)
	}
}

func TestExponentialMoment(t *testing.T) {
	for _, c := range []struct {
		model string
		u     float64
		want  transform.Verdict
	}{
		{feller, 1.99, transform.Finite},
		{feller, 2.01, transform.Infinite},
		{feller, 2, transform.Undecided},
		{lognormal, 1, transform.Undecided},
	} {
		m := modeltest.Expectation(t, c.model, "sqrt("+c.model[7:8]+"(1))").Model
		if got, err := newSolver().ExponentialMoment(t.Context(), m, []float64{1}, [][]float64{{c.u}}); got != c.want || err != nil {
			t.Errorf("%s at %v: got %v (%v), want %v", c.model, c.u, got, err, c.want)
		}
	}
}

func TestAStencilGivesADensity(t *testing.T) {
	e := modeltest.Expectation(t, lognormal, "(S(1) <= 77)")
	for _, x := range []float64{20, 100, 130} {
		h := x / 8192
		var terms []sde.Weighted
		for k, w := range []float64{1, -8, 0, 8, -1} {
			terms = append(terms, sde.Weighted{Weight: w / (12 * h), Expectation: struck(e, x+float64(k-2)*h)})
		}
		z := (math.Log(x/100) - 0.03) / 0.2
		want := math.Exp(-z*z/2) / (0.2 * x * math.Sqrt(2*math.Pi))
		r, err := newSolver().Sum(t.Context(), terms, usual)
		if err != nil || math.Abs(r.Value-want) > r.Error+1e-10*want || r.Error > 1e-6*want {
			t.Errorf("the density at %v is %+v (%v), want %v", x, r, err, want)
		}
	}
}

func TestResultsDoNotDependOnHistory(t *testing.T) {
	sums := surface(t, 7)
	for _, c := range [][2]string{{count, "max(10*X(1) - 77, 0)"}, {compound("uniform(0, 1)", "z"), "max(100*X(1) - 77, 0)"}, {lognormal, "max(100*S(2) - 77*S(1), 0)"}} {
		e := modeltest.Expectation(t, c[0], c[1])
		for _, strike := range []float64{5, 95, 0, 250} {
			sums = append(sums, []sde.Weighted{{Weight: 1, Expectation: struck(e, strike)}})
		}
	}
	canceled, cancel := context.WithCancel(t.Context())
	cancel()
	kept := newSolver()
	for i, terms := range slices.Backward(sums) {
		if i%50 == 30 {
			if _, err := kept.Sum(canceled, terms, usual); !errors.Is(err, context.Canceled) {
				t.Errorf("a canceled sum gives %v", err)
			}
		}
		got, err := kept.Sum(t.Context(), terms, usual)
		if want, _ := newSolver().Sum(t.Context(), terms, usual); got != want || err != nil {
			t.Errorf("sum %d is %+v (%v) after others, and %+v alone", i, got, err, want)
		}
	}
}

func TestAFurtherStrikeAllocatesNothing(t *testing.T) {
	s, calls := newSolver(), surface(t, 3)
	if n := testing.AllocsPerRun(5, func() {
		for _, terms := range calls {
			_, _ = s.Sum(t.Context(), terms, usual)
		}
	}); n > 0 {
		t.Errorf("%v allocations", n)
	}
}
