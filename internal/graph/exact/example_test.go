package exact_test

import (
	"context"
	"fmt"
	"log"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/exact"
)

// A normal form shows a cancellation that the graph hides.
func ExampleEvaluator_Scalar() {
	x, y := dag.Var("x"), dag.Var("y")
	graph := dag.Sub(dag.PowInt(dag.Add(x, y), 2), dag.PowInt(dag.Sub(x, y), 2))

	var e exact.Evaluator
	form, err := e.Scalar(context.Background(), graph)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(form)
	// Output: 4*x*y
}
