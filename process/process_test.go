package process_test

import (
	"strings"
	"testing"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/pricing"
	"github.com/polyjump/polyjump/process"
	"github.com/polyjump/polyjump/simulate"
)

func TestZeroProcessGivesErrors(t *testing.T) {
	x, one := expr.Var("x"), expr.Num(1)
	for _, p := range []*process.Process{nil, {}} {
		for i, y := range []expr.Expr{
			p.At(x, one), p.Apply(x), p.Initial("x"), p.Var(x), p.Cov(x, x), p.Corr(x, x),
			p.Given(one).With(process.Options{}).E(x),
		} {
			if _, err := y.Eval(t.Context()); err == nil || !strings.Contains(err.Error(), "process.New") {
				t.Errorf("expression %d: the error is %v", i, err)
			}
		}
		if c := p.Conditions(t.Context()); len(c) != 1 || c[0].Verdict != process.Fails {
			t.Errorf("the conditions are %v", c)
		}
		if _, err := pricing.New(t.Context(), p, pricing.Spec{}); err == nil {
			t.Error("a market was made")
		}
		if simulate.Paths(t.Context(), p, simulate.Settings{Dates: []float64{1}, Paths: 1}, nil) == nil {
			t.Error("paths were drawn")
		}
	}
	if _, err := new(pricing.Market).With(process.Options{}).Price(one, one).Eval(t.Context()); err == nil {
		t.Error("a zero market gave a price")
	}
}
