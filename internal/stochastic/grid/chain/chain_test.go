package chain_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/polyjump/polyjump/internal/stochastic/grid/chain"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/testing/modeltest"
	. "github.com/polyjump/polyjump/internal/testing/solvertest"
)

func count(rate float64) string {
	return fmt.Sprintf("factor X = 0 in [0, inf)\npoisson N rate %v\ndX = dN", rate)
}

func birthDeath(start int, births, deaths string) string {
	return fmt.Sprintf("factor X = %d in [0, inf)\npoisson B rate %s\npoisson D rate %s\ndX = dB - dD", start, births, deaths)
}

// poissonMean returns the mean of a function of a Poisson count whose mean is below 700.
func poissonMean(mean float64, f func(n float64) float64) (sum float64) {
	for n, p := 0.0, math.Exp(-mean); p > 0; n++ {
		sum += p * f(n)
		p *= mean / (n + 1)
	}
	return sum
}

func above(level float64) func(float64) float64 {
	return func(n float64) float64 { return min(1, max(n-level, 0)) }
}

func TestKnownValues(t *testing.T) {
	const tenths = "factor X = 0\npoisson N rate 2\ndX = 0.1 dN"
	for _, c := range []Case{
		{Model: count(16), Payoff: "(X(1) > 200)", Want: poissonMean(16, above(200))},
		{Model: count(16), Payoff: "max(X(1) - 200, 0)", Want: poissonMean(16, func(n float64) float64 { return max(n-200, 0) })},
		{Model: count(16), Payoff: "(X(1) < 0)", Want: 0},
		{Model: count(3), Payoff: "1/(1 + X(1))", Want: -math.Expm1(-3) / 3},
		{Model: count(3), Payoff: "exp(3*X(1))", Want: math.Exp(3 * math.Expm1(3))},
		{Model: count(1e-12), Payoff: "(X(1) > 0)", Want: -math.Expm1(-1e-12)},
		{Model: count(1e5), Payoff: "(X(1) <= 1e5)", Want: distuv.Poisson{Lambda: 1e5}.CDF(1e5)},
		{Model: count(1), Payoff: "(X(1) < 1)*(X(2) > 0)*(X(3) < 2)", Want: math.Exp(-3)},
		{Model: tenths, Payoff: "(X(1) > 0.3)", Want: poissonMean(2, above(3))},
		{Model: birthDeath(0, "1e4", "X"), Payoff: "1/(1 + X(inf))", Want: 1e-4},
		{Model: birthDeath(5, "0.5*X", "X"), Payoff: "exp(-X(inf))", Want: 1},
		{Model: birthDeath(1, "10 - X", "X"), Payoff: "exp(X(inf)^2 - 100)*(X(inf) > 9)", Want: 0x1p-10},
		{Model: birthDeath(10, "0", "X"), Payoff: "1/(X(1) - 0.5)^2*(X(1) < 1)", Want: 4 * math.Pow(-math.Expm1(-1), 10)},
	} {
		if r := c.Check(t, chain.New(), 1e-9); !r.Finite {
			t.Errorf("%s is not shown to be finite", c.Payoff)
		}
	}
}

func TestNoValue(t *testing.T) {
	for cause, cases := range map[error][][2]string{
		sde.ErrInfinite:  {{count(100), "1/X(1)"}, {count(1), "1/(X(1) - 500)^2"}, {birthDeath(5, "1000", "X"), "1/X(inf)"}},
		sde.ErrUndefined: {{count(1), "sqrt(300 - X(1))"}},
		sde.Unsuited(""): {
			{count(1e12), "(X(1) > 1e12)"}, {count(1), "exp(X(1)^2/1000)"}, {count(1), "exp(-X(inf))"},
			{birthDeath(3, "2", "X"), "exp(X(inf)^2/1e4)"},
			{birthDeath(1, "X", "0"), "exp(X(1))"}, {birthDeath(0, "1e7", "X"), "sqrt(X(5))"},
			{birthDeath(3, "X*(6 - X)", "X*(6 - X)"), "(X(inf) > 3)"},
			{"factor X = 0\npoisson N rate 1\ndX = -X dt + dN", "cos(X(1))"},
			{"factor X = 0\npoisson N rate 1\nmark z ~ normal(0, 1)\ndX = z dN", "cos(X(1))"},
		},
	} {
		for _, c := range cases {
			Case{Model: c[0], Payoff: c[1]}.Refused(t, chain.New(), cause)
		}
	}
}

