package expect_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/integrable"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/testing/modeltest"
)

const (
	blackScholes = "param r = 0.06; factor S = 36 in (0, inf); brownian W; dS = r*S dt + 0.2*S dW; discount = exp(-r*t)"
	rational     = "factor Z = 0.5 in [0, inf); brownian W; dZ = 0.2*(0.6 - Z) dt + 0.35*sqrt(Z) dW; discount = exp(-0.06*t)*(1 + Z)"
	stepping     = `factor Z = 0.5 in [0, inf); brownian W; dZ = 0.2*(piecewise([1], [0.6, 0.3]) - Z) dt + 0.35*sqrt(Z) dW
		discount = exp(-0.06*t)*(1 + Z)`
	stochasticVolatility = `factor S = 10 in (0, inf), v = 0.06 in [0, inf); brownian W, B; corr(W, B) = -0.5
		dS = 0.1*S dt + S*sqrt(v) dW; dv = 5*(0.16 - v) dt + 0.9*sqrt(v) dB; discount = exp(-0.1*t)`
)

func valueAt(t testing.TB, f sde.Changing, time float64, state ...float64) float64 {
	t.Helper()
	g, err := f.At(t.Context(), time)
	if err != nil {
		t.Fatal(err)
	}
	return g.Evaluate([][]float64{state}, make([]float64, len(g.Steps)))
}

func TestRewardsAtAnyTime(t *testing.T) {
	// relax is the mean of Z after some time.
	relax := func(z, level, time float64) float64 { return level + (z-level)*math.Exp(-0.2*time) }
	bondOption := func(time, z, mean float64) float64 {
		return max(math.Exp(-0.3)*(1+mean)-0.7*math.Exp(-0.06*time)*(1+z), 0) / 1.5
	}
	for _, c := range []struct {
		model, result string
		dates         []float64
		want          func(time, x float64) float64
	}{
		{blackScholes, "american(max(40 - S, 0), 2)", []float64{2}, func(time, x float64) float64 { return math.Exp(-0.06*time) * (40 - x) }},
		{blackScholes, "american((40 - S)*(t >= 0.5)*min(t, 1.5)*piecewise([1], [1, 2]), 2)", []float64{0.5, 1, 1.5, 2}, func(time, x float64) float64 {
			if time < 0.5 {
				return 0
			}
			return math.Exp(-0.06*time) * (40 - x) * min(time, 1.5) * min(math.Floor(time)+1, 2)
		}},
		{rational, "american(max(bond(t, 5) - 0.7, 0), 2)", []float64{2}, func(time, z float64) float64 {
			return bondOption(time, z, relax(z, 0.6, 5-time))
		}},
		{stepping, "american(max(bond(t, 5) - 0.7, 0), 2)", []float64{1, 2}, func(time, z float64) float64 {
			return bondOption(time, z, relax(relax(z, 0.6, max(1-time, 0)), 0.3, 5-max(time, 1)))
		}},
	} {
		e := modeltest.InNumbers(t, c.model, c.result)
		if !slices.Equal(e.Dates, c.dates) || !e.Exercise.Anytime || !e.Exercise.Today || e.Exercise.Reward.Steady() {
			t.Errorf("%s has the dates %v and the exercise %+v", c.result, e.Dates, e.Exercise)
		}
		for _, time := range []float64{0, 1e-9, 0.3, 0.5 - 1e-9, 0.5, 0.9, 1, 1.2, 1.5, 1.99, 2} {
			if got, want := valueAt(t, e.Exercise.Reward, time, 0.3), c.want(time, 0.3); math.Abs(got-want) > 1e-12*(1+want) {
				t.Errorf("%s at %v is %v, want %v", c.result, time, got, want)
			}
		}
	}
}

func TestASwapIsExpandedAtEachDateOfExercise(t *testing.T) {
	e := modeltest.InNumbers(t, rational, "bermudan(swap(t, t, 6, 1, 0.05), [1, 2, 5])")
	if !slices.Equal(e.Dates, []float64{1, 2, 5}) || e.Exercise.Anytime || e.Exercise.Today {
		t.Fatalf("got the dates %v and the exercise %+v", e.Dates, e.Exercise)
	}
	const z = 0.8
	for _, time := range e.Dates {
		bond := func(T float64) float64 { return math.Exp(-0.06*T) * (1.6 + (z-0.6)*math.Exp(-0.2*(T-time))) / 1.5 }
		want := bond(time) - bond(6)
		for T := time + 1; T <= 6; T++ {
			want -= 0.05 * bond(T)
		}
		if got := valueAt(t, e.Exercise.Reward, time, z); math.Abs(got-want) > 1e-12 {
			t.Errorf("at %v the reward is %v, want %v", time, got, want)
		}
	}
}

