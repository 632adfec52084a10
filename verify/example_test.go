package verify_test

import (
	"context"
	"fmt"
	"log"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/process"
	"github.com/polyjump/polyjump/verify"
)

// The stationary variance of a square-root process: its formula, a proof, and the
// refutation of a slip.
func Example() {
	ctx, n := context.Background(), expr.Num
	kappa := expr.Param("kappa", n(1.5), expr.Interval{})
	theta := expr.Param("theta", n(0.04), expr.Positive())
	sigma := expr.Param("sigma", n(0.3), expr.Positive())
	p, err := process.New(ctx, process.CIR(kappa, theta, sigma, n(0.09)))
	if err != nil {
		log.Fatal(err)
	}
	v, variance := verify.Verifier{Process: p}, p.Var(p.At(expr.Var("v"), expr.Inf()))

	f, err := v.Formula(ctx, variance)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(f, f.Assumptions)

	slip := theta.Mul(sigma.PowInt(2)).Quo(kappa)
	for _, claimed := range []expr.Expr{slip.Quo(n(2)), slip} {
		outcome, err := v.Compare(ctx, variance, verify.Equal, claimed)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(outcome.Verdict, outcome.Assumptions, outcome.Counterexample)
	}
	// Output:
	// sigma^2*theta/(2*kappa) [kappa > 0]
	// proved [kappa > 0] []
	// refuted [] [kappa = 1.5 sigma = 0.3 theta = 0.04]
}

func ExampleMatrix_Factors() {
	ctx := context.Background()
	mu, sigma := expr.Symbol("mu", expr.Interval{}), expr.Symbol("sigma", expr.Positive())
	p, err := process.New(ctx, process.GeometricBrownian(mu, sigma, expr.Num(1)))
	if err != nil {
		log.Fatal(err)
	}
	m, err := verify.Verifier{Process: p}.Matrix(ctx, 2)
	if err != nil {
		log.Fatal(err)
	}
	factors, err := m.Factors(ctx)
	if err != nil {
		log.Fatal(err)
	}
	for _, f := range factors {
		fmt.Println(m.Name(f.Rows[0]), f.Roots)
	}
	// Output:
	// 1 [0]
	// S [mu]
	// S^2 [2*mu + sigma^2]
}
