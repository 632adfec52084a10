package ball_test

import (
	"fmt"
	"math/big"

	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// cancel computes exp(x) - 1 - x at x = 1e-12, which cancels 24 digits.
func cancel[T any](ar ball.Arith[T]) {
	x := ar.Rat(big.NewRat(1, 1e12))
	y := ar.Sub(ar.Sub(ar.Exp(x), ar.Int(1)), x)
	if mid, _ := ar.Approx(y); ar.Accuracy(y) >= 34 {
		fmt.Printf("%d bits: %.9e\n", ar.Prec(), mid)
	} else {
		fmt.Printf("%d bits: too wide\n", ar.Prec())
	}
}

func Example() {
	cancel(ball.Float64{})
	cancel(ball.DoubleDouble{})
	cancel(ball.Precision(192))
	// Output:
	// 53 bits: too wide
	// 106 bits: too wide
	// 192 bits: 5.000000000e-25
}
