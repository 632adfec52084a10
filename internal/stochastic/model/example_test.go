package model_test

import (
	"context"
	"fmt"
	"log"

	"github.com/polyjump/polyjump/internal/language/compile"
)

// Coefficients are simplified exactly, and the time becomes a hidden factor.
func Example() {
	ctx := context.Background()
	unit, err := compile.Load(ctx, "model.pj", []byte(`
param rho = 0.5
factor X = 0
brownian W1, W2
dX = t dt + rho dW1 + sqrt(1 - rho^2) dW2
`), compile.Options{})
	if err != nil {
		log.Fatal(err)
	}
	m := unit.Model()
	x := m.Index("X")
	fmt.Println("variance rate:", m.Covariation[x][x])
	fmt.Println("factors:", len(m.Factors), "hidden:", m.Factors[1].Clock != nil)
	// Output:
	// variance rate: 1
	// factors: 2 hidden: true
}
