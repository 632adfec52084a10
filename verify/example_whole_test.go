package verify_test

import (
	"context"
	"fmt"
	"log"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/process"
	"github.com/polyjump/polyjump/verify"
)

// The stationary moments of this process exist as long as the eigenvalues are negative.
func ExampleVerifier_Eigenvalue() {
	ctx := context.Background()
	x, one := expr.Var("X"), expr.Num(1)
	sigma := expr.Param("sigma", expr.Num(0.5), expr.Positive())
	p, err := process.New(ctx, process.Spec{Factors: []process.Factor{
		{Name: "X", Initial: one, Drift: one.Sub(x), Noise: []expr.Expr{sigma.Mul(x)}},
	}})
	if err != nil {
		log.Fatal(err)
	}
	v := verify.Verifier{Process: p}
	n := expr.Symbol("n", expr.Naturals())
	o, err := v.Compare(ctx, v.Eigenvalue(x.Pow(n.Add(one))), verify.Less, expr.Num(0))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(o.Verdict, o.Counterexample)
	// Output: refuted [n = 8 sigma = 0.5]
}
