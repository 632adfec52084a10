package main

import (
	"context"
	"fmt"
	"log"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/process"
)

func main() {
	if err := run(context.Background()); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context) error {
	n := expr.Num
	rho := expr.Param("rho", n(-0.5), expr.Closed(n(-1), n(1)))
	heston, err := process.New(ctx, process.Heston(n(-0.01), n(4), n(0.25), n(1), rho, n(0.04)))
	if err != nil {
		return err
	}
	x := heston.At(expr.Var("X"), n(1)) // the log return after a year
	skewness := heston.Skew(x)
	payoff := expr.Max(n(100).Mul(expr.Exp(x)).Sub(n(100)), n(0))
	call := expr.Exp(n(-0.01)).Mul(heston.E(payoff))

	var ev expr.Evaluator
	for _, value := range []float64{-0.5, 0, 0.5} {
		if err := ev.Set(rho, value); err != nil {
			return err
		}
		s, err := ev.Eval(ctx, skewness)
		if err != nil {
			return err
		}
		c, err := ev.Eval(ctx, call)
		if err != nil {
			return err
		}
		price, _ := c.Float64()
		fmt.Printf("rho %4.1f: skewness %v, call %.3f\n", value, s, price)
	}
	return nil
}
