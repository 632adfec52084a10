package moment_test

import (
	"math"
	"testing"

	"github.com/polyjump/polyjump/dsl"
	"github.com/polyjump/polyjump/internal/testing/modeltest"
)

// Each factor reverts to the mean of all, which is a Brownian motion with the variance t/d.
const meanField = "param d = 20; factor X[d] = [i for i in 1..d]; brownian W[d]; dX = (sum(X)/d - X) dt + dW"

func TestMomentsShareADenseSubspace(t *testing.T) {
	mean := func(i, t float64) float64 { return 10.5 + (i-10.5)*math.Exp(-t) }
	own := (1 - math.Exp(-2)) / 2
	for result, want := range map[string]float64{
		"E[X[1](1)] + 10*E[X[7](1)] + 100*E[X[20](2) - X[3](2)]":     mean(1, 1) + 10*mean(7, 1) + 100*(mean(20, 2)-mean(3, 2)),
		"var(X[2](1)) + 10*cov(X[5](1), X[9](1))":                    own + 11*(1-own)/20,
		"E[X[4](1)] + cov(X[5](1), X[9](2)) + cov(X[9](1), X[9](2))": mean(4, 1) + own/math.E + 2*(1-own/math.E)/20,
	} {
		if got, _ := modeltest.Value(t, meanField, result); math.Abs(got/want-1) > 1e-9 {
			t.Errorf("%s = %v, want %v", result, got, want)
		}
	}
}

func TestAMomentNeedsOnlyWhatItReaches(t *testing.T) {
	m := modeltest.Load(t, meanField+"; param a; factor Y = 0; dY = (a + sum(X)) dt; show y = E[Y(1)]; show x = E[X[1](1)]")
	run, err := m.Run(t.Context(), dsl.RunOptions{})
	if err != nil {
		t.Fatal(err)
	}
	if y, x := run.Values[0], run.Values[1]; y.Err == nil || x.Err != nil {
		t.Errorf("only y should miss the value of a, but the errors are %v and %v", y.Err, x.Err)
	}
}
