package compile_test

import (
	"context"
	"fmt"
	"log"

	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/language/compile"
)

// A file becomes graphs. Here a parameter is replaced on the way, as by --set.
func ExampleLoad() {
	const text = `
param sigma = 1
factor X = 0
brownian W
dX = sigma dW
show fourth = E[X(1)^4]
`
	ctx := context.Background()
	options := compile.Options{Set: []compile.Assignment{{Name: "sigma", Value: "1/2"}}}
	unit, err := compile.Load(ctx, "model.pj", []byte(text), options)
	if err != nil {
		log.Fatal(err)
	}
	show := unit.Shows[0]
	result, err := bridge.Expr(show.Node).Eval(ctx)
	if err != nil {
		log.Fatal(err)
	}
	value, _ := result.Float64()
	fmt.Printf("%s = %.4f\n", show.Name, value)
	// Output: fourth = 0.1875
}
