package chain_test

import (
	"math"
	"testing"

	"github.com/polyjump/polyjump/internal/stochastic/grid/chain"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/testing/solvertest"
)

func TestRatesThatChangeWithTime(t *testing.T) {
	rate := func(text string) string { return "factor X = 0; poisson N rate " + text + "; dX = dN" }
	const regimes = "factor X = 0; poisson U rate (1 - X)*(t < 1), D rate X*"
	for _, c := range []solvertest.Case{
		{Model: rate("piecewise([1, 1.5], [2, 0, 6])"), Payoff: "1*(X(2) <= 1)", Want: 6 * math.Exp(-5)},
		{Model: rate("piecewise([1, 1.5], [2, 0, 6])"), Payoff: "(X(0.5) < 1)*(X(2) < 2)", Want: 5 * math.Exp(-5)},
		{Model: rate("2 + sin(pi*t)"), Payoff: "(X(0.5) < 1)*(X(1) < 2)", Want: (2 + 1/math.Pi) * math.Exp(-2-2/math.Pi)},
		{Model: rate("sqrt(t)"), Payoff: "1*(X(4) <= 1)", Want: 19. / 3 * math.Exp(-16./3)},
		{Model: rate("(1 + X)/(1 + t)"), Payoff: "1*(X(3) >= 2)", Want: 9. / 16},
		{Model: regimes + "2*(t > 1); dX = dU - dD", Payoff: "1*(X(2) > 0.5)", Want: (1 - math.Exp(-1)) * math.Exp(-2)},
		{Model: "factor X = 0; poisson N rate 1; dX = -(t > 1) dt + piecewise([1], [1, 10]) dN", Payoff: "1*(X(2) < 0.5)", Want: 2 * math.Exp(-2)},
	} {
		c.Check(t, chain.New(), 1e-10)
	}
	solvertest.Case{Model: regimes + "sqrt(t); dX = dU - dD", Payoff: "1*(X(2) > 0.5)"}.Refused(t, chain.New(), sde.Unsuited(""))
}
