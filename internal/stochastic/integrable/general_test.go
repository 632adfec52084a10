package integrable_test

import (
	"fmt"
	"testing"

	"github.com/polyjump/polyjump/internal/stochastic/integrable"
)

// In these families, what is open has no mean, or belongs to a process that may explode.
var generalFamilies = []family{{
	name: "CEV", model: "factor S = 100; brownian W; dS = 0.03*S dt + 2*S^0.7 dW",
	finite: []string{"max(S(1) - 100, 0)", "S(1)^5", "sqrt(S(1)*S(2))"},
	open:   []string{"1/S(1)", "log(S(1))"},
}, {
	name: "CEV, a strict local martingale", model: "factor S = 1; brownian W; dS = S^2 dW",
	finite: []string{"max(S(1) - 1, 0)", "(S(1) > 1)"},
	open:   []string{"S(1)^3", "exp(S(1))"},
}, {
	name: "local volatility", model: "factor S = 100; brownian W; dS = S*(0.2 + 10/(50 + S) + 0.1*exp(-t*S/100)) dW",
	finite: []string{"S(1)^4", "1/S(1)", "log(S(1))"},
	open:   []string{"exp(S(1))"},
}, {
	name: "SABR", model: "factor F = 1, s = 0.3; brownian W, B; corr(W, B) = 0.5; dF = s*F^0.7 dW; ds = 0.4*s dB",
	finite: []string{"max(F(1) - 1, 0)", "F(1)^2*s(1)"},
	open:   []string{"exp(F(1))"},
}, {
	name: "3/2 volatility", model: "factor S = 1, v = 0.1; brownian W, B; corr(W, B) = 0.9; dS = S*sqrt(v) dW; dv = 2*v*(0.1 - v) dt + 8*v^1.5 dB",
	finite: []string{"max(S(1) - 1, 0)", "v(1)", "1/v(1)^3"},
	open:   []string{"S(1)^2", "v(1)^3"},
}, {
	name: "an average of Heston's price", model: "factor S = 1, v = 0.1, A = 0; brownian W, B; dS = S*sqrt(v) dW; dv = (0.1 - v) dt + 2*sqrt(v) dB; dA = S dt",
	finite: []string{"max(A(9) - 1, 0)"},
	open:   []string{"A(9)^2"},
}, {
	name: "double well", model: "factor X = 0.5; brownian W; dX = (X - X^3) dt + dW",
	finite: []string{"X(1)^7", "abs(X(1) - X(2))"},
	open:   []string{"1/X(1)", "exp(X(1)^6)"},
}, {
	name: "predator and prey", model: "factor X = 1, Y = 1; brownian W; dX = X*(1 - Y - X) dt + 0.1*X dW; dY = Y*(X - 1) dt",
	finite: []string{"X(1)^2", "(Y(1) > 1)"},
}, {
	name: "jumps", model: "factor X = 1; poisson N rate 1/(1 + X^2); mark z ~ exponential(0.3); dX = -X^3 dt + X*(exp(z) - 1) dN",
	finite: []string{"X(1)^3"},
}, {
	name: "heavy jumps", model: "factor X = 1; poisson N rate 1 + 1/(1 + X^2); mark z ~ exponential(0.3); dX = X*(exp(z) - 1) dN",
	finite: []string{"X(1)^3"},
	open:   []string{"X(1)^4"},
}, {
	name: "Lévy jumps", model: "factor X = 1; brownian W; levy N size z ~ cgmy(1, 5, 3.5, 1.5); dX = X^0.7 dW + compensated(X*(exp(z) - 1) dN)",
	finite: []string{"max(X(1) - 1, 0)", "X(1)^3"},
	open:   []string{"X(1)^4", "exp(X(1))"},
}, {
	name: "Lévy jumps that grow fast", model: "factor X = 1; levy N size z ~ tempered_stable(1, 2, 0.5); dX = X^2*z dN",
	open: []string{"(X(1) > 3)"},
}, {
	name: "explosive drift", model: "factor X = 0; brownian W; dX = X^2 dt + dW",
	open: []string{"(X(1) > 0)", "X(1)"},
}, {
	name: "explosive drift, downward", model: "factor X = 0; brownian W; dX = -X^2 dt + dW",
	open: []string{"(X(1) > 0)"},
}, {
	name: "explosive pair", model: "factor X = 1, Y = 1; brownian W; dX = X*Y dt; dY = X dt + dW",
	open: []string{"(Y(1) > 0)"},
}, {
	name: "explosive births", model: "factor X = 1; poisson N rate X^1.5; dX = dN",
	open: []string{"(X(1) > 3)"},
}, {
	name: "explosive logarithm", model: "factor X = 3; brownian W; dX = X*log(1 + X)^2 dt + X dW",
	open: []string{"(X(1) > 3)"},
}}

func TestGeneralFamilies(t *testing.T) {
	j := integrable.NewJudge()
	for _, f := range generalFamilies {
		t.Run(f.name, func(t *testing.T) {
			for want, payoffs := range map[string][]string{"finite": f.finite, "open": f.open} {
				for _, payoff := range payoffs {
					if got := verdict(t, j, f.model, payoff); got != want {
						t.Errorf("%s is judged %s, want %s", payoff, got, want)
					}
				}
			}
		})
	}
}

// In the 3/2 model 1/v is a square-root process, so v has the moments of the orders below
// 2 + 2 kappa/sigma². The judge finds those up to one less, and must claim none beyond.
func TestMomentsOfThreeHalves(t *testing.T) {
	j := integrable.NewJudge()
	for _, kappa := range []float64{1, 2.5, 7} {
		model := fmt.Sprintf("factor v = 0.1; brownian W; dv = %v*v*(0.1 - v) dt + v^1.5 dW", kappa)
		for want, order := range map[string]float64{"finite": 0.99 + 2*kappa, "open": 2 + 2*kappa} {
			if got := verdict(t, j, model, fmt.Sprintf("v(1)^%v", order)); got != want {
				t.Errorf("with kappa = %v the moment of order %v is judged %s, want %s", kappa, order, got, want)
			}
		}
	}
}
