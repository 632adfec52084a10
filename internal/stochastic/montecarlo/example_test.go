package montecarlo_test

import (
	"context"
	"fmt"
	"log"
	"math"

	mc "github.com/polyjump/polyjump/internal/stochastic/montecarlo"
)

// A call on the continuous average of dS = 0.18·S dt + 0.3·S dW, which Linetsky
// (2004) prices at 0.21839.
func ExampleCombine() {
	const price, integral = 0, 1
	model := &mc.Model{
		Factors: []mc.Factor{
			price:    {Initial: 2, Lower: mc.Open(0), Drift: mc.Poly{{Coef: 0.18, Factors: []int{price}}}},
			integral: {Drift: mc.Poly{{Coef: 1, Factors: []int{price}}}},
		},
		Covariation: [][]mc.Poly{{{{Coef: 0.3 * 0.3, Factors: []int{price, price}}}}},
	}
	average := mc.At(integral, 1)
	payoff := mc.Payoff{
		Value:    mc.Scale(math.Exp(-0.18), mc.Max(mc.Sub(average, mc.Const(2)), mc.Const(0))),
		Controls: []mc.Control{{Value: average, Mean: 2 * math.Expm1(0.18) / 0.18}},
	}
	scenarios := []mc.Scenario{{Weight: 1, Model: model, Payoff: payoff}}
	r, err := mc.Combine(context.Background(), scenarios, mc.Settings{Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4f ± %.4f\n", r.Value, r.Error)
	// Output: 0.2185 ± 0.0008
}

// Three paths of a Poisson process with ten jumps a year.
func ExamplePaths() {
	model := &mc.Model{
		Factors: []mc.Factor{{Name: "N"}},
		Jumps:   []mc.Jump{{Intensity: mc.Poly{{Coef: 10}}, Sizes: []*mc.Expr{mc.Const(1)}}},
	}
	err := mc.Paths(context.Background(), model, []float64{0, 1, 2}, mc.Settings{Paths: 3}, func(path int, values [][]float64) error {
		_, err := fmt.Println(path, values)
		return err
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// 0 [[0] [12] [18]]
	// 1 [[0] [13] [19]]
	// 2 [[0] [10] [19]]
}
