package collocation_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/stochastic/transform"
	"github.com/polyjump/polyjump/internal/stochastic/transform/riccati"
	"github.com/polyjump/polyjump/internal/testing/solvertest"
)

var (
	cases = flag.Int("cases", 1, "cases of each family in the study of coverage, which -v prints")
	first = flag.Uint64("first", 1, "seed of the first case")
)

// A family draws an affine model, which collocation does not know to be one, and a payoff.
type family func(r solvertest.Random) solvertest.Case

func correlation(r solvertest.Random) float64 {
	return [...]float64{r.Between(-0.95, 0.95), r.Between(-0.95, 0), r.Between(-0.99, -0.7), 0}[r.IntN(4)]
}

// option draws a payoff on the log price X, whose variance rate is about v.
func option(r solvertest.Random, v, longest float64) string {
	years := r.Scale(1.0/365, longest)
	strike := math.Exp(r.Between(-3, 3) * math.Sqrt(v*years))
	x := fmt.Sprintf("X(%v)", years)
	if r.IntN(4) == 0 {
		x = fmt.Sprintf("X(%v) - X(%v)", years*1.5, years/2)
	}
	return fmt.Sprintf([...]string{"max(exp(%s) - %v, 0)", "max(%[2]v - exp(%[1]s), 0)", "(exp(%s) < %v)"}[r.IntN(3)], x, strike)
}

func heston(r solvertest.Random, level, more string, longest float64) solvertest.Case {
	v := r.Scale(0.005, 0.5)
	return solvertest.Case{Payoff: option(r, v, longest), Model: fmt.Sprintf(
		"factor v = %v in [0, inf), X = 0; brownian W, B; corr(W, B) = %v; dv = %v*(%v%s - v) dt + %v*sqrt(v) dW; dX = -v/2 dt + sqrt(v) dB%s",
		v, correlation(r), r.Scale(0.1, 20), v*r.Scale(0.25, 4), level, r.Scale(0.01, 2), more)}
}

var families = map[string]family{
	"Heston": func(r solvertest.Random) solvertest.Case { return heston(r, "", "", 30) },
	"Bates": func(r solvertest.Random) solvertest.Case {
		return heston(r, "", fmt.Sprintf(" + z dN; poisson N rate %v; mark z ~ normal(%v, %v)", r.Scale(0.1, 5), r.Between(-0.2, 0.1), r.Scale(0.05, 0.3)), 10)
	},
	"seasons": func(r solvertest.Random) solvertest.Case {
		return heston(r, fmt.Sprintf("*(1 + sin(%v*t)/2)", r.Scale(1, 7)), "", 2)
	},
	"two variances": func(r solvertest.Random) solvertest.Case {
		return heston(r, "", fmt.Sprintf(" - w/2 dt + sqrt(w) dC; factor w = 0.01 in [0, inf); brownian C, D; corr(C, D) = %v; dw = (0.02 - w) dt + %v*sqrt(w) dD",
			correlation(r), r.Scale(0.05, 1)), 10)
	},
	"Stein-Stein": func(r solvertest.Random) solvertest.Case {
		s := r.Scale(0.05, 0.6)
		return solvertest.Case{Payoff: option(r, s*s, 30), Model: fmt.Sprintf(
			"factor s = %v, X = 0; brownian W, B; corr(W, B) = %v; ds = %v*(%v - s) dt + %v dW; dX = -s^2/2 dt + s dB",
			s, correlation(r), r.Scale(0.1, 30), r.Between(0, 0.4), r.Scale(0.01, 1))}
	},
	"two regimes": func(r solvertest.Random) solvertest.Case {
		v := r.Scale(0.005, 0.1)
		return solvertest.Case{Payoff: option(r, 2*v, 10), Model: fmt.Sprintf(
			"factor R = 0 in [0, 1], X = 0; brownian B; poisson U rate %v*(1 - R); poisson D rate %v*R; dR = 1 dU - 1 dD; dX = sqrt(%v*(1 + 4*R)) dB",
			r.Scale(0.1, 10), r.Scale(0.1, 10), v)}
	},
}