func TestEqualExtremesAreOne(t *testing.T) {
	e := modeltest.Expectation(t, blackScholes, "(highest(S, 0, 1) < 50)*(lowest(S, 0.5, 2) > 30)*(highest(2*S - S, 0, 2/2) - highest(S*exp(t), 0, 1))")
	var got []string
	for _, x := range e.Extremes {
		got = append(got, fmt.Sprintf("%d %d %v %.4g", x.From, x.To, x.Of.Steady(), valueAt(t, x.Of, 1, 3)))
	}
	slices.Sort(got)
	if want := []string{"-1 1 false 8.155", "-1 1 true 3", "0 2 true -3"}; !slices.Equal(got, want) {
		t.Errorf("got the extremes %q, want %q", got, want)
	}
	variables := slices.DeleteFunc(slices.Clone(e.Payoff.Steps), func(s sde.Step) bool { return s.Op != dag.OpVar })
	if len(variables) != 3 {
		t.Errorf("the payoff has %d variables", len(variables))
	}
}

func TestValuesThatNeedNoSolver(t *testing.T) {
	const model = blackScholes + "; factor D = 1; dD = -D dt"
	for result, want := range map[string]float64{
		"american(40 - S, 0)":                    4,
		"american(30 - S, 0)":                    0,
		"bermudan(40 - S, [0])":                  4,
		"american(t, 30)":                        1 / (0.06 * math.E),
		"american(-1, 1)":                        0,
		"bermudan(t, [0, 1, 16, 30])":            16 * math.Exp(-0.96),
		"highest(sin(5*t), 0, 1)":                1,
		"lowest(D, 0, 2)":                        math.Exp(-2),
		"highest(t*(t < 0.5), 0, 2)":             0.5,
		"highest(integral(D - 0.5, 0, t), 0, 2)": (1 - math.Ln2) / 2,
		"E[highest(S, 1, 1)]":                    36 * math.Exp(0.06),
		"P[highest(S, 0, 1) >= 36]":              1,
		"P[highest(S, 0, 1) < 36]":               0,
		"P[lowest(S, 0, 1) <= 36]":               1,
		"P[highest(S, 0, 1) > 36]":               1,
		"P[lowest(log(S) + D, 0, 1) >= log(36) + 1] with method = mc": 0,
		"P[lowest(S, 0, 1) > 37]":                                     0,
		"price(S(1)*(highest(S, 0, 1) > 30), 1)":                      36,
		"bermudan(40 - S, [1]) - price(max(40 - S(1), 0), 1)":         0,
	} {
		v := explained(t, model, result)
		if got, _ := v.Float64(); v.Err != nil || math.Abs(got-want) > 1e-9 {
			t.Errorf("%s is %v (%v), want %v", result, got, v.Err, want)
		}
	}
}

// A path without noise may stay at its start, or leave it in one direction only.
func TestTiesOfAPathThatOnlyJumps(t *testing.T) {
	const model = "factor X = 0; poisson N rate 2; dX = 0.1 dN"
	none := math.Exp(-2)
	for result, want := range map[string]float64{
		"P[highest(X, 0, 1) > 0]":    1 - none,
		"P[highest(X, 0, 1) >= 0.3]": 1 - none*(1+2+2),
		"P[highest(X, 0, 1) > 0.3]":  1 - none*(1+2+2+8.0/6),
	} {
		if got, err := modeltest.Value(t, model, result+" with tolerance = 3e-3"); math.Abs(got-want) > err || err > 3e-3 {
			t.Errorf("%s is %v ± %v, want %v", result, got, err, want)
		}
	}
}

