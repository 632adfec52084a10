package process_test

import (
	"context"
	"fmt"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/process"
)

func Example() {
	ctx, n := context.Background(), expr.Num
	cir, err := process.New(ctx, process.CIR(n(1.5), n(0.04), n(0.3), n(0.09)))
	if err != nil {
		panic(err)
	}
	v := func(date expr.Expr) expr.Expr { return cir.At(expr.Var("v"), date) }
	for _, x := range []expr.Expr{
		cir.Skew(v(n(1))),
		cir.Corr(v(n(1)), v(n(3))),
		cir.Var(cir.Given(n(1)).E(v(n(3)))),
		cir.SD(v(expr.Inf())),
	} {
		r, err := x.Eval(ctx)
		if err != nil {
			panic(err)
		}
		value, _ := r.Float64()
		fmt.Printf("%.6g\n", value)
	}
	// Output:
	// 1.46643
	// 0.0577777
	// 4.11543e-06
	// 0.034641
}

func ExampleSpec() {
	// dS = S dW + S z dN, compensated, with jumps of -50% or +20%.
	ctx, n, s := context.Background(), expr.Num, expr.Var("S")
	p, err := process.New(ctx, process.Spec{
		Factors: []process.Factor{{Name: "S", Initial: n(1), Range: expr.Positive(), Noise: []expr.Expr{s}}},
		Jumps:   []process.Jump{{Intensity: n(2), Size: []expr.Expr{s.Mul(expr.Var("z"))}, Compensated: true}},
		Marks:   []process.Mark{{Name: "z", Law: process.Discrete([]expr.Expr{n(-0.5), n(0.2)}, []expr.Expr{n(0.25), n(0.75)})}},
	})
	if err != nil {
		panic(err)
	}
	for _, c := range p.Conditions(ctx) {
		fmt.Println(c.Name, c.Verdict)
	}
	// Output:
	// polynomial holds
	// covariance holds
	// state-space holds
}
