package expr_test

import (
	"fmt"
	"math"
	"math/big"
	"strings"
	"testing"
	"unicode/utf8"

	"pgregory.net/rapid"

	"github.com/polyjump/polyjump/dsl"
	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/testing/modeltest"
)

func ExampleExpr_String() {
	kappa, theta := expr.Symbol("kappa", expr.Positive()), expr.Symbol("theta", expr.Positive())
	fmt.Println(kappa.Mul(theta.Sub(expr.Var("X"))).Quo(expr.Sqrt(expr.Time().Add(expr.Num(0.5)))))
	// Output: kappa*(theta - X)/sqrt(t + 0.5)
}

func TestResultsPrintAsTheyAreWritten(t *testing.T) {
	const model = "param a = 1, b = 2; factor X = 1; brownian W; dX = -a*X dt + dW"
	for _, text := range []string{
		"E[max(X(1) - b, 0)]", "E[E[X(2)^2 | 1]*X(a)]", "E[(X(1) > 1)*(b >= X(inf))]", "diff(E[X(0.25)], a)", "abscissa(2)",
		"1 - a", "a - 1", "a - (b + 1)", "-(a + b)", "a/(b*a)", "a/3", "1/a^2", "(-a)^3", "a^(1/3)", "(a^b)^a", "2^(-a)",
		"a + min(a, 2)", "1e-300*a + 1.5e20", "pi*X(0)",
	} {
		if got := modeltest.Show(t, model, text).String(); got != text {
			t.Errorf("%s prints as %s", text, got)
		}
	}
	const want = "E[(X(1) - E[X(1)])^3]/sqrt(E[(X(1) - E[X(1)])^2])^3"
	if got := modeltest.Show(t, model, "skew(X(1))").String(); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if got := fmt.Sprint(expr.Expr{}, expr.Num(1).Quo(expr.Expr{})); got != `0 invalid("division by zero")` {
		t.Errorf("got %s", got)
	}
}

func drawFormula(t *rapid.T, leaves []expr.Expr, depth int) expr.Expr {
	if depth == 0 {
		return rapid.SampledFrom(leaves).Draw(t, "leaf")
	}
	x, y := drawFormula(t, leaves, depth-1), drawFormula(t, leaves, depth-1)
	return rapid.SampledFrom([]expr.Expr{
		x, x.Add(y), x.Sub(y), x.Mul(y), x.Quo(y), x.Neg(), x.PowInt(2), x.PowInt(-3), expr.Abs(x).Pow(expr.Cos(y)),
		expr.Sum(x, y, x), expr.Product(x, y, x), expr.Min(x, y), expr.Max(x, y), x.Less(y), x.LessEq(y), expr.Sin(x),
	}).Draw(t, "operation")
}

func TestTextReadsBackToTheSameValue(t *testing.T) {
	leaves := []expr.Expr{
		expr.Param("a", expr.Num(0.7), expr.Interval{}), expr.Param("b", expr.Num(-1.3), expr.Interval{}),
		expr.Num(1), expr.Num(-2), expr.Num(0.25), expr.Rat(big.NewRat(-2, 3)),
	}
	rapid.Check(t, func(t *rapid.T) {
		x := drawFormula(t, leaves, 3)
		r, err := x.Eval(t.Context())
		want, bound := r.Float64()
		if err != nil || bound > 1e-3 {
			return // undefined, or an indicator of a tie
		}
		m, err := dsl.Load(t.Context(), "text.pj", []byte("param a = 0.7, b = -1.3\nshow x = "+x.String()))
		if err != nil {
			t.Fatal(err)
		}
		back, _ := m.Result("x")
		r, err = back.Eval(t.Context())
		if got, other := r.Float64(); err != nil || math.Abs(got-want) > bound+other {
			t.Errorf("%v is %v, but reads back as %v (%v)", x, want, got, err)
		}
	})
}

func TestTextOfAHugeGraphIsCut(t *testing.T) {
	x := expr.Var("σσσ")
	for range 200 {
		x = x.Mul(x).Add(x)
	}
	if text := x.String(); len(text) > 2003 || !strings.HasSuffix(text, "...") || !utf8.ValidString(text) {
		t.Errorf("got %d bytes: %s", len(text), text)
	}
}
