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

func ExampleNew_price() {
	// Heston's model as textbooks write it. It is polynomial in log(S).
	ctx, n, s, v := context.Background(), expr.Num, expr.Var("S"), expr.Var("v")
	p, err := process.New(ctx, process.Spec{
		Factors: []process.Factor{
			{Name: "S", Initial: n(100), Drift: n(-0.01).Mul(s), Noise: []expr.Expr{s.Mul(expr.Sqrt(v))}},
			{Name: "v", Initial: n(0.04), Range: expr.NonNegative(), Drift: n(4).Mul(n(0.25).Sub(v)), Noise: []expr.Expr{{}, expr.Sqrt(v)}},
		},
		Correlations: []process.Pair{{I: 0, J: 1, Value: n(-0.5)}},
	})
	if err != nil {
		panic(err)
	}
	r, err := p.E(expr.Max(p.At(s, n(1)).Sub(n(100)), n(0))).Mul(expr.Exp(n(-0.01))).Eval(ctx)
	if err != nil {
		panic(err)
	}
	call, _ := r.Float64()
	fmt.Printf("%v %.5f\n", p.Generator().Factors(), call)
	// Output: [log(S) v] 16.07015
}

func ExampleNewGeneral() {
	// A double well, dx = (x - x³) dt + dW, has no moment formula.
	ctx, n, x := context.Background(), expr.Num, expr.Var("x")
	p, err := process.NewGeneral(ctx, process.Spec{
		Factors: []process.Factor{{Name: "x", Initial: n(0), Drift: x.Sub(x.PowInt(3)), Noise: []expr.Expr{n(1)}}},
	})
	if err != nil {
		panic(err)
	}
	r, err := p.With(process.Options{Method: process.Grid}).Var(p.At(x, n(12))).Eval(ctx)
	if err != nil {
		panic(err)
	}
	variance, _ := r.Float64()
	fmt.Printf("%.3f\n", variance)
	// Output: 0.893
}
