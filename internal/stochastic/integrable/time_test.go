package integrable_test

import (
	"testing"

	"github.com/polyjump/polyjump/internal/stochastic/integrable"
)

func TestFormulasOfTime(t *testing.T) {
	const (
		heston = "factor X = 0, v = 0.1; brownian W, B; dX = -v/2 dt + sqrt(v) dW; dv = piecewise([1], [1, 3])*(0.1 - v) dt + (t > 0.5)*sqrt(v) dB"
		sabr   = "factor X = 0, s = 0.3; brownian W, B; dX = -s^2/(1 + t)/2 dt + s/sqrt(1 + t) dW; ds = piecewise([1], [1, 0.5])*s dB"
		rough  = "factor X = 0, s = 0.3; brownian W, B; dX = s dW; ds = t^-0.4*s dB"
		late   = "factor S = 1; brownian W; poisson N rate (t > 1); dS = S dW - S dN"
		turned = "factor X = 1; brownian W; dX = piecewise([1], [1, -9]) dt + sqrt(X^2) dW"
	)
	j := integrable.NewJudge()
	for _, c := range []struct{ model, payoff, want string }{
		{heston, "max(exp(X(2)) - 1, 0)", "finite"},
		{heston, "exp(30*X(0.5))", "finite"},
		{heston, "exp(30*X(2))", "infinite"},
		{sabr, "max(exp(X(2)) - 1, 0)", "finite"},
		{sabr, "abs(X(2))^3/s(2)", "finite"},
		{sabr, "exp(2*X(2))", "open"},
		{rough, "1*(X(1) > 0)", "finite"},
		{late, "1/sqrt(S(0.5))", "finite"},
		{late, "1/sqrt(S(2))", "infinite"},
		{turned, "1/abs(X(0.5))", "finite"},
		{turned, "1/abs(X(2))", "open"},
	} {
		if got := verdict(t, j, c.model, c.payoff); got != c.want {
			t.Errorf("%s on %s is judged %s, want %s", c.payoff, c.model, got, c.want)
		}
	}
}
