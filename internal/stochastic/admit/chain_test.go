package admit_test

import "testing"

func TestChains(t *testing.T) {
	const (
		switches = "; poisson N[n, n] rate diag(Z)*q; dZ[i] = sum(dN[j, i] - dN[i, j] for j in 1..n if j != i) for i in 1..n"
		two      = "param n = 2, q[n, n] = [[0, 0.5], [2, 0]]; "
		stages   = "; poisson N rate A; poisson M rate B; dA = -dN; dB = dN - dM"
	)
	checkConditions(t, []conditionCase{
		{two + "factor Z[n] = [1, 0] in [0, 1]" + switches, "state-space", holds, "no jump crosses Z[1] = 1"},
		{"param n = 5, q[n, n] = 1; factor Z[n] = [(i == 2) for i in 1..n] in [0, 1]" + switches, "state-space", holds, ""},
		{"param n = 2, q[n, n] in (0, inf); factor Z[n] = [1, 0] in [0, 1]" + switches, "state-space", holds, ""},
		{two + "factor Z[n] = [1, 1] in [0, 1]" + switches, "state-space", fails, "a jump crosses Z[1] = 1"},
		{"factor A = 9 in [0, 10], B = 1 in [0, 10]" + stages, "state-space", holds, ""},
		{"factor A = 9 in [0, 10], B = 1 in [0, 9]" + stages, "state-space", fails, "B = 9"},
	})
}
