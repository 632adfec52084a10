package expm_test

import (
	"context"
	"fmt"
	"log"
	"math/big"

	"gonum.org/v1/gonum/mat"

	"github.com/polyjump/polyjump/expm"
)

// The transition probabilities of a chain with one very fast state.
func ExampleDense() {
	rates := mat.NewDense(3, 3, []float64{
		-1e9, 1e9, 0,
		0, -0.5, 0.5,
		0, 0, 0,
	})
	p, bound, err := expm.Dense(context.Background(), 2, rates)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.10f\n", mat.Formatted(p))
	fmt.Println(mat.Max(bound) < 1e-13)
	// Output:
	// ⎡0.0000000000  0.3678794414  0.6321205586⎤
	// ⎢0.0000000000  0.3678794412  0.6321205588⎥
	// ⎣0.0000000000  0.0000000000  1.0000000000⎦
	// true
}

// The law of a Poisson process, accurate far into its tail.
func ExampleAction() {
	const n = 100
	var a []expm.Entry[float64]
	for i := range n - 1 {
		a = append(a, expm.Entry[float64]{Row: i, Col: i, Value: -1}, expm.Entry[float64]{Row: i + 1, Col: i, Value: 1})
	}
	start := mat.NewVecDense(n, nil)
	start.SetVec(0, 1)
	p, _, err := expm.Action(context.Background(), 1, a, start)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.9e %.9e\n", p.At(0, 0), p.At(70, 0))
	// Output: 3.678794412e-01 3.071146138e-101
}

// A rotation by one radian, to fifty digits.
func ExampleDenseBig() {
	one := big.NewFloat(1)
	r, _, err := expm.DenseBig(context.Background(), one, [][]*big.Float{{nil, big.NewFloat(-1)}, {one, nil}}, 180)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.50f\n", r[0][0])
	// Output: 0.54030230586813971740093660744297660373231042061792
}

// A decay far below the range of float64.
func ExampleActionBig() {
	a := []expm.Entry[*big.Float]{{Row: 0, Col: 0, Value: big.NewFloat(-1)}}
	x, _, err := expm.ActionBig(context.Background(), big.NewFloat(10000), a, [][]*big.Float{{big.NewFloat(1)}}, 64)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.12g\n", x[0][0])
	// Output: 1.13548386531e-4343
}
