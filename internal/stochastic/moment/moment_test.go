package moment_test

import (
	"math"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/internal/testing/modeltest"
)

const (
	brownian  = "factor X = 0, Y = 0, Z = 0, U = 0; brownian A, B, C, D; dX = dA; dY = dB; dZ = dC; dU = dD"
	reverting = "factor X = 3; brownian W; dX = (1 - X) dt + dW"
	growing   = "factor X = 1 in (0, inf); brownian W; dX = 0.02*X dt + 0.2*X dW; dividends = X; "
)

func TestClosedForms(t *testing.T) {
	for _, tc := range []struct {
		model, result string
		want          float64
	}{
		// Isserlis's theorem, with the covariance min(s, t).
		{brownian, "E[X(1)*X(2)*X(3)*X(4)]", 1*3 + 1*2 + 1*2},
		{brownian, "E[(X(1) + X(2) + X(3))^4]", 3 * 14 * 14},
		{brownian, "E[(X(1) + Y(1))^2*(X(2) - Y(2))^2]", 2 * 4},
		// The sum has the variance 1, and the 16th moment of a normal law is 15!!.
		{brownian, "E[((X(1) + Y(1) + Z(1) + U(1))/2)^16]", 2027025},
		{brownian, "E[E[X(3)^2 | 1]^2]", 3 + 4 + 4},
		{reverting, "E[E[X(2) | 1]*X(1)] - E[X(2)]*E[X(1)]", math.Exp(-1) * (1 - math.Exp(-2)) / 2},
		{reverting, "E[X(inf)^2]", 1.5},
		{reverting, "E[X(1)*X(inf)]", 1 + 2*math.Exp(-1)},
		// Gordon's growth formula.
		{growing + "discount = exp(-0.05*t)", "stock(0)", 0.02 / (0.05 - 0.02)},
	} {
		if got, _ := modeltest.Value(t, tc.model, tc.result); math.Abs(got/tc.want-1) > 1e-9 {
			t.Errorf("%s = %v, want %v", tc.result, got, tc.want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, tc := range []struct{ model, result, want string }{
		{growing + "discount = 1", "E[X(inf)]", "the eigenvalue 0.02"},
		{growing + "discount = exp(-0.01*t)", "stock(0)", "infinite"},
		{"factor X = 1, Y = 0; dX = Y dt; dY = -X dt", "E[X(inf)]", "± 1i"},
		{brownian, "E[E[exp(X(2)) | 1]^2]", "polynomial"},
	} {
		if _, err := modeltest.Show(t, tc.model, tc.result).Eval(t.Context()); err == nil || !strings.Contains(err.Error(), tc.want) {
			t.Errorf("%s: got the error %v, want %q", tc.result, err, tc.want)
		}
	}
}
