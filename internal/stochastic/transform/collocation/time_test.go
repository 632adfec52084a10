package collocation_test

import (
	"strings"
	"testing"

	"github.com/polyjump/polyjump/internal/testing/solvertest"
)

// A model whose generator is multiplied by a pace is the plain one at the integral of that pace.
func TestTimeChanges(t *testing.T) {
	const model = `factor X = 0, v = 0.2 in [0, 1]; brownian W, B
dX = -PACE*v/2 dt + sqrt(PACE*v) dW; dv = PACE*(0.2 - v) dt + 0.5*sqrt(PACE*v*(1 - v)) dB`
	const payoff = "max(1 - exp(X(1)), 0)"
	want := solvertest.Case{Model: strings.ReplaceAll(model, "PACE", "1"), Payoff: payoff}
	plain, err := want.Solve(t, newSolver(), 1e-10)
	if err != nil {
		t.Fatal(err)
	}
	for _, pace := range []string{"piecewise([0.25, 0.5], [3, 0, 0.5])", "(1.5*sqrt(t))"} {
		solvertest.Case{Model: strings.ReplaceAll(model, "PACE", pace), Payoff: payoff, Want: plain.Value}.Check(t, newSolver(), 1e-4)
	}
}
