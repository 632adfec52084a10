package process_test

import (
	"math"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/dsl"
	"github.com/polyjump/polyjump/internal/testing/modeltest"
	"github.com/polyjump/polyjump/internal/testing/numtest"
)

func TestModelsRefusedForTheirTime(t *testing.T) {
	for _, tc := range []struct{ dynamics, want string }{
		{"dX = (sin(t) > 0) dt", ":2:6: the dates of this step"},
		{"dX = piecewise([2, 1], [1, 2, 3]) dt", ":2:20: the dates of piecewise must rise"},
		{"dX = piecewise([1], [1, X^2]) dt", "not polynomial"},
		{"dX = exp(t*z) dN\npoisson N rate 1\nmark z", "needs a law"},
	} {
		_, err := dsl.Load(t.Context(), "test.pj", []byte("factor X = 1\n"+tc.dynamics))
		if err == nil || !strings.Contains(err.Error(), tc.want) {
			t.Errorf("%s: got the error %v, want %q", tc.dynamics, err, tc.want)
		}
	}
}

func TestCorrelationInTime(t *testing.T) {
	const model = "factor X = 0, Y = 0; brownian W, B; dX = dW; dY = dB; corr(W, B) = "
	for rho, want := range map[string]float64{"piecewise([1], [0.5, -0.25])": 0.25, "cos(t)": math.Sin(2), "1/(1 + t)": math.Log(3)} {
		if got, _ := modeltest.Value(t, model+rho, "cov(X(2), Y(2))"); math.Abs(got-want) > 1e-12 {
			t.Errorf("%s gives the covariance %v, want %v", rho, got, want)
		}
	}
	_, err := modeltest.Show(t, model+"t", "cov(X(2), Y(2))").Eval(t.Context())
	if err == nil || !strings.Contains(err.Error(), "the correlations are not positive semidefinite") {
		t.Errorf("a correlation of 2 gives the error %v", err)
	}
}

// X(1) is normal with the mean 1 - T and the variance T up to T = 1, and standard from there on.
func TestDerivativeInTheDateOfAStep(t *testing.T) {
	const model = "; factor X = 0; brownian W; dX = (t > T) dt + (t < T) dW"
	const slope = "diff(P[X(1) > 0.5], T)"
	numtest.Near(t, slope, modeltest.Show(t, "param T = 0.5"+model, slope), -1/math.Sqrt(math.Pi), 1e-5)
	numtest.Refused(t, modeltest.Show(t, "param T = 1"+model, slope), "the derivative does not exist")
	numtest.Refused(t, modeltest.Show(t, "param T = 0"+model+" + dW", slope), "the derivative does not exist")
}

// The peak has the area √π/5, and lies between the steps that a year usually has.
func TestNarrowPeakInAFormulaOfTheState(t *testing.T) {
	const model = "factor X = 0; brownian W; dX = 100*exp(1e-15*sin(X) - ((t - 0.3712)/0.002)^2) dt + 0.01 dW"
	for _, method := range []string{"mc, paths = 200", "grid, tolerance = 1e-3"} {
		numtest.Near(t, method, modeltest.Show(t, model, "E[X(1)] with method = "+method), math.Sqrt(math.Pi)/5, 1e-2)
	}
}
