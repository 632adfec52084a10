package transform_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/testing/solvertest"
)

// A model whose generator is multiplied by a pace is the plain one at the integral of that pace.
func TestTimeChanges(t *testing.T) {
	paces := map[string]func(solvertest.Random) (pace string, integral float64){
		"steps": func(r solvertest.Random) (string, float64) {
			at, a, b := r.Between(0.1, 1), r.Scale(0.1, 3), r.Scale(0.1, 3)
			return fmt.Sprintf("piecewise([%v, 1.5, 3], [%v, 0, %v, 9])", at, a, b), at*a + b/2
		},
		"power": func(r solvertest.Random) (string, float64) {
			p := r.Between(0.1, 0.9)
			return fmt.Sprintf("t^(%v - 1)", p), math.Pow(2, p) / p
		},
		"root after a break": func(r solvertest.Random) (string, float64) {
			at := r.Between(0.1, 1.5)
			return fmt.Sprintf("sqrt(max(t - %v, 0))", at), math.Pow(2-at, 1.5) / 1.5
		},
		"near a pole": func(r solvertest.Random) (string, float64) {
			gap := r.Scale(1e-3, 1)
			return fmt.Sprintf("1/(2 + %v - t)", gap), math.Log1p(2 / gap)
		},
	}
	const model = `factor X = 0, v = 0.1; brownian W, B; corr(W, B) = -0.6; poisson N rate PACE*v; mark z ~ normal(-0.1, 0.2)
dX = -PACE*v/2 dt + sqrt(PACE*v) dW + z dN; dv = PACE*(0.2 - 2*v) dt + 0.7*sqrt(PACE*v) dB`
	for name, draw := range paces {
		t.Run(name, func(t *testing.T) {
			solvertest.Study(t, newSolver(), func(r solvertest.Random) solvertest.Case {
				pace, integral := draw(r)
				strike := r.Scale(0.7, 1.4)
				plain := solvertest.Case{Model: strings.ReplaceAll(model, "PACE", "1"), Payoff: fmt.Sprintf("max(exp(X(%v)) - %v, 0)", integral, strike)}
				want, err := plain.Solve(t, newSolver(), 1e-13)
				if err != nil {
					t.Fatal(err)
				}
				return solvertest.Case{Model: strings.ReplaceAll(model, "PACE", "("+pace+")"), Payoff: fmt.Sprintf("max(exp(X(2)) - %v, 0)", strike), Want: want.Value}
			})
		})
	}
}

func TestStepsInTime(t *testing.T) {
	const (
		count = "factor X = 0; poisson N rate 3*(t > 1); dX = %s dN"
		late  = "factor v = 0 in [0, inf), I = 0; brownian W; dv = (t > 9) dt + sqrt(v) dW; dI = v dt"
	)
	for _, c := range []solvertest.Case{
		{Model: "factor S = 1; brownian W; dS = piecewise([1], [0.3, -0.4])*S dW", Payoff: "max(S(2) - 1, 0)", Want: math.Erf(0.25 / math.Sqrt2)},
		{Model: "factor X = 1; brownian W; dX = (t > 1) dW", Payoff: "max(X(1), 0.5)", Want: 1},
		{Model: "factor X = 0; brownian W; dX = (t > 1) dW", Payoff: "max(X(2) - X(0.5), 0)", Want: 1 / math.Sqrt(2*math.Pi)},
		{Model: fmt.Sprintf(count, ""), Payoff: "1*(X(2) <= 1)", Want: 4 * math.Exp(-3)},
		// The constant is the Bessel function I0(3).
		{Model: fmt.Sprintf(count, "piecewise([1.5], [1, -1])"), Payoff: "1*(abs(X(2)) < 0.5)", Want: math.Exp(-3) * 4.880792585865024},
		{Model: "factor X = 0; poisson N rate 2; dX = piecewise([1], [1, -3]) dt + dN", Payoff: "max(X(2), 0)", Want: 2 + 6*math.Exp(-4)},
	} {
		c.Check(t, newSolver(), 1e-5)
	}

	// The Riccati equation blows up before the date 9, when v is still zero.
	idle := solvertest.Case{Model: late, Payoff: "exp(I(10))", Want: math.Pow(math.Cos(math.Sqrt(0.5)), -2)}
	if r, err := idle.Solve(t, newSolver(), 1e-6); sde.HasNoValue(err) || err == nil && math.Abs(r.Value-idle.Want) > r.Error {
		t.Errorf("a variance that starts late gave %v and %v", r.Value, err)
	}
	solvertest.Case{Model: strings.Replace(late, "v = 0", "v = 1", 1), Payoff: "exp(I(10))"}.Refused(t, newSolver(), sde.ErrInfinite)
}
