package process_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/polyjump/polyjump/dsl"
	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/generator"
	"github.com/polyjump/polyjump/internal/testing/modeltest"
	"github.com/polyjump/polyjump/internal/testing/numtest"
	"github.com/polyjump/polyjump/process"
)

const (
	cev         = "param beta = 0.7; factor S = 100; brownian W; dS = 0.8*S^beta dW"
	sabr        = "factor F = 1, s = 0.3; brownian W, Z; corr(W, Z) = -0.3; dF = s*F^0.7 dW; ds = 0.4*s dZ"
	threeHalves = "factor v = 0.4 in (0, inf); brownian W; dv = 2*v*(0.5 - v) dt + 0.5*v^1.5 dW"
	// namesAMethod lets a model that is not polynomial compile.
	namesAMethod = "; show simulated = 0 with method = mc"
)

func TestGeneralModelsAgainstKnownValues(t *testing.T) {
	// 1/v is a square-root process that reverts to 2.25 at the rate 1.
	inverse := 2.25 + 0.25*math.Exp(-1)
	// By the date 12 the double well has all but reached its stationary density.
	well := func(power float64) float64 {
		return quad.Fixed(func(x float64) float64 { return math.Pow(x, power) * math.Exp(x*x-x*x*x*x/2) }, 0, 5, 80, nil, 0)
	}
	for _, c := range []struct {
		model, result   string
		want, tolerance float64
	}{
		{cev, "E[max(S(1) - 100, 0)] with method = mc, paths = 20000", 8.004510465761406, 0.05}, // by QuantLib's AnalyticCEVEngine
		{cev, "E[max(S(1) - 100, 0)] with method = qmc, tolerance = 1e-2", 8.004510465761406, 1e-2},
		{cev, "diff(E[S(1)], S) with method = mc, paths = 4000, steps = 8", 1, 0.02},
		{sabr, "E[max(F(1) - 1.05, 0)] with method = mc, paths = 8000, steps = 16", 0.097411, 0.1}, // by its FdSabrVanillaEngine
		{threeHalves, "E[1/v(1)] with method = mc, paths = 20000", inverse, 0.01},
		{threeHalves, "E[1/v(1)] with method = grid, tolerance = 1e-5", inverse, 1e-5},
		{"factor X = 0; brownian W; dX = (X - X^3) dt + dW", "var(X(12)) with method = grid, tolerance = 1e-4", well(2) / well(0), 1e-3},
		// Brownian motion spends half of its time above 0.
		{"factor X = 0; brownian W; dX = dW", "E[integral(X > 0, 0, 1)] with method = mc, paths = 4000", 0.5, 0.1},
		{"factor X = 0; poisson N rate (X <= 0) + 3*(X > 0); dX = dN", "P[0 < X(1) <= 1] with method = mc", (math.Exp(-1) - math.Exp(-3)) / 2, 0.05},
		{ // The root of a product is not split, since a² - 1 is negative.
			"param a = 0.6; factor X = 0, v = 1, Y = 1; brownian W; dv = 0; dX = sqrt((1 - a^2)*v) dW; dY = (1 + Y^2)^1e-9 dW",
			"cov(X(1), Y(1)) with method = mc, paths = 4000, steps = 4", 0.8, 0.2,
		},
		{"factor X = 0; poisson N rate 1/(1 + X^2); dX = dN", "P[0 < X(1) <= 1] with method = mc", 2 * (math.Exp(-0.5) - math.Exp(-1)), 0.02},
	} {
		r, err := modeltest.Show(t, c.model, c.result).Eval(t.Context())
		if err != nil {
			t.Fatalf("%s: %v", c.result, err)
		}
		got, radius := r.Float64()
		if !(math.Abs(got-c.want) <= radius+1e-5*c.want && radius <= c.tolerance*c.want) || len(r.Warnings()) > 0 {
			t.Errorf("%s is %v ± %.2g with the warnings %q, want %v\n%s", c.result, got, radius, r.Warnings(), c.want, c.model)
		}
	}
}

func TestThePolynomialPartStaysExact(t *testing.T) {
	numtest.Near(t, "the volatility of SABR", modeltest.Show(t, sabr+namesAMethod, "E[s(1)^2]"), 0.09*math.Exp(0.16), 1e-10)
	const averaged = hestonInPrices + "; factor A = 0; dA = S dt" + namesAMethod
	numtest.Near(t, "a price beside its average", modeltest.Show(t, averaged, "E[S(1)]"), 100*math.Exp(0.03), 1e-10)
	numtest.Refused(t, modeltest.Show(t, averaged, "E[A(1)]"), "the drift of A")
}

