package collocation_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/stochastic/transform"
	"github.com/polyjump/polyjump/internal/stochastic/transform/collocation"
	"github.com/polyjump/polyjump/internal/testing/modeltest"
	"github.com/polyjump/polyjump/internal/testing/solvertest"
)

func newSolver() sde.Solver { return transform.New(new(collocation.Source)) }

// jacobi is the model of Ackerer, Filipović and Pulido (2018).
const jacobi = `factor V = 0.04 in [0.0001, 0.08], X = 0; brownian W1, W2
let Q = (V - 0.0001)*(0.08 - V)/(sqrt(0.08) - 0.01)^2
dV = 0.5*(0.04 - V) dt + sqrt(Q) dW1
dX = -V/2 dt - sqrt(Q)/2 dW1 + sqrt(V - Q/4) dW2`

func sabr(start, nu, rho float64) string {
	return fmt.Sprintf("factor s = %v in (0, inf), X = 0; brownian W, B; corr(W, B) = %v; ds = %v*s dW; dX = -s^2/2 dt + s dB", start, rho, nu)
}

// If the drivers are bounded, the series of the exact moments converges.
func TestAgainstMoments(t *testing.T) {
	const bounded = "factor V = 0.3 in [0, 1], X = 0; brownian W, B; corr(W, B) = -0.6; "
	const moves = "dV = (0.4 - V) dt + sqrt(V*(1 - V)) dW"
	for name, model := range map[string]string{
		"Jacobi":            jacobi,
		"jumps of a driver": bounded + "poisson N rate 2; mark z ~ uniform(0, 0.8); " + moves + " + z*(1 - V) dN; dX = -V/2 dt + sqrt(V*(1 - V))/2 dB - z/5 dN",
		"sizes by state":    bounded + "poisson N rate 2; " + moves + "; dX = sqrt(V*(1 - V))/2 dB - V/5 dN",
		"regimes": "factor R = 1 in [0, 3], X = 0; brownian B; poisson U rate 3 - R; poisson D rate 2*R; mark z ~ normal(-0.05, 0.05)" +
			"; dR = 1 dU - 1 dD; dX = (0.1 + R/10) dB + z dD",
	} {
		t.Run(name, func(t *testing.T) {
			terms := []string{"1"}
			for k := 1; k <= 14; k++ {
				terms = append(terms, fmt.Sprintf("X(0.5)^%d/%.0f", k, math.Gamma(float64(k+1))*math.Pow(-2, float64(k))))
			}
			want, _ := modeltest.Value(t, model, "E["+strings.Join(terms, " + ")+"]")
			solvertest.Case{Model: model, Payoff: "exp(-X(0.5)/2)", Want: want}.Check(t, newSolver(), 1e-9)
		})
	}
}

// With a positive correlation the mean of the price is the probability that an integral of
// geometric Brownian motion stays below 1/(ρνs). The first values come from inverting Yor's law
// of that integral at an exponential time, in 30 digits. The last is Dufresne's limit.
func TestStrictLocalMartingale(t *testing.T) {
	for _, c := range []solvertest.Case{
		{Model: sabr(0.5, 0.5, 0.5), Payoff: "exp(X(1.4))", Want: 0.9999986644246806},
		{Model: sabr(0.5, 0.5, 1), Payoff: "exp(X(1.4))", Want: 0.9987946949153052},
		{Model: sabr(0.5, 0.5, 0.9), Payoff: "exp(X(5))", Want: 0.576799228293172},
		{Model: sabr(0.5, 1, 0.5), Payoff: "exp(X(10))", Want: 0.6322325843960702},
		{Model: sabr(0.5, 1, 0.5), Payoff: "exp(X(300))", Want: math.Exp(-0.5)},
		{Model: sabr(0.5, 1, -0.5), Payoff: "exp(X(10))", Want: 1},
	} {
		if r := c.Check(t, newSolver(), 1e-7); !r.Finite {
			t.Errorf("%s is not shown to be finite", c.Payoff)
		}
	}
}

// The price has no noise in one regime, so the paths that stay there make an atom. The value is an
// integral against the law of the time spent in the other, whose density has Bessel functions.
func TestRegimeWithoutNoise(t *testing.T) {
	const model = "factor X = 0, R = 1 in [0, 1]; brownian W; poisson U rate 30*(1 - R); poisson D rate 0.05*R" +
		"; dR = 1 dU - 1 dD; dX = (0.05 - 0.2*R) dt + 0.1*R dW"
	c := solvertest.Case{Model: model, Payoff: "max(exp(X(0.25)) - exp(X(0.245)), 0)", Want: 0.002382833046317567}
	for _, tolerance := range []float64{1e-6, 1e-8} {
		c.Check(t, newSolver(), tolerance)
	}
}