// others are not affine, so their reference is collocation at a finer tolerance.
var others = map[string]family{
	"SABR": func(r solvertest.Random) solvertest.Case {
		s := r.Scale(0.05, 1)
		return solvertest.Case{Model: sabr(s, r.Scale(0.02, 1.5), correlation(r)), Payoff: option(r, s*s, 10)}
	},
	"Jacobi": func(r solvertest.Random) solvertest.Case {
		top := r.Scale(0.05, 1)
		v := top * r.Between(0.02, 1)
		return solvertest.Case{Payoff: option(r, v, 30), Model: fmt.Sprintf(
			"factor v = %v in [0, %v], X = 0; brownian W, B; let Q = v*(1 - v/%[2]v); let rho = %v; dv = %v*(%v - v) dt + %v*sqrt(Q) dW; dX = -v/2 dt + rho*sqrt(Q) dW + sqrt(v - rho^2*Q) dB",
			v, top, correlation(r), r.Scale(0.1, 20), top*r.Between(0.05, 0.9), r.Scale(0.02, 2))}
	},
	"GARCH": func(r solvertest.Random) solvertest.Case {
		s := r.Scale(0.05, 0.6)
		return solvertest.Case{Payoff: option(r, s*s, 10), Model: fmt.Sprintf(
			"factor s = %v in (0, inf), X = 0; brownian W, B; corr(W, B) = %v; ds = %v*(%v - s) dt + %v*s dW; dX = -s^2/2 dt + s dB",
			s, correlation(r), r.Scale(0.1, 20), r.Scale(0.1, 0.4), r.Scale(0.02, 2))}
	},
	"quintic": func(r solvertest.Random) solvertest.Case {
		return solvertest.Case{Model: quintic(correlation(r)), Payoff: option(r, 0.04, 2)}
	},
}

func TestAgainstRiccati(t *testing.T) { study(t, families, transform.New(new(riccati.Source))) }

func TestAgainstFinerTolerance(t *testing.T) {
	if *cases == 1 {
		t.Skip("this takes a second for each case, and runs with -cases")
	}
	study(t, others, newSolver())
}

// study requires every error to hold, and most of them to meet the tolerance.
func study(t *testing.T, families map[string]family, reference sde.Solver) {
	for name, draw := range families {
		t.Run(name, func(t *testing.T) {
			var slack []float64
			worst, met := 0.0, 0
			for seed := *first; seed < *first+uint64(*cases); seed++ {
				c := draw(solvertest.Random{Rand: rand.New(rand.NewPCG(seed, uint64(len(name))))})
				want, err := c.Solve(t, reference, 1e-9)
				if err != nil {
					t.Errorf("seed %d, %s: %v\n%s", seed, c.Payoff, err, c.Model)
					continue
				}
				got, err := c.Solve(t, newSolver(), 1e-6)
				miss := math.Abs(got.Value - want.Value)
				if err != nil || !(miss <= got.Error+want.Error) {
					t.Errorf("seed %d, %s: got %v ± %.2g, %v; want %v\n%s", seed, c.Payoff, got.Value, got.Error, err, want.Value, c.Model)
					continue
				}
				if (sde.Goal{Tolerance: 1e-6}).MetBy(got) {
					met++
				} else {
					t.Logf("seed %d, %s: only %v ± %.2g\n%s", seed, c.Payoff, got.Value, got.Error, c.Model)
				}
				worst = max(worst, (miss-want.Error)/got.Error)
				slack = append(slack, got.Error/miss)
			}
			if 2*met < *cases {
				t.Fatalf("only %d of %d cases meet the tolerance", met, *cases)
			}
			slices.Sort(slack)
			t.Logf("%d of %d meet 1e-6; worst true error over stated %.2g, median slack %.2g", met, *cases, worst, slack[len(slack)/2])
		})
	}
}
