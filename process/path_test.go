package process_test

import (
	"math"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/testing/numtest"
	"github.com/polyjump/polyjump/process"
)

func TestPathsOfAGeometricBrownianMotion(t *testing.T) {
	n := expr.Num
	p, err := process.New(t.Context(), process.GeometricBrownian(n(0.5), n(1), n(1)))
	if err != nil {
		t.Fatal(err)
	}
	p = p.With(process.Options{Tolerance: 1e-2})
	s := expr.Var(p.Generator().Factors()[0])
	// The logarithm is a standard Brownian motion, whose highest value has the law of |W|.
	for name, c := range map[string]struct {
		x    expr.Expr
		want float64
	}{
		"highest":  {p.E(expr.Log(p.Highest(s, n(0), n(1)))), math.Sqrt(2 / math.Pi)},
		"lowest":   {p.E(expr.Log(p.Lowest(s, n(1), n(2)))), -math.Sqrt(2 / math.Pi)},
		"american": {p.American(s, n(0.25)), math.Exp(0.125)}, // it grows, so one waits
		"bermudan": {p.Bermudan(s.Mul(expr.Exp(expr.Time().Neg())), []expr.Expr{n(0.5), n(1)}), math.Exp(-0.25)},
	} {
		if got, err := numtest.Eval(t, c.x); math.Abs(got-c.want) > err || err > 0.02 {
			t.Errorf("%s is %v ± %v, want %v", name, got, err, c.want)
		}
	}
	if _, err := p.Given(n(0.5)).American(s, n(1)).Eval(t.Context()); err == nil || !strings.Contains(err.Error(), "later date") {
		t.Errorf("an exercise value given a date has the error %v", err)
	}
}
