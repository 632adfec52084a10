package eval_test

import (
	"context"
	"fmt"
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/eval"
	"github.com/polyjump/polyjump/internal/language/compile"
)

// The precision rises with the cancellation.
func ExampleProgram_Evaluate() {
	x := &dag.Input{Name: "x"}
	f := dag.Sub(dag.Exp(dag.Param(x)), dag.Int(1))
	goal, _ := eval.GoalFor(10)
	var program eval.Program
	for _, text := range []string{"1", "1e-12"} {
		value, _ := new(big.Rat).SetString(text)
		program.Set(x, value)
		r, _ := program.Evaluate(context.Background(), f, goal)
		fmt.Println(r, r.Precision())
	}
	// Output:
	// 1.718281828 53
	// 1.000000000e-12 106
}

// Whatever a program has cached, guarded or failed at, it must give the bits that
// a fresh one does.
func TestResultsDoNotDependOnHistory(t *testing.T) {
	u, err := compile.Load(t.Context(), "model.pj", []byte(`
param a = 1, b = a/2, s = 1, rho = 0.5
factor X = 1, Y = 0
brownian V, W
corr(V, W) = rho
dX = a*(b - X) dt + dV
dY = (X - Y) dt + dW
show dates = cov(X(s), Y(1))
show limit = var(Y(inf))
show pole = 1/(a - 2*b) + E[X(1)]
show slope = diff(E[Y(2)], a)
show call = E[max(Y(s) - b, 0)] with method = maxent, moments = 4
`), compile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	goal, _ := eval.GoalFor(0)
	outcome := func(p *eval.Program, n *dag.Node) string {
		r, err := p.Evaluate(context.Background(), n, goal)
		value, bound := r.Float64()
		return fmt.Sprint(value, bound, err)
	}
	rapid.Check(t, func(t *rapid.T) {
		var used eval.Program
		values := map[*dag.Input]*big.Rat{}
		for range 6 {
			in := rapid.SampledFrom(u.Inputs).Draw(t, "input").Input
			values[in] = big.NewRat(rapid.Int64Range(-1, 3).Draw(t, "halves"), 2)
			used.Set(in, values[in])
			var fresh eval.Program
			for in, v := range values {
				fresh.Set(in, v)
			}
			s := rapid.SampledFrom(u.Shows).Draw(t, "show")
			if got, want := outcome(&used, s.Node), outcome(&fresh, s.Node); got != want {
				t.Fatalf("%s is %s, but %s in a fresh program", s.Name, got, want)
			}
		}
	})
}
