package process_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/testing/modeltest"
	"github.com/polyjump/polyjump/internal/testing/numtest"
	"github.com/polyjump/polyjump/process"
)

// twoWalks returns independent Brownian motions X and Y, from 0 and from 1.
func twoWalks(t *testing.T, sigma expr.Expr) *process.Process {
	return build(t, process.Spec{Factors: []process.Factor{
		{Name: "X", Noise: []expr.Expr{sigma}}, {Name: "Y", Initial: n(1), Noise: []expr.Expr{{}, sigma}},
	}})
}

// bachelier returns E[max(g, 0)] for a normal g.
func bachelier(mean, sd float64) float64 {
	return mean*distuv.UnitNormal.CDF(mean/sd) + sd*distuv.UnitNormal.Prob(mean/sd)
}

func TestPayoffsOnOnePolynomial(t *testing.T) {
	p := twoWalks(t, n(1))
	x, y, zero := at(p, "X", 1), at(p, "Y", 1), n(0)
	for name, tc := range map[string]struct {
		payoff expr.Expr
		want   float64
	}{
		"a call":                  {expr.Max(n(2).Mul(x).Sub(n(1)), zero), bachelier(-1, 2)},
		"a sum of two":            {expr.Max(x, zero).Add(expr.Min(y, zero)).Add(y.PowInt(2)), bachelier(0, 1) - bachelier(-1, 1) + 2},
		"the larger of two":       {expr.Max(x, y), 1 + bachelier(-1, math.Sqrt2)},
		"an increment":            {expr.Abs(at(p, "X", 3).Sub(x)), 2 * bachelier(0, math.Sqrt2)},
		"a product of exps":       {expr.Exp(x).Quo(expr.Exp(y.Quo(n(2)))), math.Exp(-0.5 + 1.25/2)},
		"a power of the same":     {x.PowInt(2).Mul(expr.Max(x, zero)), 2 * bachelier(0, 1)},
		"multiples of one sum":    {expr.Max(x.Add(y), zero).Mul(n(3).Mul(y).Add(n(3).Mul(x)).Less(zero).Add(n(1))), bachelier(1, math.Sqrt2)},
		"a probability":           {x.Less(y), distuv.UnitNormal.CDF(1 / math.Sqrt2)},
		"a cancelled quotient":    {y.PowInt(3).Quo(y), 2},
		"a variable that cancels": {expr.Max(x.Add(y).Sub(x), zero), bachelier(1, 1)},
	} {
		numtest.Near(t, name, p.E(tc.payoff), tc.want, 1e-6)
	}
	numtest.Near(t, "a variance", p.Var(expr.Max(x, zero)), 0.5-1/(2*math.Pi), 1e-6)
	// y has the mean 1 and is independent of x.
	twoPolynomials := y.Mul(expr.Max(x, zero))
	numtest.Near(t, "two polynomials", p.E(twoPolynomials), bachelier(0, 1), 1e-6)
	numtest.Refused(t, p.With(process.Options{Method: process.Fourier}).E(twoPolynomials), "more than one polynomial")
	numtest.Refused(t, p.E(p.Given(n(0.5)).E(expr.Max(x, zero))), "conditional")
}

func TestPayoffWithoutVariance(t *testing.T) {
	p := twoWalks(t, expr.Param("sigma", n(0), expr.Interval{}))
	numtest.Near(t, "the call", p.E(expr.Max(at(p, "Y", 1).Sub(n(0.3)), n(0))), 0.7, 1e-9)
}

func TestDerivativesOfPrices(t *testing.T) {
	sigma, strike := expr.Param("sigma", n(0.5), expr.Closed(n(0), n(0.5))), expr.Param("K", n(1.2), expr.Interval{})
	p := twoWalks(t, sigma)
	call, y0 := p.E(expr.Max(at(p, "Y", 1).Sub(strike), n(0))), p.Initial("Y")
	density := distuv.UnitNormal.Prob(0.4)
	numtest.Near(t, "delta", expr.Diff(call, y0), distuv.UnitNormal.CDF(-0.4), 1e-6)
	numtest.Near(t, "vega, at the end of its range", expr.Diff(call, sigma), density, 1e-6)
	numtest.Near(t, "the slope in the strike", expr.Diff(call, strike), -distuv.UnitNormal.CDF(-0.4), 1e-6)
	numtest.Near(t, "gamma", expr.Diff(expr.Diff(call, y0), y0), density/0.5, 1e-5)
	numtest.Near(t, "vanna", expr.Diff(expr.Diff(call, y0), sigma), density*0.4/0.5, 1e-5)
}

func TestMonteCarloTakesAnyPayoff(t *testing.T) {
	sigma := expr.Param("sigma", n(1), expr.Interval{})
	p := twoWalks(t, sigma).With(process.Options{Method: process.MonteCarlo, Paths: 20000, Steps: 4})
	x := p.E(at(p, "Y", 2).PowInt(2).Mul(expr.Max(at(p, "X", 1), n(0))))
	numtest.Near(t, "two polynomials", x, 3*bachelier(0, 1), 0.05)
	numtest.Near(t, "its derivative", expr.Diff(x, sigma), 7*bachelier(0, 1), 0.05)
}

func TestKinkInAPower(t *testing.T) {
	x := modeltest.Show(t, "factor X = 0; brownian W; dX = dW", "E[max(X(1)^3, 0)]")
	numtest.Near(t, "the call", x, 2*bachelier(0, 1), 1e-8)
}

func TestMonteCarloSettlesTies(t *testing.T) {
	const model = "factor M = 0; poisson N rate 3; dM = 0.1 dN"
	count := distuv.Poisson{Lambda: 3}
	numtest.Near(t, "three jumps", modeltest.Show(t, model, "P[M(1) > 0.3] with method = mc, paths = 20000, steps = 1"), count.Survival(3), 0.05)
	numtest.Near(t, "eight jumps", modeltest.Show(t, model, "P[M(1) >= 0.8] with method = mc, paths = 20000, steps = 1"), count.Survival(7), 0.2)
}

func TestMonteCarloRefusesAnInfiniteMoment(t *testing.T) {
	const model = "factor S = 1; poisson N rate 1; mark z ~ exponential(0.6); dS = S*(exp(z) - 1) dN"
	numtest.Refused(t, modeltest.Show(t, model, "E[S(1)^2] with method = mc"), "infinite")
}
