package expect_test

import (
	"context"
	"fmt"
	"log"

	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/language/compile"
	"github.com/polyjump/polyjump/internal/stochastic/expect"
)

// One operator takes a polynomial exactly, and anything else by a numerical method.
func ExampleOperator_E() {
	ctx := context.Background()
	unit, err := compile.Load(ctx, "model.pj", []byte(`
factor X = 0
brownian W
dX = dW
`), compile.Options{})
	if err != nil {
		log.Fatal(err)
	}
	m := unit.Model()
	x := m.State(m.Index("X"), dag.Int(1))
	for _, y := range []*dag.Node{dag.PowInt(x, 4), dag.Abs(x)} {
		result, err := bridge.Expr(expect.New(m).E(y)).Eval(ctx)
		if err != nil {
			log.Fatal(err)
		}
		value, _ := result.Float64()
		fmt.Printf("%.5f %s\n", value, result.Method())
	}
	// Output:
	// 3.00000 exact
	// 0.79788 transform
}
