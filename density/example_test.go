package density_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/big"

	"github.com/polyjump/polyjump/density"
)

// gammaVariable has the moments E[g^k] = a (a+1) ... (a+k-1).
func gammaVariable(a float64) density.Variable {
	raw := []*big.Float{big.NewFloat(1).SetPrec(400)}
	for k := range 32 {
		raw = append(raw, new(big.Float).Mul(raw[k], big.NewFloat(a+float64(k))))
	}
	return density.Variable{Moments: density.Raw(raw...), Lower: 0, Upper: math.Inf(1)}
}

func ExampleExpect() {
	call := density.Max(density.Sub(density.G(), density.Const(4)), density.Const(0))
	r, err := density.Expect(context.Background(), gammaVariable(4), call, density.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.6f by %v, within a millionth: %t\n", r.Value, r.Method, r.Error < 1e-6*r.Value)
	// Output: 0.781467 by fourier, within a millionth: true
}

func ExampleExpect_maximumEntropy() {
	below := density.Less(density.G(), density.Const(2))
	opts := density.Options{Method: density.MaxEnt, Moments: 4, Width: 12, Check: 12}
	r, err := density.Expect(context.Background(), gammaVariable(4), below, opts)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4f ± %.4f\n", r.Value, r.Error)
	// Output: 0.1351 ± 0.0078
}

func ExampleWorkspace_Combine() {
	// The derivative of P[g < 2] in the shape of the law.
	const h = 1.0 / 1024
	below := density.Less(density.G(), density.Const(2))
	var w density.Workspace
	r, err := w.Combine(context.Background(), []density.Term{
		{Weight: 1 / (2 * h), Variable: gammaVariable(4 + h), Payoff: below},
		{Weight: -1 / (2 * h), Variable: gammaVariable(4 - h), Payoff: below},
	}, density.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.5f\n", r.Value)
	// Output: -0.13026
}

func ExampleCall_BlackVol() {
	call := density.Call{Forward: 100, Strike: 110, Expiry: 1, Discount: 1}
	vol, err := call.BlackVol(4.292010941)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.6f\n", vol)
	// Output: 0.200000
}