func TestWhatNeedsMomentsIsRefused(t *testing.T) {
	const reason = "d[F, F] is not a polynomial"
	for _, result := range []string{
		"E[F(1)]", "E[F(1)*s(1)]", "P[F(1) > 1]", "density(F(1), 1)", "quantile(F(1), 0.5)", "E[max(F(1), 1)] with method = transform",
		"E[max(F(1), 1)] with moments = 4", "E[E[F(2) | 1]] with method = mc", "generator(F)(0)", "abscissa(1)",
	} {
		numtest.Refused(t, modeltest.Show(t, sabr+namesAMethod, result), reason)
	}
	// Two factors with moments of their own have no joint ones if a general factor correlates them.
	const linked = "factor X = 0, Y = 0, G = 0 in [-1, 1]; brownian W, Z; dX = dW; dY = dZ; dG = (1 - G^2) dt; d[X, Y] = G dt"
	numtest.Refused(t, modeltest.Show(t, linked+namesAMethod, "E[X(1)*Y(1)]"), "the drift of G")
}

func TestAFileMustAskForAGeneralModel(t *testing.T) {
	file := []byte(strings.ReplaceAll(cev+"; show m = E[S(1)]", "; ", "\n"))
	_, err := dsl.Load(t.Context(), "cev.pj", file)
	if e, ok := errors.AsType[*dsl.Error](err); !ok || e.NotPolynomial == "" || !strings.Contains(e.Diagnostics[0].Hint, "method = mc") {
		t.Errorf("the error is %v", err)
	}
	m, err := dsl.Compile(t.Context(), "cev.pj", file, dsl.Options{General: true})
	if err != nil {
		t.Fatal(err)
	}
	if _, err := m.Matrix(t.Context(), 1); err == nil || !strings.Contains(err.Error(), "cev.pj:4:") {
		t.Errorf("the matrix has the error %v", err)
	}
	if warnings := m.Warnings(t.Context()); warnings != nil {
		t.Errorf("the warnings are %q", warnings)
	}
}

func TestNewRefusesWhatNewGeneralTakes(t *testing.T) {
	x := expr.Var("x")
	s := process.Spec{Factors: []process.Factor{{Name: "x", Initial: expr.Num(0.5), Drift: x.Sub(x.Mul(x))}}}
	_, err := process.New(t.Context(), s)
	if _, ok := errors.AsType[*generator.Error](err); !ok {
		t.Errorf("New has the error %v", err)
	}
	p, err := process.NewGeneral(t.Context(), s)
	if err != nil {
		t.Fatal(err)
	}
	if p.Generator() != nil || p.Conditions(t.Context())[0].Verdict != process.Fails {
		t.Error("the process passes for a polynomial one")
	}
	logistic := p.With(process.Options{Method: process.Grid}).E(p.At(x, expr.Num(1)))
	numtest.Near(t, "the logistic curve", logistic, 1/(1+math.Exp(-1)), 1e-6)
}

func TestAnExplosionIsNeverSilent(t *testing.T) {
	for _, method := range []string{"mc, paths = 1000", "qmc, tolerance = 1e-2", "grid, tolerance = 1e-2"} {
		for _, date := range []string{"0.2", "2"} {
			x := modeltest.Show(t, "factor X = 1; brownian W; dX = X^2 dt + 0.3 dW", "P[X("+date+") > 1.2] with method = "+method)
			if r, err := x.Eval(t.Context()); err == nil && !strings.Contains(strings.Join(r.Warnings(), ""), "explode") {
				t.Errorf("%s gives %v at the date %s, with the warnings %q", method, r, date, r.Warnings())
			}
		}
	}
}

// Y is 1/sqrt(1 + 10t), which falls below 0.4 at t = 0.525.
func TestAVarianceThatIsBoundToTurnNegative(t *testing.T) {
	const model = "factor Y = 1, X = 0\nbrownian W\ndY = -5*Y^3 dt\ndX = sqrt(Y - 0.4) dW\n"
	for _, method := range []string{"grid", "mc", "qmc"} {
		numtest.Refused(t, modeltest.Show(t, model, "E[max(X(2), 0)] with method = "+method), "variance of X is negative")
	}
	variance := (math.Sqrt(6)-1)/5 - 0.2
	numtest.Near(t, "before then", modeltest.Show(t, model, "E[max(X(0.5), 0)] with method = grid"), math.Sqrt(variance/(2*math.Pi)), 1e-6)
}
