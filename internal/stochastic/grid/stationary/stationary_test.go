package stationary_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/mathext"

	"github.com/polyjump/polyjump/internal/stochastic/grid/stationary"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/testing/modeltest"
	. "github.com/polyjump/polyjump/internal/testing/solvertest"
)

func diffusion(start float64, drift, variance string) string {
	return fmt.Sprintf("factor X = %v\nbrownian W\ndX = (%s) dt + sqrt(%s) dW\nlet x = X(inf)", start, drift, variance)
}

func gamma(shape float64) string { return diffusion(1, fmt.Sprint(shape, " - X"), "2*X") }

func beta(a, b float64) string {
	return diffusion(0.5, fmt.Sprint(a, "*(1 - X) - X*", b), "2*X*(1 - X)")
}

func student(freedom float64) string {
	return diffusion(0, fmt.Sprint("(1 - ", freedom, ")*X/2"), fmt.Sprint(freedom, " + X^2"))
}

// rising returns Γ(a + p)/Γ(a).
func rising(a, p float64) float64 { return math.Gamma(a+p) / math.Gamma(a) }

func TestKnownValues(t *testing.T) {
	for _, c := range []Case{
		{Model: gamma(1.5), Payoff: "1/x", Want: 2},
		{Model: gamma(1.001), Payoff: "1/x", Want: 1000},
		{Model: gamma(1e-4), Payoff: "log(x)", Want: -10000.577051183514},
		{Model: gamma(0.01), Payoff: "(x < 1e-200)", Want: 0.01 / math.Gamma(1.01)},
		{Model: gamma(1e8), Payoff: "1/x", Want: 1 / (1e8 - 1)},
		{Model: gamma(2), Payoff: "exp(0.99*x)", Want: 1e4},
		{Model: gamma(1), Payoff: "(x > 600)", Want: math.Exp(-600)},
		{Model: gamma(1), Payoff: "cos(x)", Want: 0.5},
		{Model: gamma(1), Payoff: "sin(x)^2", Want: 0.4},
		{Model: gamma(1), Payoff: "(1 - exp(-x))/x", Want: math.Ln2},
		{Model: beta(0.5, 0.5), Payoff: "log(1 - x)", Want: -2 * math.Ln2},
		{Model: beta(0.5, 0.5), Payoff: "log((x - 1.8 + abs(x))^2)", Want: -2 * math.Ln2},
		{Model: student(1), Payoff: "(x > 1e12)", Want: 1e-12 / math.Pi},
		{Model: student(1), Payoff: "abs(x)^0.99", Want: 1 / math.Cos(0.99*math.Pi/2)},
		{Model: diffusion(-1, "1 - X", "X^2"), Payoff: "1/x", Want: 1.5},
		{Model: diffusion(-3, "-4 - X", "-2*(X + 2)"), Payoff: "exp(x)", Want: math.Exp(-2) / 4},
		{Model: diffusion(0, "1 - X", "2"), Payoff: "exp(x)", Want: math.Exp(1.5)},
	} {
		if r := c.Check(t, stationary.New(), 1e-8); !r.Finite {
			t.Errorf("%s is not shown to be finite", c.Payoff)
		}
	}
}

// The law lies within 1e-7 of 1, so the model's own numbers hold only eight digits of it.
func TestNarrowAtAnEnd(t *testing.T) {
	Case{Model: beta(1e7, 2), Payoff: "1/(1 - x)", Want: 1e7 + 1}.Check(t, stationary.New(), 1e-6)
}

func TestTwoFactors(t *testing.T) {
	const model = "factor X = 1, Y = 1\nbrownian W, V\ndX = (0.3 - X) dt + sqrt(2*X) dW\ndY = (2 - Y) dt + sqrt(2*Y) dV"
	Case{Model: model, Payoff: "(X(inf) < Y(inf))", Want: mathext.RegIncBeta(0.3, 2, 0.5)}.Check(t, stationary.New(), 1e-6)
	Case{Model: model, Payoff: "X(inf)/(X(inf) + Y(inf))", Want: 0.3 / 2.3}.Check(t, stationary.New(), 1e-6)
	Case{Model: model, Payoff: "Y(inf)/X(inf)"}.Refused(t, stationary.New(), sde.ErrInfinite)
}

