package shape_test

import (
	"fmt"
	"log"
	"math"

	"github.com/polyjump/polyjump/internal/numeric/shape"
)

// The payoff max(x, 2) of a positive variable is smooth on either side of 2.
func ExampleShape_Analyse() {
	x := &shape.Node{Op: shape.Var, Size: 1}
	floor := &shape.Node{Op: shape.Const, C: 2, Size: 1}
	payoff := &shape.Node{Op: shape.Max, A: x, B: floor, Size: 3}

	var s shape.Shape
	if err := s.Analyse(payoff, 0, math.Inf(1), 1, 0.5); err != nil {
		log.Fatal(err)
	}
	for _, p := range s.Pieces {
		fmt.Println("smooth from", p.Lo, "to", p.Hi)
	}
	fmt.Println("grows with degree", s.End(1).Degree)
	// Output:
	// smooth from 0 to 2
	// smooth from 2 to +Inf
	// grows with degree 1
}
