package grid_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mathext"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/testing/modeltest"
)

// noncentral returns the distribution function of the noncentral chi-square law.
func noncentral(x, degrees, centre float64) float64 {
	return poissonMean(centre/2, func(n float64) float64 { return mathext.GammaIncReg(degrees/2+n, x/2) })
}

// steps returns a step function with three pieces, and the integral of a function of it up to t.
func (r source) steps(t float64, level func() float64) (text string, integral func(of func(float64) float64) float64) {
	first := t * r.between(0.02, 0.9)
	second := first + t*r.between(0.02, 0.7)
	a, b, c := level(), level(), level()
	return fmt.Sprintf("piecewise([%v, %v], [%v, %v, %v])", first, second, a, b, c), func(of func(float64) float64) float64 {
		return of(a)*first + of(b)*(min(second, t)-first) + of(c)*max(t-second, 0)
	}
}

// expectation returns that of a contract. In its model, step(x) is 1 for a positive x and else 0.
func (c contract) expectation(t testing.TB) *sde.Expectation {
	t.Helper()
	e := modeltest.Expectation(t, strings.ReplaceAll(c.model, "step(", "normal_cdf("), c.payoff)
	for _, f := range e.Model.Formulas {
		for i, s := range f.Steps {
			if s.Op == dag.OpNormalCDF {
				f.Steps[i].Op = dag.OpStep
			}
		}
	}
	return e
}

func itself(x float64) float64 { return x }
func square(x float64) float64 { return x * x }

