package mark_test

import (
	"context"
	"fmt"
	"log"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/exact"
	"github.com/polyjump/polyjump/internal/stochastic/mark"
	"github.com/polyjump/polyjump/sym"
)

// The moments of an exponential mark with the mean 2.
func ExampleSet_Mean() {
	z := mark.Mark{Name: "z", Law: mark.NewLaw(mark.Exponential, dag.Int(2))}
	set, err := mark.NewSet(context.Background(), []mark.Mark{z}, exact.Names{})
	if err != nil {
		log.Fatal(err)
	}
	for k := 1; k <= 3; k++ {
		power := sym.Symbol("z").PowInt(k)
		mean, _, err := set.Mean(power)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("E[%v] = %v\n", power, mean)
	}
	// Output:
	// E[z] = 2
	// E[z^2] = 8
	// E[z^3] = 48
}
