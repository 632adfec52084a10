package admit_test

import (
	"strings"
	"testing"

	"github.com/polyjump/polyjump/internal/testing/modeltest"
	"github.com/polyjump/polyjump/process"
)

func TestConditionsInTime(t *testing.T) {
	const holds, undecided, fails = process.Holds, process.Undecided, process.Fails
	for _, tc := range []struct {
		model, condition string
		want             process.Verdict
		detail           string
	}{
		{"factor X = 1 in [0, inf); dX = (piecewise([1, 2], [1, 0, 2]) - X) dt + sqrt(X) dW", "state-space", holds, ""},
		{"factor X = 1 in [0, inf); dX = (piecewise([1, 2], [1, -1, 2]) - X) dt + sqrt(X) dW", "state-space", fails, "from t = 1,"},
		{"factor X = 1 in (0, inf); dX = (1 - X) dt + (1 + (t > 3))*sqrt(X) dW", "state-space", fails, "Feller"},
		{"factor X = 1 in [0, inf); dX = piecewise([1], [1 - t, t - 1]) dt + sqrt(X) dW", "state-space", holds, ""},
		{"param T; factor X = 1 in [0, inf); dX = piecewise([T], [1, -1]) dt + sqrt(X) dW", "state-space", undecided, ""},
		{"factor X = 1 in [0, inf); dX = (1/(1 + t) - X) dt + sqrt(X) dW", "state-space", holds, ""},
		{"factor X = 1 in [0, inf); dX = (1/(1 + t) - 0.5 - X) dt + sqrt(X) dW", "state-space", fails, ""},
		// The edge moves faster than the drift does.
		{"factor X = 1, U = 1; dU = t*U dt; dX = 0.5 dt + sqrt(X - t) dW", "state-space", fails, ""},
		{"factor X = 1; dX = sqrt(piecewise([1], [1, 2])) dW", "covariance", holds, "at all dates"},
		{"factor X = 1; dX = sqrt(piecewise([1], [1, -2])) dW", "covariance", undecided, "by t = 1"},
	} {
		for _, c := range modeltest.Load(t, "brownian W; "+tc.model).Process().Conditions(t.Context()) {
			if c.Name == tc.condition && (c.Verdict != tc.want || !strings.Contains(c.Detail, tc.detail)) {
				t.Errorf("%s: %s %v (%s), want %v and %q", tc.model, c.Name, c.Verdict, c.Detail, tc.want, tc.detail)
			}
		}
	}
}
