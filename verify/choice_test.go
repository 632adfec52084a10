package verify_test

import (
	"context"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/process"
	"github.com/polyjump/polyjump/verify"
)

func ExampleVerifier_FormulaWith() {
	ctx := context.Background()
	a, b, T := expr.Symbol("a", expr.Positive()), expr.Symbol("b", expr.Positive()), expr.Symbol("T", expr.Positive())
	x, y := expr.Var("x"), expr.Var("y")
	p, err := process.New(ctx, process.Spec{Factors: []process.Factor{
		{Name: "x", Initial: expr.Num(1), Drift: a.Mul(x).Neg()},
		{Name: "y", Initial: expr.Num(0), Drift: x.Sub(b.Mul(y))},
	}})
	if err != nil {
		panic(err)
	}
	f, err := verify.Verifier{Process: p}.FormulaWith(ctx, p.E(p.At(y, T)), verify.FormulaOptions{
		Keep:  []expr.Expr{p.Initial("x")},
		Where: []verify.Replacement{{Input: b, Value: a}},
	})
	fmt.Println(f, f.Where, err)
	// Output: x(0)*T*exp(-a*T) [b = a] <nil>
}

func TestBadChoices(t *testing.T) {
	w := cir(t, "open")
	for want, o := range map[string]verify.FormulaOptions{
		"only a parameter":  {Keep: w.xs("2*kappa")},
		"open has no value": {Put: w.xs("open")},
		"on inputs only":    {Where: []verify.Replacement{{Input: w.x("kappa"), Value: w.x("v")}}},
	} {
		if _, err := w.FormulaWith(t.Context(), w.mean("v", "open"), o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestManyRates(t *testing.T) {
	w := newWorld(t, "a=1.1", "b=0.37", "c=2.3", "p=0.5", "s=0.31", "x0=1", "y0=0.7", "T=1.3")
	w.with(w.factor("x", "x0", "p - a*x", "s*x"), w.factor("y", "y0", "x - b*y", "0", "1"), w.factor("z", "1", "y - c*z"))
	x := w.mean("z^3", "T")
	f, err := w.Formula(t.Context(), x)
	if err != nil || len(f.String()) > 50_000 {
		t.Fatalf("got %d characters, %v", len(f.String()), err)
	}
	if got, want := w.number(bridge.Expr(w.names.Node(f.Expr))), w.number(x); math.Abs(got/want-1) > 1e-9 {
		t.Errorf("got %v, want %v", got, want)
	}
}