// A driver that travels far with little noise leaves its integral narrow, and far from where
// the start would put it. The series of the exact moments gives the transform.
func TestDriverThatTravels(t *testing.T) {
	const model = "factor V = 0.15 in [0, 0.16], I = 0; brownian W; dV = 6*(0.04 - V) dt + 0.05*sqrt(V*(0.16 - V)) dW; dI = V dt"
	const phase = "(300*(I(10) - 0.41833))"
	terms := []string{"1"}
	for k := 2; k <= 16; k += 2 {
		terms = append(terms, fmt.Sprintf("%s^%d/%.0f", phase, k, math.Gamma(float64(k+1))*math.Pow(-1, float64(k/2))))
	}
	want, _ := modeltest.Value(t, model, "E["+strings.Join(terms, " + ")+"]")
	solvertest.Case{Model: model, Payoff: "cos" + phase, Want: want}.Check(t, newSolver(), 1e-6)
}

func quintic(rho float64) string {
	return fmt.Sprintf("factor Z = 0, X = 0; brownian W, B; corr(W, B) = %v; let p = (1 + Z + Z^3/5 + Z^5/50)/8; dZ = -2*Z dt + 2 dW; dX = -p^2/2 dt + p dB", rho)
}

func TestAgainstSimulation(t *testing.T) {
	const garch = "factor v = 0.04 in (0, inf), X = 0, I = 0; brownian W, B; dv = 2*(0.06 - v) dt + v dW; dX = -v/2 dt + sqrt(v) dB; dI = v dt"
	for _, c := range []solvertest.Case{
		{Model: quintic(-0.7), Payoff: "max(1 - exp(X(0.25)), 0)"},
		{Model: garch, Payoff: "max(1.1 - exp(X(1) - X(0.5)), 0)"},
		{Model: garch, Payoff: "max(0.05 - I(1), 0)"},
		{Model: jacobi, Payoff: "V(0.5)*max(1 - exp(X(0.5)), 0)"},
	} {
		want, spread := modeltest.Value(t, c.Model, "E["+c.Payoff+"] with method = mc, paths = 8000")
		got, err := c.Solve(t, newSolver(), 1e-6)
		if err != nil || !(math.Abs(got.Value-want) <= spread && spread < want/10 && got.Error < spread/100) {
			t.Errorf("%s: got %v ± %.2g, %v; want %v ± %.2g", c.Payoff, got.Value, got.Error, err, want, spread)
		}
	}
}

// The transform of a mark that is exponential with the rate 3 ends at 3.
func TestInfiniteJumps(t *testing.T) {
	model := jacobi + " + z dN; poisson N rate 10*V; mark z ~ exponential(3)"
	solvertest.Case{Model: model, Payoff: "max(exp(4*X(1)) - 1, 0)"}.Refused(t, newSolver(), sde.ErrInfinite)
}

func TestRefusals(t *testing.T) {
	const two = "factor a = 0.2, b = 0.2, X = 0; brownian A, B, W; da = a dA; db = b dB; "
	for _, c := range []solvertest.Case{
		{Model: sabr(0.5, 0.5, 0.5), Payoff: "exp(2*X(1))"},
		{Model: sabr(0.2, 0.3, 0), Payoff: "max(exp(1.01*X(1)) - 1, 0)"},
		{Model: sabr(0.2, 0.3, 0), Payoff: "exp(-X(1)/100)"},
		{Model: sabr(0.2, 0.3, 0), Payoff: "exp(s(1) + X(1)/2)"},
		{Model: jacobi, Payoff: "max(V(1) - 0.04, 0)"},
		{Model: two + "dX = a*b dW", Payoff: "max(X(1), 0)"},
		{Model: two + "corr(A, B) = 0.5; dX = sqrt(a^2 + b^2) dW", Payoff: "cos(X(1))"},
		{Model: "factor s = 0.2, X = 0; brownian W, B; poisson N rate 1; ds = s dW + s/2 dN; dX = s dB", Payoff: "cos(X(1))"},
	} {
		c.Refused(t, newSolver(), sde.Unsuited(""))
	}
}

func BenchmarkSmile(b *testing.B) {
	for name, model := range map[string]string{"Jacobi": jacobi, "SABR": sabr(0.3, 0.6, -0.5)} {
		b.Run(name, func(b *testing.B) {
			var strikes []*sde.Expectation
			for k := range 41 {
				e := modeltest.Expectation(b, model, fmt.Sprintf("max(exp(X(0.5)) - %v, 0)", float64(80+k)/100))
				if k > 0 {
					e.Model = strikes[0].Model
				}
				strikes = append(strikes, e)
			}
			for b.Loop() {
				s := newSolver()
				for _, e := range strikes {
					if _, err := s.Sum(b.Context(), []sde.Weighted{{Weight: 1, Expectation: e}}, sde.Goal{Tolerance: 1e-6, Seconds: 3}); err != nil {
						b.Fatal(err)
					}
				}
			}
		})
	}
}
