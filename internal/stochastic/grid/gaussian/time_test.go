package gaussian_test

import (
	"math"
	"testing"

	"github.com/polyjump/polyjump/internal/stochastic/grid/gaussian"
	"github.com/polyjump/polyjump/internal/testing/solvertest"
)

func TestFormulasOfTime(t *testing.T) {
	// Each model leaves X(1) with the mean 0 and this variance.
	for dynamics, variance := range map[string]float64{
		"-X dt + piecewise([0.5], [2, 3]) dW":                  2*(math.Exp(-1)-math.Exp(-2)) + 4.5*(1-math.Exp(-1)),
		"-piecewise([0.5], [1e6, 0])*X dt + dW":                0.5 + 0.5e-6,
		"-X/(1.001 - t) dt + dW":                               0.001 / 1.001,
		"t^-0.45 dW":                                           10,
		"(1 - t)^0.2 dW":                                       1 / 1.4,
		"log(t) dW":                                            2,
		"sqrt(normal_cdf(40*(t - 0.5))) dW":                    0.5,
		"sqrt(1 + cos(2*pi*t^2)*t) dW":                         1,
		"sqrt(exp(-((t - 0.3)/0.05)^4)*abs(t - 0.3)^3)*400 dW": 0.5,
	} {
		c := solvertest.Case{Model: "factor X = 0; brownian W; dX = " + dynamics, Payoff: "abs(X(1))", Want: math.Sqrt(2 * variance / math.Pi)}
		c.Check(t, gaussian.New(), 1e-9)
	}
}
