package pricing_test

import (
	"context"
	"fmt"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/pricing"
	"github.com/polyjump/polyjump/process"
)

// A call on a bond in a linear-rational model.
func Example() {
	ctx, n := context.Background(), expr.Num
	p, err := process.New(ctx, process.CIR(n(0.1), n(0.3), n(0.15), n(0.2)))
	if err != nil {
		panic(err)
	}
	m, err := pricing.New(ctx, p, pricing.Spec{
		Discount: expr.Exp(n(-0.03).Mul(expr.Time())).Mul(n(1).Add(expr.Var("v"))),
	})
	if err != nil {
		panic(err)
	}
	payoff := expr.Max(m.Bond(n(1), n(5)).Sub(n(0.9)), n(0))
	for _, x := range []expr.Expr{m.Bond(n(0), n(5)), m.Price(payoff, n(1))} {
		r, err := x.Eval(ctx)
		if err != nil {
			panic(err)
		}
		value, _ := r.Float64()
		fmt.Printf("%.4f\n", value)
	}
	// Output:
	// 0.8889
	// 0.0118
}
