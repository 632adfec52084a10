package admit_test

import (
	"testing"

	"github.com/polyjump/polyjump/process"
)

func TestStateSpaceOfGeneralModels(t *testing.T) {
	const model = "factor X = 0, Y = 1; brownian W, Z; show m = E[X(1)] with method = mc; "
	checkConditions(t, []conditionCase{
		{model + "dY = -Y^3 dt + dZ; dX = sqrt(Y - 0.4) dW", "state-space", fails, "the noise is not real beyond Y = 2/5"},
		{model + "dY = -Y^3 dt + dZ; poisson N rate Y; dX = dN", "state-space", fails, "the intensity Y is negative"},
		// These two keep Y above 0.4.
		{model + "dY = (1 - Y^3) dt + sqrt(Y - 0.4) dZ; dX = sqrt(Y - 0.4) dW", "state-space", process.Undecided, ""},
		{model + "dY = 1/(Y - 0.4) dt + dZ; dX = sqrt(Y - 0.4) dW", "state-space", process.Undecided, ""},
	})
}