func TestNoValue(t *testing.T) {
	for cause, cases := range map[error][][2]string{
		sde.ErrInfinite: {
			{gamma(1), "1/x"}, {gamma(3), "exp(x)"}, {gamma(50), "exp(1e-9/x)"}, {gamma(2), "1/abs(x - 900)"},
			{student(5), "exp(0.1*x)"}, {student(5), "abs(x)^5"}, {student(1), "max(x - 1e20, 0)"}, {beta(3, 0.5), "1/sqrt(1 - x)"},
		},
		sde.ErrUndefined: {
			{student(3), "log(x + 1e6)"}, {student(1), "x^3/(1 + x^2)"}, {diffusion(1, "1", "X"), "exp(-x)"},
			{diffusion(0, "0", "1"), "cos(x)"}, {diffusion(0, "X/2", "1 + X^2"), "cos(x)"},
		},
		sde.Unsuited(""): {{gamma(0), "exp(-x)"}, {beta(0, 0), "exp(-x)"}, {diffusion(1, "-X", "X^2"), "exp(-x)"}, {gamma(1), "exp(-X(1))"}},
	} {
		for _, c := range cases {
			Case{Model: c[0], Payoff: c[1]}.Refused(t, stationary.New(), cause)
		}
	}
}

var families = map[string]func(Random) Case{
	"gamma": func(r Random) Case {
		shape, scale, speed := r.Scale(1e-3, 60), r.Scale(1e-6, 1e6), r.Scale(1e-3, 1e3)
		power := max(-shape*r.Between(0, 0.99), -9) + float64(r.IntN(2))*r.Between(0, 5)
		return Case{
			Model:  diffusion(scale, fmt.Sprintf("%v*(%v*%v - X)", speed, shape, scale), fmt.Sprintf("2*%v*%v*X", speed, scale)),
			Payoff: fmt.Sprintf("x^(%v)", power), Want: math.Pow(scale, power) * rising(shape, power),
		}
	},
	"narrow gamma": func(r Random) Case {
		shape := r.Scale(10, 1e8)
		u := r.Between(0, 8) / math.Sqrt(shape)
		// log(1 + u) - u by its series, where that converges quickly.
		log := math.Log1p(u) - u
		if u < 0.5 {
			log = 0
			for k := 60.0; k >= 2; k-- {
				log -= math.Pow(-u, k) / k
			}
		}
		return Case{Model: gamma(shape), Payoff: fmt.Sprintf("exp(%v*(%v - x))", u, shape), Want: math.Exp(-shape * log)}
	},
	"beta": func(r Random) Case {
		a, b, level := r.Scale(0.01, 50), r.Scale(0.01, 50), r.Scale(1e-4, 0.5)
		return Case{Model: beta(a, b), Payoff: fmt.Sprintf("(x < %v)", level), Want: mathext.RegIncBeta(a, b, level)}
	},
	"student": func(r Random) Case {
		freedom, level := r.Scale(0.1, 40), r.Scale(1, 1e5)
		return Case{
			Model: student(freedom), Payoff: fmt.Sprintf("(x > %v)", level),
			Want: mathext.RegIncBeta(freedom/2, 0.5, freedom/(freedom+level*level)) / 2,
		}
	},
	"inverse gamma": func(r Random) Case {
		shape, scale, origin := r.Scale(0.05, 60), r.Scale(0.1, 10), r.Between(-1, 1)
		power := min(shape*r.Between(0, 0.98), 6.5)
		return Case{
			Model:  diffusion(2, fmt.Sprintf("%v + (1 - %v)*(X - %v)", scale, shape, origin), fmt.Sprintf("2*(X - %v)^2", origin)),
			Payoff: fmt.Sprintf("abs(x - %v)^%v", origin, power), Want: math.Pow(scale, power) * rising(shape, -power),
		}
	},
	"beta prime": func(r Random) Case {
		a, tail, level := r.Scale(0.02, 40), r.Scale(0.05, 30), r.Scale(1, 1e6)
		return Case{
			Model:  diffusion(1, fmt.Sprintf("%v + (1 - %v)*X", a, tail), "2*X*(1 + X)"),
			Payoff: fmt.Sprintf("(x > %v)", level), Want: mathext.RegIncBeta(tail, a, 1/(1+level)),
		}
	},
	"skew t": func(r Random) Case {
		// The generator's value at atan x has the mean zero, and so has that at log(1 + x²).
		tail, skew := r.Scale(0.1, 100), r.Between(-1, 1)*r.Scale(0.1, 100)
		return Case{
			Model:  diffusion(0, fmt.Sprintf("%v + (1 - %v)*X", skew, tail), "2*(1 + X^2)"),
			Payoff: "1/(1 + x^2)", Want: tail * (tail + 1) / ((tail+1)*(tail+1) + skew*skew),
		}
	},
}

func TestCoverage(t *testing.T) {
	for name, family := range families {
		t.Run(name, func(t *testing.T) { Study(t, stationary.New(), family) })
	}
}

func BenchmarkSum(b *testing.B) {
	for payoff, model := range map[string]string{"1/x": gamma(1.5), "max(x - 6, 0)": student(5)} {
		terms := []sde.Weighted{{Weight: 1, Expectation: modeltest.Expectation(b, model, payoff)}}
		b.Run(payoff, func(b *testing.B) {
			for b.Loop() {
				if _, err := stationary.New().Sum(b.Context(), terms, sde.Goal{Tolerance: 1e-6, Seconds: 1}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
