package main

import (
	"context"
	"fmt"
	"io"
	"log"
	"os"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/process"
	"github.com/polyjump/polyjump/verify"
)

func main() {
	if err := run(context.Background(), os.Stdout); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, w io.Writer) error {
	shapes := []struct {
		name string
		has  func(i, j int) bool
	}{
		{"lower", func(i, j int) bool { return j <= i }},
		{"upper", func(i, j int) bool { return j >= i }},
	}
	for d := 1; d <= 6; d++ {
		for _, shape := range shapes {
			outcome, err := prove(ctx, model(d, shape.has))
			if err != nil {
				return err
			}
			fmt.Fprintf(w, "d = %d, %s triangular: %v\n", d, shape.name, outcome)
		}
	}
	return nil
}

// model returns the model in which everything is a symbol, with the entries of
// kappa that has selects.
func model(d int, has func(i, j int) bool) process.LinearJumpDiffusion {
	symbol := func(format string, indices ...any) expr.Expr {
		return expr.Symbol(fmt.Sprintf(format, indices...), expr.Interval{})
	}
	m := process.LinearJumpDiffusion{Intensity: expr.Symbol("xi", expr.NonNegative())}
	for i := range d {
		kappa, sigma := make([]expr.Expr, d), make([]expr.Expr, d)
		for j := range d {
			sigma[j] = symbol("sigma%d%d", i+1, j+1)
			if has(i, j) {
				kappa[j] = symbol("kappa%d%d", i+1, j+1)
			}
		}
		z := fmt.Sprint("z", i+1)
		m.Kappa = append(m.Kappa, kappa)
		m.Sigma = append(m.Sigma, sigma)
		m.Initial = append(m.Initial, symbol("x%d", i+1))
		m.Theta = append(m.Theta, symbol("theta%d", i+1))
		m.Marks = append(m.Marks, process.Mark{Name: z})
		m.Size = append(m.Size, expr.Var(z)) // a mark with no law
	}
	return m
}

func prove(ctx context.Context, m process.LinearJumpDiffusion) (verify.Outcome, error) {
	spec, err := m.Spec()
	if err != nil {
		return verify.Outcome{}, err
	}
	p, err := process.New(ctx, spec)
	if err != nil {
		return verify.Outcome{}, err
	}
	claimed := []expr.Expr{expr.Num(0)}
	for i := range m.Kappa {
		claimed = append(claimed, m.Kappa[i][i].Neg())
		for j := range i + 1 {
			sum := m.Intensity.Mul(process.MarkMean(m.Size[i].Mul(m.Size[j]), m.Marks...))
			for k := range m.Sigma {
				sum = sum.Add(m.Sigma[i][k].Mul(m.Sigma[j][k]))
			}
			claimed = append(claimed, sum.Sub(m.Kappa[i][i]).Sub(m.Kappa[j][j]))
		}
	}
	return verify.Verifier{Process: p}.CompareSets(ctx, verify.Eigenvalues(2), verify.Equal, verify.List(claimed...))
}
