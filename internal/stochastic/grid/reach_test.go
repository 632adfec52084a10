package grid_test

import (
	"errors"
	"math"
	"testing"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// These means are made by far more jumps than a typical path has.
func TestTailsThatTakeManyJumps(t *testing.T) {
	const poisson = "factor X = 0; brownian W; poisson N rate 1; dX = 0.5 dW + dN"
	const yule = "factor Y = 1 in [0, inf); poisson N rate Y; dY = dN"
	geometric := func(base float64) float64 { return base / math.E / (1 - base*(1-1/math.E)) }
	valued := 0
	for _, c := range []contract{
		{poisson, "exp(2*X(1))", math.Exp(0.5 + math.Expm1(2)), 0},
		{poisson, "exp(3*X(1))", math.Exp(1.125 + math.Expm1(3)), 0},
		{yule, "1.3^Y(1)", geometric(1.3), 0},
		{yule, "1.57^Y(1)", geometric(1.57), 0},
	} {
		r, err := c.value(t, sde.Goal{Tolerance: 1e-3, Seconds: 0.6})
		if _, refused := errors.AsType[sde.Unsuited](err); refused {
			continue
		}
		valued++
		if err != nil || !(c.ratio(r) <= 1) {
			t.Errorf("%s: got %v ± %.2g and %v, want %v", c.payoff, r.Value, r.Error, err, c.truth)
		}
	}
	if valued < 3 {
		t.Errorf("only %d were valued", valued)
	}
}