// formulaFamilies have coefficients that change with the time, or are no polynomials.
var formulaFamilies = []family{
	{"stepped volatility", 3, func(r source) contract {
		t, calls := r.date(), 0
		quiet := r.IntN(4)
		sigma, variance := r.steps(t, func() float64 {
			calls++
			if calls == quiet {
				return 0
			}
			return r.scale(0.02, 0.6)
		})
		rate, growth := r.steps(t, func() float64 { return r.between(-0.1, 0.1) })
		mean, sd := 100*math.Exp(growth(itself)), math.Sqrt(variance(square))
		strike := mean * math.Exp(sd*r.between(-2, 3))
		model := fmt.Sprintf("factor S = 100 in (0, inf); brownian W; dS = %s*S dt + %s*S dW", rate, sigma)
		return contract{model, fmt.Sprintf("max(S(%v) - %v, 0)", t, strike), black(mean, strike, sd), 1e-13}
	}},
	{"singular time", 3, func(r source) contract {
		h, g, t := r.scale(0.05, 0.9), r.scale(0.2, 1.5), r.date()
		model := fmt.Sprintf("factor X = 0; brownian W; dX = t^(%v - 1) dt + t^(%v - 1/2) dW", g, h)
		return r.onNormal(model, fmt.Sprintf("X(%v)", t), math.Pow(t, g)/g, math.Pow(t, h)/math.Sqrt(2*h))
	}},
	{"bridge", 2, func(r source) contract {
		t := 2 - r.scale(1e-3, 1.9)
		return r.onNormal("factor X = 0; brownian W; dX = (1 - X)/(2 - t) dt + dW", fmt.Sprintf("X(%v)", t), t/2, math.Sqrt(t*(2-t)/2))
	}},
	{"event", 2, func(r source) contract {
		at, width := r.between(0.1, 0.9), r.scale(1e-4, 1e-2)
		model := fmt.Sprintf("factor X = 0; brownian W; dX = sqrt(0.1 + exp(-((t - %v)/%v)^2)/%[2]v) dW", at, width)
		return r.onNormal(model, "X(1)", 0, math.Sqrt(0.1+math.Sqrt(math.Pi)))
	}},
	{"stepped jumps", 2, func(r source) contract {
		rate, count := r.steps(1, func() float64 { return r.scale(0.1, 5) })
		strike := r.between(-1, 1)
		model := fmt.Sprintf("factor X = 0; brownian W; poisson N rate %s; mark z ~ normal(-0.1, 0.2); dX = 0.3 dW + z dN", rate)
		truth := poissonMean(count(itself), func(n float64) float64 { return bachelier(-0.1*n-strike, math.Sqrt(0.09+0.04*n)) })
		return contract{model, fmt.Sprintf("max(X(1) - (%v), 0)", strike), truth, 1e-14}
	}},
	{"constant elasticity", 4, func(r source) contract {
		// Schroder's formula for the put, which also holds where the price is no martingale.
		beta, sigma, t := []float64{r.scale(0.1, 0.85), r.scale(1.2, 2.5)}[r.IntN(2)], r.scale(0.15, 0.7), r.scale(0.2, 10)
		strike := math.Exp(r.between(-1, 1) * min(sigma*math.Sqrt(t), 1))
		x := 1 / (square(sigma*(1-beta)) * t)
		y, degrees := x*math.Pow(strike, 2*(1-beta)), 1/math.Abs(1-beta)
		put := strike*(1-noncentral(x, degrees, y)) - noncentral(y, degrees+2, x)
		if beta > 1 {
			put = strike*(1-noncentral(y, degrees+2, x)) - noncentral(x, degrees, y)
		}
		model := fmt.Sprintf("factor S = 1%s; brownian W; dS = %v*S^%v dW", []string{"", " in [0, inf)"}[r.IntN(2)], sigma, beta)
		if r.either() {
			return contract{model, fmt.Sprintf("max(%v - S(%v), 0)", strike, t), put, 1e-11}
		}
		mean := 1.0
		if beta > 1 {
			mean = mathext.GammaIncReg(degrees/2, x/2)
		}
		return contract{model, fmt.Sprintf("max(S(%v) - %v, 0)", t, strike), put + mean - strike, 1e-11}
	}},
	{"powers of a square root", 4, func(r source) contract {
		// X = v^q. The power -1 is the 3/2 model, and 1/2 a Bessel process with reversion.
		p := squareRoot{r.scale(0.2, 2), r.scale(0.2, 5), 1, 0}
		p.sigma = math.Sqrt(2*p.kappa) * r.scale(0.2, 0.95)
		q, t, level := []float64{-1, 0.5, r.scale(0.3, 3), -r.scale(0.3, 2)}[r.IntN(4)], r.scale(0.1, 5), r.scale(0.5, 1.5)
		chance, _ := p.below(t, level)
		if q < 0 {
			chance = 1 - chance
		}
		model := fmt.Sprintf("param q = %v; factor X = %v in (0, inf); brownian W; dX = q*((%v + (q - 1)*%v^2/2)*X^(1 - 1/q) - %[3]v*X) dt + q*%[4]v*X^(1 - 1/(2*q)) dW",
			q, math.Pow(p.v, q), p.kappa, p.sigma)
		return contract{model, fmt.Sprintf("1*(X(%v) < %v)", t, math.Pow(level, q)), chance, 1e-9}
	}},
	{"local volatility", 2, func(r source) contract {
		// X = log v + c t².
		p := squareRoot{r.scale(0.2, 2), r.scale(0.2, 5), 1, 0}
		p.sigma = math.Sqrt(2*p.kappa) * r.scale(0.2, 0.9)
		c, t, level := r.between(-1, 1), r.scale(0.1, 2), r.scale(0.5, 1.5)
		chance, _ := p.below(t, level)
		model := fmt.Sprintf("param c = %v; factor X = %v; brownian W; dX = (2*c*t + %v/exp(X - c*t^2) - %v) dt + %v/sqrt(exp(X - c*t^2)) dW",
			c, math.Log(p.v), p.kappa-p.sigma*p.sigma/2, p.kappa, p.sigma)
		return contract{model, fmt.Sprintf("1*(X(%v) < %v)", t, math.Log(level)+c*t*t), chance, 1e-9}
	}},
	{"two volatilities", 1, func(r source) contract {
		// Over its volatility, X is a skew Brownian motion.
		below, above, x, level := r.scale(0.3, 3), r.scale(0.3, 3), r.scale(0.01, 1), r.scale(0.01, 1)
		truth := normalCDF((x-level)/above) + (below-above)/(below+above)*normalCDF(-(x+level)/above)
		model := fmt.Sprintf("factor X = %v; brownian W; dX = (%v + (%v)*step(X)) dW", x, below, above-below)
		return contract{model, fmt.Sprintf("1*(X(1) > %v)", level), truth, 1e-14}
	}},
	{"friction", 1, func(r source) contract {
		// |X| is a reflected Brownian motion with the drift -c.
		c, x, level := r.scale(0.2, 3), r.between(0, 1), r.scale(0.1, 1)
		truth := normalCDF(x-c-level) + math.Exp(-2*c*level)*normalCDF(c-x-level)
		model := fmt.Sprintf("factor X = %v; brownian W; dX = %v*(1 - 2*step(X)) dt + dW", x, c)
		return contract{model, fmt.Sprintf("1*(abs(X(1)) > %v)", level), truth, 1e-14}
	}},
}

func TestFormulasWithoutAValue(t *testing.T) {
	const line = "factor X = 1; brownian W; "
	for _, c := range []struct{ model, reason string }{
		{line + "dX = X^2/2 dt + dW", "explode"},
		{line + "dX = exp(X)/5 dt + dW", "explode"},
		{line + "dX = sqrt(X) dt + dW", "no value"},
		{line + "dX = sqrt(X + 3) dt + dW", "no value"},
		{line + "dX = 1/(X - 0.3) dt + dW", "settle"},
		{line + "dX = 1/t dt + dW", "singular"},
		{line + "dX = 1/(1 - t) dt + dW", "no finite value"},
		{line + "dX = 1/(0.6 - t) dt + dW", "no finite value"},
		{line + "dX = (t > 1) dW", "atom"},
		{line + "dX = step(X - 2) dW", "atom"},
	} {
		r, err := contract{model: c.model, payoff: "1*(X(1) >= 1)"}.value(t, sde.Goal{Tolerance: 1e-4, Seconds: 0.1})
		if !errors.As(err, new(sde.Unsuited)) || !strings.Contains(err.Error(), c.reason) {
			t.Errorf("%s gave %v ± %.2g and %v, want a refusal with %q", c.model, r.Value, r.Error, err, c.reason)
		}
	}
}