func TestFinitenessAlongThePath(t *testing.T) {
	const (
		touching = "factor v = 1 in [0, inf); brownian W; dv = 0.4 dt + sqrt(v) dW"
		heavy    = "factor X = 0; poisson N rate 1; mark z ~ exponential(2); dX = z dN"
	)
	for _, c := range []struct{ model, result, want string }{
		{blackScholes, "american(max(S - 40, 0), 1)", "finite"},
		{blackScholes, "E[highest(S, 0, 1)/lowest(S, 0, 1)]", "finite"},
		{blackScholes, "E[exp(S(1))*(highest(S, 0, 1) > 40)]", "open"},
		{rational, "bermudan(swap(t, t, 6, 1, 0.05), [1, 2, 3])", "finite"},
		{rational, "american(max(bond(t, 5) - 0.7, 0), 2)", "finite"},
		{stochasticVolatility, "american(max(S - 10, 0), 1)", "finite"},
		{stochasticVolatility, "E[max(highest(S, 0, 1) - S(1), 0)]", "finite"},
		{stochasticVolatility, "E[max(S(1) - 10, 0)*(lowest(S, 0, 1) > 8)]", "finite"},
		{touching, "bermudan(v^-0.5, [1, 2])", "finite"},
		{touching, "american(v^-0.5, 2)", "open"}, // it is infinite, since v gets to 0
		{touching, "E[highest(v^-0.5, 0, 2)]", "open"},
		{heavy, "american(exp(X/10), 1)", "finite"},
		{heavy, "american(exp(3*X), 1)", "infinite"},
		{heavy, "bermudan(exp(3*X*(t < 2)), [1, 2])", "infinite"},
		{heavy, "E[exp(3*highest(X, 0, 1))]", "open"},
	} {
		finite, err := integrable.NewJudge().Decide(t.Context(), modeltest.InNumbers(t, c.model, c.result))
		got := "open"
		switch {
		case sde.HasNoValue(err):
			got = "infinite"
		case err != nil:
			t.Fatal(err)
		case finite:
			got = "finite"
		}
		if got != c.want {
			t.Errorf("%s is judged %s, want %s", c.result, got, c.want)
		}
	}
}

func TestFaultsAlongThePath(t *testing.T) {
	for result, want := range map[string]string{
		"american(Z(2), 1)":                        "looks ahead",
		"american(Z(1), 1)":                        "looks ahead",
		"bermudan(Z(t + 1), [1])":                  "looks ahead",
		"american(Z(0.5), 1)":                      "the past of the path",
		"american(highest(Z, 0, t), 1)":            "through an extreme",
		"american(bond(t, 1), 2)":                  "T = 1 is before t = 2",
		"american(Z*(sin(t) > 0.5), 2)":            "not written out",
		"american(Z - P[Z(t + 1) > 1], 2)":         "needs a numerical method",
		"diff(american(Z*(t >= T), 1), T)":         "does not exist here",
		"american(Z, -1)":                          "negative",
		"american(Z, inf)":                         "cannot be infinite",
		"bermudan(Z, [1, 3, 2])":                   "2 follows 3",
		"bermudan(Z, [1, 1])":                      "1 follows 1",
		"bermudan(Z, [-1, 1])":                     "negative",
		"E[highest(Z, 2, 1)]":                      "out of order",
		"E[lowest(Z, -1, 1)]":                      "negative",
		"E[lowest(Z, 0, inf)]":                     "cannot be infinite",
		"E[E[highest(Z, 0, 2) | 1]^2]":             "given a date after today",
		"E[highest(Z, 0, 1)] with method = maxent": "the whole path",
		"E[highest(Z, 0, 1)] with method = grid":   "this payoff: the payoff does more with an extreme",
		"highest(1/(t - 1/3), 0, 1)":               "pole",
	} {
		if v := explained(t, "param T = 1; "+rational, result); v.Err == nil || !strings.Contains(v.Err.Error(), want) {
			t.Errorf("%s: got %v, want %q", result, v.Err, want)
		}
	}
}

func BenchmarkRewardAtATime(b *testing.B) {
	for name, c := range map[string][2]string{
		"put":  {blackScholes, "american(max(40 - S, 0), 1)"},
		"bond": {rational, "american(max(bond(t, 5) - 0.7, 0), 1)"},
		"swap": {rational, "american(max(swap(t, 1, 11, 1, 0.05), 0), 1)"},
	} {
		b.Run(name, func(b *testing.B) {
			reward, time := modeltest.InNumbers(b, c[0], c[1]).Exercise.Reward, 0.0
			for b.Loop() {
				time = math.Mod(time+math.Phi, 1)
				valueAt(b, reward, time, 1)
			}
		})
	}
}
