package expr_test

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/testing/numtest"
)

var n = expr.Num

func ExamplePiecewise() {
	level := expr.Piecewise([]expr.Expr{n(1), n(2)}, []expr.Expr{n(0.04), n(0.05), expr.Time().Quo(n(40))})
	fmt.Println(level)
	// Output: piecewise([1, 2], [0.04, 0.05, 0.025*t])
}

func ExampleExpr_Eval() {
	// In float64 this is 0.
	x := expr.Exp(expr.Num(1e-30)).Sub(expr.Num(1))
	r, err := x.Eval(context.Background())
	value, _ := r.Float64()
	fmt.Println(value, r.Method(), err)
	// Output: 1e-30 exact <nil>
}

func ExampleEvaluator() {
	rho := expr.Param("rho", expr.Num(0.6), expr.Closed(expr.Num(-1), expr.Num(1)))
	x := expr.Sqrt(expr.Num(1).Sub(rho.PowInt(2)))
	var ev expr.Evaluator
	for _, v := range []float64{0.8, 1, 1.2} {
		if err := ev.Set(rho, v); err != nil {
			panic(err)
		}
		if r, err := ev.Eval(context.Background(), x); err != nil {
			fmt.Println(err)
		} else {
			value, _ := r.Float64()
			fmt.Printf("%.6f\n", value)
		}
	}
	// Output:
	// 0.600000
	// 0.000000
	// rho = 1.2 is outside its range [-1, 1]
}

func TestRefusals(t *testing.T) {
	a, b := expr.Param("a", n(0.1), expr.Interval{}), expr.Param("b", n(0.3), expr.Interval{})
	for words, x := range map[string]expr.Expr{
		"division by zero": n(1).Quo(n(3).Mul(a).Sub(b)),
		"by zero":          n(0).Quo(a.Sub(n(0.1))),
		"square root":      n(1).Add(expr.Sqrt(a.Sub(a.Mul(expr.Exp(n(1e-60)))))),
		"logarithm":        expr.Log(a.Sub(a)),
		"fractional power": a.Neg().Pow(b),
		"has no value":     expr.Symbol("s", expr.Interval{}),
		"needs a date":     expr.Var("X"),
		"not a finite":     n(math.NaN()),
		"inf stands":       expr.Inf().Add(a),
		"limit of 1000000": n(3).PowInt(1 << 30),
		"represented":      expr.Exp(expr.Exp(n(100))),
		"kink":             expr.Diff(expr.Max(a, n(0.1)), a),
		"not a parameter":  expr.Diff(a, n(1)),
	} {
		numtest.Refused(t, x, words)
	}
}

func TestThousandDigits(t *testing.T) {
	r, err := (&expr.Evaluator{Digits: 1000}).Eval(t.Context(), expr.Exp(expr.Log(n(2)).Quo(n(2))))
	if err != nil {
		t.Fatal(err)
	}
	got, bound := r.Big()
	gap := new(big.Float).SetPrec(8000).Sqrt(big.NewFloat(2))
	if gap.Sub(gap, got).Abs(gap).Cmp(bound) > 0 || bound.MantExp(nil) > -3322 {
		t.Errorf("sqrt(2) is off by %.3g, with the error %.3g", gap, bound)
	}
}

func smooth(t *rapid.T, x expr.Expr, depth int) expr.Expr {
	if depth == 0 {
		return rapid.SampledFrom([]expr.Expr{x, x, n(0.3), n(-2)}).Draw(t, "leaf")
	}
	a, b := smooth(t, x, depth-1), smooth(t, x, depth-1)
	above := b.PowInt(2).Add(n(0.5))
	return rapid.SampledFrom([]expr.Expr{
		a.Add(b), a.Mul(b), a.Quo(above), expr.Sin(a), expr.Cos(a), expr.NormalCDF(a), expr.Exp(expr.Sin(a)),
		expr.Log(above), expr.Sqrt(above), above.Pow(expr.Cos(a)), expr.Abs(above.Neg()), expr.Max(above, n(0.25)),
	}).Draw(t, "op")
}

// At forty digits a central difference with a step of 1e-12 is a fair reference.
func TestDiffAgainstDifferences(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := expr.Param("x", n(0.7), expr.Interval{})
		f := smooth(t, x, 2)
		at := func(v float64) *big.Float {
			ev := expr.Evaluator{Digits: 40}
			if err := ev.Set(x, v); err != nil {
				t.Fatal(err)
			}
			r, err := ev.Eval(context.Background(), f.Add(n(100)))
			if err != nil {
				t.Fatal(err)
			}
			value, _ := r.Big()
			return value
		}
		rise, _ := new(big.Float).Sub(at(0.700000000001), at(0.699999999999)).Float64()
		if got := numtest.Value(t, expr.Diff(f, x).Add(n(100))) - 100; math.Abs(got-rise/2e-12) > 1e-9*(1+math.Abs(got)) {
			t.Fatalf("the derivative is %v, the difference quotient %v", got, rise/2e-12)
		}
	})
}

func TestTiedParameterFollowsUntilSet(t *testing.T) {
	a := expr.Param("a", n(1), expr.Interval{})
	b := expr.Param("b", n(2).Mul(a), expr.Interval{})
	slope := expr.Diff(a.Mul(b), a)
	var ev expr.Evaluator
	for _, step := range []struct {
		param       expr.Expr
		value, want float64
	}{{a, 3, 12}, {b, 5, 5}, {a, 4, 5}} {
		if err := ev.Set(step.param, step.value); err != nil {
			t.Fatal(err)
		}
		r, err := ev.Eval(t.Context(), slope)
		if got, _ := r.Float64(); err != nil || got != step.want {
			t.Errorf("the slope is %v (%v), want %v", got, err, step.want)
		}
	}
}
