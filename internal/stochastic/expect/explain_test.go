package expect_test

import (
	"math"
	"testing"

	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/eval"
	"github.com/polyjump/polyjump/internal/stochastic/expect"
	"github.com/polyjump/polyjump/internal/testing/modeltest"
)

// native evaluates a result, and returns the native behind it.
func native(t *testing.T, model, result string) (*eval.Point, *dag.Node, dag.Estimate) {
	t.Helper()
	n := bridge.Node(modeltest.Show(t, model, result))
	at := new(eval.Program).Point(t.Context())
	if _, err := at.Evaluate(t.Context(), n, dag.Goal{Bits: dag.AnyAccuracy}); err != nil {
		t.Fatal(err)
	}
	root, err := at.Expanded(t.Context(), n)
	if err != nil {
		t.Fatal(err)
	}
	for n, e := range at.Estimates(root) {
		return at, n, e
	}
	t.Fatalf("%s is exact", result)
	return nil, nil, dag.Estimate{}
}

func TestExplainGivesTheDensity(t *testing.T) {
	at, n, estimate := native(t, brownian, "E[abs(X(1))]"+maxent)
	e, err := expect.Explain(t.Context(), at, n, estimate)
	if err != nil || len(e.X) == 0 {
		t.Fatalf("got %v and %v", e, err)
	}
	for i, x := range e.X {
		if math.Abs(e.Density[i]-normal.Prob(x)) > 1e-6 {
			t.Fatalf("the density at %g is %g, want %g", x, e.Density[i], normal.Prob(x))
		}
	}

	_, moments := expect.Underlying(n, estimate)
	values, err := at.Enclose(t.Context(), moments, dag.Goal{Bits: 40, Floor: 1})
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range []float64{0, 1, 0, 3} {
		if got, _ := values.Approx(i); math.Abs(got-want) > 1e-9 {
			t.Errorf("the moment of order %d is %g, want %g", i+1, got, want)
		}
	}

	at, n, estimate = native(t, brownian, "E[abs(X(1))]"+mc)
	if e, err := expect.Explain(t.Context(), at, n, estimate); e != nil || err != nil {
		t.Errorf("a simulation is explained by %v and %v", e, err)
	}
}

func TestDescribeUnderlying(t *testing.T) {
	for _, c := range []struct{ model, result, variable, measure string }{
		{brownian, "E[max(X(1) + 2*Y(0.5) - 1, 0)]" + maxent, "X(1) + 2*Y(0.5)", ""},
		{lognormal, "E[D(1)*(S(1) > 1)]" + maxent, "S(1)", "1.05127*D(1)"},
		{brownian, "E[max((X(1) + 1)^2, exp(Y(1)))]" + mc, "max(1 + 2*X(1) + X(1)^2, exp(Y(1)))", ""},
		{brownian, "E[(X(1) >= 0)/(2 + cos(Y(1)))]" + mc, "[X(1) >= 0]*(2 + cos(Y(1)))^-1", ""},
	} {
		at, n, estimate := native(t, c.model, c.result)
		variable, measure, err := expect.DescribeUnderlying(t.Context(), at, n, estimate)
		if err != nil || variable != c.variable || measure != c.measure {
			t.Errorf("%s: got %q, %q and %v, want %q and %q", c.result, variable, measure, err, c.variable, c.measure)
		}
	}
}
