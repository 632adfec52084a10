package process_test

import (
	"math"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/testing/numtest"
	"github.com/polyjump/polyjump/process"
)

// driven returns the specification of a factor X that starts at 0, with a mark z.
func driven(law process.Law, jumps ...process.Jump) process.Spec {
	return process.Spec{Factors: []process.Factor{{Name: "X", Initial: expr.Num(0)}}, Jumps: jumps, Marks: []process.Mark{{Name: "z", Law: law}}}
}

func TestLevyJumpsPlainAndCompensated(t *testing.T) {
	law := process.TemperedStable(expr.Num(3), expr.Num(4), expr.Num(0.5))
	mean := 3 * math.Gamma(0.5) / 2
	if got, _ := numtest.Eval(t, process.MarkMean(expr.Var("z"), process.Mark{Name: "z", Law: law})); math.Abs(got-mean) > 1e-10 {
		t.Errorf("the integral of z is %v, want %v", got, mean)
	}
	for compensated, want := range map[bool]float64{false: 2 * mean, true: 0} {
		p, err := process.New(t.Context(), driven(law, process.Jump{Intensity: expr.Num(2), Size: []expr.Expr{expr.Var("z")}, Compensated: compensated}))
		if err != nil {
			t.Fatal(err)
		}
		x := p.At(expr.Var("X"), expr.Num(1))
		want := want*want + 2*3*math.Gamma(1.5)/8
		if got, _ := numtest.Eval(t, p.E(x.Mul(x))); math.Abs(got-want) > 1e-9*want {
			t.Errorf("compensated %v: the second moment is %v, want %v", compensated, got, want)
		}
	}
}

func TestFaultsOfLevyJumps(t *testing.T) {
	one, z := expr.Num(1), expr.Var("z")
	jump := func(size expr.Expr) process.Jump { return process.Jump{Intensity: one, Size: []expr.Expr{size}} }
	gamma := process.CGMY(one, one, one, expr.Num(0))
	two := driven(gamma, jump(z.Add(expr.Var("w"))))
	two.Marks = append(two.Marks, process.Mark{Name: "w", Law: gamma})
	for want, spec := range map[string]process.Spec{
		"not summable":        driven(process.NIG(one, expr.Num(0), one), jump(z)),
		"must be 0 at z = 0":  driven(gamma, jump(z.Add(one))),
		"one source of jumps": driven(gamma, jump(z), jump(z)),
		"never jump together": two,
		"is not below alpha":  driven(process.NIG(one, one, one), jump(z.Mul(z))),
	} {
		if _, err := process.New(t.Context(), spec); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
