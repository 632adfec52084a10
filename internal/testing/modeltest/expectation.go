package modeltest

import (
	"testing"

	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/eval"
	"github.com/polyjump/polyjump/internal/stochastic/expect"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// Expectation returns the mean of a payoff on a model, as a solver gets it. The payoff
// must be a single term, with no polynomial added to it.
func Expectation(t testing.TB, model, payoff string) *sde.Expectation {
	t.Helper()
	return InNumbers(t, model, "E["+payoff+"]")
}

// InNumbers is like [Expectation] for a whole result, such as american(40 - S, 1).
func InNumbers(t testing.TB, model, result string) *sde.Expectation {
	t.Helper()
	at := new(eval.Program).Point(t.Context())
	n, err := at.Expanded(t.Context(), bridge.Node(Show(t, model, result+" with method = grid")))
	if err != nil {
		t.Fatal(err)
	}
	if n.Op != dag.OpNative {
		t.Fatalf("%s is not a single term", result)
	}
	e, err := expect.InNumbers(t.Context(), at, n)
	if e == nil {
		t.Fatalf("%s cannot be put in numbers: %v", result, err)
	}
	return e
}
