package moment_test

import (
	"context"
	"fmt"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/eval"
	"github.com/polyjump/polyjump/internal/language/compile"
	"github.com/polyjump/polyjump/internal/stochastic/moment"
)

// All powers of a polynomial come from one table of moments.
func ExampleExpect() {
	ctx := context.Background()
	u, _ := compile.Load(ctx, "walk.pj", []byte("factor X = 0\nbrownian W\ndX = dW\nshow g = X(1) + X(2)"), compile.Options{})
	kurtosis := dag.Defer(func(x *dag.Expander, g []*dag.Node) (*dag.Node, error) {
		m, err := moment.Expect(x, u.Model(), []*dag.Node{dag.PowInt(g[0], 2), dag.PowInt(g[0], 4)}, x.Monomials)
		if err != nil {
			return nil, err
		}
		return dag.Quo(m[1], dag.PowInt(m[0], 2)), nil
	}, u.Shows[0].Node)
	goal, _ := eval.GoalFor(6)
	fmt.Println(new(eval.Program).Evaluate(ctx, kurtosis, goal))
	// Output: 3.00000 <nil>
}
