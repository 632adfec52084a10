package growth_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/polyjump/polyjump/internal/stochastic/growth"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/testing/modeltest"
)

// function returns the program of a payoff in x.
func function(t *testing.T, payoff string) sde.Function {
	t.Helper()
	return modeltest.Expectation(t, "factor X = 0\nbrownian W\ndX = dW\nlet x = X(1)", payoff).Payoff
}

func valueAt(f sde.Function, x float64) float64 {
	return f.Evaluate([][]float64{{x}}, make([]float64, len(f.Steps)))
}

func expand(f sde.Function, x growth.Series) growth.Series {
	return growth.Expand(f, 1e-16, func(sde.Step) growth.Series { return x })
}

var normalTail = growth.Order{Degree: 1, Rate: -0.5, Power: 2}

func TestRangesHoldTheValues(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, payoff := range []string{
		"sin(3*x)*cos(x^2)", "max(x^3 - x, 0.2)", "exp(1/(x - 1))", "log(abs(x))*x", "(x > 0)*sqrt(x)",
		"abs(x)^x", "abs(x)^1.5/x^2", "exp(-x^4)/(1 + exp(x))",
	} {
		f, defined := function(t, payoff), 0
		for range 300 {
			lo, width := 3*random.NormFloat64(), random.ExpFloat64()
			r := growth.Ranges(func(sde.Step) growth.Range { return growth.Range{Lo: lo, Hi: lo + width} }).Of(f)
			if !r.Defined() {
				continue
			}
			defined++
			v := valueAt(f, lo+width*random.Float64())
			if slack := 1e-14*math.Abs(v) + 1e-250; !(r.Lo-slack <= v && v <= r.Hi+slack) {
				t.Fatalf("%s is %v on [%v, %v], outside %v", payoff, v, lo, lo+width, r)
			}
		}
		if defined < 200 {
			t.Errorf("%s has a range on only %d boxes", payoff, defined)
		}
	}
}

func TestBounds(t *testing.T) {
	line := growth.Bounds(func(sde.Step) growth.Bound { return growth.Linear(growth.Range{Lo: math.Inf(-1), Hi: math.Inf(1)}) })
	for payoff, want := range map[string]bool{
		"max(exp(9*x) - 1, 0)": true, "exp(-exp(x))": true, "exp(0.49*x^2)": true, "x/(1 + x^2)": true,
		"log(exp(x) + exp(-x))": true, "1/sqrt(exp(x) + exp(3*x))": true, "exp(min(x^4, 7))": true, "2^x": true,
		"exp(0.5*x^2)": false, "exp(exp(x/100))": false, "1/abs(x)": false, "sqrt(x)": false,
		"1/exp(-x^2)": false, "exp(abs(x)^2.01/1e9)": false, "1/(x^2 + exp(-x^4))": false,
	} {
		if o := line.Of(function(t, payoff)).Order(); o.Integrable(normalTail) != want {
			t.Errorf("%s has the order %+v", payoff, o)
		}
	}
}

func TestVerdicts(t *testing.T) {
	far, flat := growth.Far(1), growth.Order{Degree: -1}
	for _, c := range []struct {
		payoff string
		x      growth.Series
		weight growth.Order
		want   growth.Verdict
	}{
		{"exp(exp(0.05*x))", far, normalTail, growth.PlusInfinity},
		{"exp(exp(0.05*x))", growth.Far(-1), normalTail, growth.Finite},
		{"exp(x^2/2)/(1 + x^2)", far, normalTail, growth.Finite},
		{"exp(x^2/2)/(1 - x)", far, normalTail, growth.MinusInfinity},
		{"exp(x^2 - x^4/1000)", far, normalTail, growth.Finite},
		{"exp(x*sqrt(1 + x^2) - x^2)", far, normalTail, growth.Finite},
		{"exp(x^2)*cos(x)", far, normalTail, growth.Unknown},
		{"log(100 - x)", far, normalTail, growth.Undefined},
		{"(x < 100)*log(100 - x)", far, normalTail, growth.Finite},
		{"abs(x)^4.99", far, growth.Order{Degree: -5}, growth.Finite},
		{"abs(x)^5/log(x)", far, growth.Order{Degree: -5}, growth.PlusInfinity},
		{"abs(x)^5/log(x)^2", far, growth.Order{Degree: -5}, growth.Finite},
		{"1/log(x)", growth.Near(1, 0, -1), flat, growth.MinusInfinity},
		{"sin(x)/x", growth.Near(0, 0, 1), flat, growth.Finite},
		{"(1 - cos(x))^(-0.49)", growth.Near(0, 0, 1), flat, growth.Finite},
		{"(x^2 - 0.2*x + 0.01)^(-0.5)", growth.Near(0.1, 1e-17, 1), flat, growth.PlusInfinity},
		{"exp(1/x)", growth.Near(0, 0, -1), flat, growth.Finite},
	} {
		if got := expand(function(t, c.payoff), c.x).Integral(c.weight); got != c.want {
			t.Errorf("%s: got the verdict %d, want %d", c.payoff, got, c.want)
		}
	}
}

func TestSeriesMatchTheValues(t *testing.T) {
	for _, payoff := range []string{"log(x)*sin(x)/(x - 1)^2", "(x - 1)^x*exp(x)", "sqrt(x^3 - 1)*log(x - 1)", "cos(x)^(-2.5)"} {
		f := function(t, payoff)
		got, want := expand(f, growth.Near(1, 0, 1)).At(10*math.Ln2, 0), valueAt(f, 1+0x1p-10)
		if !(math.Abs(got-want) <= 1e-10*math.Abs(want)) {
			t.Errorf("%s: got %v, want %v", payoff, got, want)
		}
	}
}
