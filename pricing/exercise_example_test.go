package pricing_test

import (
	"context"
	"fmt"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/pricing"
	"github.com/polyjump/polyjump/process"
)

// The right to enter, after one to three years, what is left of a swap that ends after six.
func ExampleMarket_Bermudan() {
	ctx, n, t := context.Background(), expr.Num, expr.Time()
	p, err := process.New(ctx, process.CIR(n(0.1), n(0.3), n(0.15), n(0.2)))
	if err != nil {
		panic(err)
	}
	m, err := pricing.New(ctx, p, pricing.Spec{Discount: expr.Exp(n(-0.03).Mul(t)).Mul(n(1).Add(expr.Var("v")))})
	if err != nil {
		panic(err)
	}
	swap := m.Swap(t, t, n(6), n(1), n(0.025))
	for _, dates := range [][]expr.Expr{{n(1)}, {n(1), n(2), n(3)}} {
		r, err := m.Bermudan(swap, dates).Eval(ctx)
		if err != nil {
			panic(err)
		}
		value, _ := r.Float64()
		fmt.Printf("%.3f\n", value)
	}
	// Output:
	// 0.007
	// 0.011
}
