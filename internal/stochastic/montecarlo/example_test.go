package montecarlo_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/polyjump/polyjump/internal/stochastic/montecarlo"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// Three paths of a Poisson process with ten jumps a year.
func ExamplePaths() {
	model := &sde.Model{
		Factors:     []sde.Factor{{Name: "N", Upper: sde.End{At: math.Inf(1), Open: true}}},
		Covariation: [][]sde.Poly{{nil}},
		Jumps:       []sde.Jump{{Intensity: sde.Poly{{Coef: 10}}, Sizes: []sde.Size{{{Term: sde.Term{Coef: 1}}}}}},
	}
	err := montecarlo.Paths(context.Background(), model, []float64{0, 1, 2}, montecarlo.Settings{Paths: 3}, func(path int, values [][]float64) error {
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