var families = map[string]func(Random) Case{
	"compensated": func(r Random) Case {
		rate, time := r.Scale(0.01, 15), r.Scale(1.0/365, 30)
		strike := r.Between(-1, 12) * math.Sqrt(1+rate*time)
		return Case{
			Model:  fmt.Sprintf("factor X = 0\npoisson N rate %v\ndX = compensated(dN)", rate),
			Payoff: fmt.Sprintf("max(X(%v) - %v, 0)", time, strike),
			Want:   poissonMean(rate*time, func(n float64) float64 { return max(n-rate*time-strike, 0) }),
		}
	},
	"proportional": func(r Random) Case {
		rate, size, strike := r.Scale(0.01, 20), r.Between(-0.9, 1), r.Scale(0.1, 3)
		return Case{
			Model:  fmt.Sprintf("factor S = 1\npoisson N rate %v\ndS = compensated(%v*S dN)", rate, size),
			Payoff: fmt.Sprintf("max(S(1) - %v, 0)", strike),
			Want:   poissonMean(rate, func(n float64) float64 { return max(math.Exp(-rate*size)*math.Pow(1+size, n)-strike, 0) }),
		}
	},
	"pure birth": func(r Random) Case {
		rate := r.Scale(0.01, 2.5)
		level := math.Floor(r.Between(0, 30) * math.Exp(rate))
		return Case{
			Model: birthDeath(1, fmt.Sprint(rate, "*X"), "0"), Payoff: fmt.Sprintf("max(X(1) - %v, 0)", level),
			Want: math.Pow(-math.Expm1(-rate), level) * math.Exp(rate),
		}
	},
	"queue": func(r Random) Case {
		service, load, time := r.Scale(0.05, 5), r.Scale(0.01, 50), r.Scale(0.01, 5)
		mean := -load * math.Expm1(-service*time)
		level := math.Floor(mean + r.Between(0, 10)*math.Sqrt(mean+1))
		return Case{
			Model:  birthDeath(0, fmt.Sprint(service, "*", load), fmt.Sprint(service, "*X")),
			Payoff: fmt.Sprintf("(X(%v) > %v)", time, level), Want: poissonMean(mean, above(level)),
		}
	},
	"geometric in the long run": func(r Random) Case {
		ratio := r.Between(0.01, 0.99)
		level := math.Floor(r.Between(0, 100) / -math.Log(ratio))
		return Case{
			Model:  birthDeath(r.IntN(50), fmt.Sprint(ratio, "*(1 + X)"), "X"),
			Payoff: fmt.Sprintf("max(X(inf) - %v, 0)", level), Want: math.Pow(ratio, level+1) / (1 - ratio),
		}
	},
	"regimes at two dates": func(r Random) Case {
		up, down, first, gap := r.Scale(0.01, 100), r.Scale(0.01, 100), r.Scale(0.01, 5), r.Scale(0.01, 5)
		left := func(rate, time float64) float64 { return -rate / (up + down) * math.Expm1(-(up+down)*time) }
		return Case{
			Model:  birthDeath(0, fmt.Sprint(up, "*(1 - X)"), fmt.Sprint(down, "*X")),
			Payoff: fmt.Sprintf("max(X(%[1]v) - X(%[1]v + %v), 0)", first, gap), Want: left(up, first) * left(down, gap),
		}
	},
	"two counts with marks": func(r Random) Case {
		a, b, u, size := r.Scale(0.1, 5), r.Scale(0.1, 5), r.Between(0, 0.5), r.Between(0.1, 3)
		return Case{
			Model: fmt.Sprintf("factor X = 0, Y = 0\npoisson M rate %v\npoisson N rate %v\n"+
				"mark z ~ discrete([-1, %v], [0.25, 0.75])\ndX = z dM\ndY = dM + dN", a, b, size),
			Payoff: fmt.Sprintf("cos(%v*X(1))*exp(-Y(1)/4)", u),
			Want: math.Exp(a*(math.Exp(-0.25)*(0.25*math.Cos(u)+0.75*math.Cos(u*size))-1)+b*math.Expm1(-0.25)) *
				math.Cos(a*math.Exp(-0.25)*(0.75*math.Sin(u*size)-0.25*math.Sin(u))),
		}
	},
}

func TestCoverage(t *testing.T) {
	for name, family := range families {
		t.Run(name, func(t *testing.T) { Study(t, chain.New(), family) })
	}
}

func BenchmarkSum(b *testing.B) {
	for payoff, model := range map[string]string{
		"max(X(0.7) - 7, 0)": birthDeath(1, "3 + 0.25*X", "0.35*X"), "(X(1) <= 1e5)": count(1e5),
		"max(X(2) - X(1), 0)": birthDeath(1, "3 + 0.25*X", "0.35*X"), "sqrt(X(3))": birthDeath(0, "1000", "X"),
	} {
		terms := []sde.Weighted{{Weight: 1, Expectation: modeltest.Expectation(b, model, payoff)}}
		goal := sde.Goal{Tolerance: 1e-6, Seconds: 10}
		b.Run(payoff, func(b *testing.B) {
			for b.Loop() {
				if _, err := chain.New().Sum(b.Context(), terms, goal); err != nil {
					b.Fatal(err)
				}
			}
			cost, _ := chain.New().Cost(b.Context(), terms[0].Expectation, goal)
			b.ReportMetric(1e9*cost, "ns-foreseen")
		})
	}
}
