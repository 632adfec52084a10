package process_test

import (
	"math"
	"testing"

	"github.com/polyjump/polyjump/internal/testing/modeltest"
	"github.com/polyjump/polyjump/internal/testing/numtest"
)

// The sizes z are exponential with the mean 1/2, and come twice a year. Those of the gamma
// process w add up to 1/2 in a year, and their squares to 1/4.
const timedJumps = `factor X = 0, S = 1
poisson N rate 2
mark z ~ exponential(0.5)
levy L size w ~ tempered_stable(1, 2, 0)
`

func TestMeansOfJumpsThatStep(t *testing.T) {
	for _, c := range []struct {
		dynamics, result string
		want             float64
	}{
		{"compensated(piecewise([1], [1, 2])*z dN)", "var(X(2))", 5},
		{"compensated((1 + (t > 1)) dN)", "var(X(2))", 10},
		{"compensated(piecewise([1], [z, z^2]) dN) + dt", "E[X(2)^2]", 8},
		{"compensated(max(t - 1, 0)*z dN)", "var(X(2))", 1.0 / 3},
		{"E[(t > 1)*z] dt", "X(0) + E[X(2)]", 0.5},
		{"piecewise([1], [1, 2])*w dL", "E[X(2)]", 1.5},
		{"compensated(piecewise([1], [1, 2])*w dL)", "E[X(2)^2]", 1.25},
	} {
		numtest.Near(t, c.dynamics, modeltest.Show(t, timedJumps+"dS = 0; dX = "+c.dynamics, c.result), c.want, 1e-12)
	}
}

func TestTimeInTheExponentOfAMark(t *testing.T) {
	// The gamma process has the exponent -log(1 - c/2).
	excess := func(c float64) float64 { return 2*math.Log(1-c/2) - math.Log(1-c) }
	const stepped = timedJumps + "dX = 0; dS = compensated(S*(exp(piecewise([1, 2], [0.25, 0.5, 3])*w) - 1) dL)"
	numtest.Near(t, "the mean", modeltest.Show(t, stepped, "E[S(2)]"), 1, 1e-12)
	numtest.Near(t, "the square", modeltest.Show(t, stepped, "E[S(2)^2]"), math.Exp(excess(0.25)+excess(0.5)), 1e-12)
	numtest.Refused(t, modeltest.Show(t, stepped, "E[S(3)]"), "infinite")
	numtest.Refused(t, modeltest.Show(t, stepped, "P[S(1) > 1] with method = mc"), "only exact moments")

	// This price works through its logarithm, whose own moments stay finite.
	const price = timedJumps + "brownian W; dX = dW; dS = S*X dW + compensated(S*(exp(piecewise([1], [1, 3])*z) - 1) dN)"
	numtest.Near(t, "the logarithm", modeltest.Show(t, price, "E[log(S(1))]"), -0.25+2*(0.5-1), 1e-12)
	numtest.Refused(t, modeltest.Show(t, price, "E[log(S(2))]"), "the mean of the jumps is infinite")
}
