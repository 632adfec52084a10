package process_test

import (
	"context"
	"fmt"
	"log"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/process"
)

func ExampleProcess_Quantile() {
	p, err := process.New(context.Background(), process.Spec{
		Factors: []process.Factor{{Name: "X", Initial: expr.Num(0), Noise: []expr.Expr{expr.Num(1)}}},
	})
	if err != nil {
		log.Fatal(err)
	}
	y := p.At(expr.Var("X"), expr.Num(1))
	q := p.Quantile(y, expr.Num(0.975))
	for _, x := range []expr.Expr{q, p.Density(y, q), expr.NormalCDF(q)} {
		r, err := new(expr.Evaluator).Eval(context.Background(), x)
		if err != nil {
			log.Fatal(err)
		}
		value, _ := r.Float64()
		fmt.Printf("%.5f\n", value)
	}
	// Output:
	// 1.95996
	// 0.05845
	// 0.97500
}
