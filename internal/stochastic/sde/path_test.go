package sde_test

import (
	"math"
	"testing"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/testing/modeltest"
)

func TestPathFollowsTheFactorsWithoutNoise(t *testing.T) {
	const model = `factor C = 1, S = 0, D = 3, A = 0, X = 0, Y = 0
brownian W
dC = -7*S dt
dS = 7*C dt
dD = 40*(1 - D) dt
dA = C^2 dt
dX = (A + D) dt + dW
dY = X dt`
	m := modeltest.Expectation(t, model, "max(Y(30), 0)").Model
	for i, random := range m.Random() {
		if random != (i >= 4) {
			t.Errorf("%s is random: %v", m.Factors[i].Name, random)
		}
	}
	path, err := m.Path(t.Context(), []sde.Piece{{To: 30}})
	if err != nil {
		t.Fatal(err)
	}
	for _, s := range []float64{0, 0.01, 1, 30} {
		x := make([]float64, 6)
		path.At(s, x)
		for i, want := range []float64{math.Cos(7 * s), math.Sin(7 * s), 1 + 2*math.Exp(-40*s), s/2 + math.Sin(14*s)/28, 0, 0} {
			if !(math.Abs(x[i]-want) <= 1e-12) {
				t.Errorf("%s(%v) is %v, want %v", m.Factors[i].Name, s, x[i], want)
			}
		}
	}
}

func TestRangeEnclosesAnOscillation(t *testing.T) {
	m := &sde.Model{
		Factors: []sde.Factor{
			{Drift: sde.Poly{{Coef: 6, Factors: []int{1}}}},
			{Initial: 1, Drift: sde.Poly{{Coef: -6, Factors: []int{0}}}},
		},
		Covariation: [][]sde.Poly{{nil, nil}, {nil, nil}},
	}
	path, err := m.Path(t.Context(), []sde.Piece{{To: 3}})
	if err != nil {
		t.Fatal(err)
	}
	if lo, hi := path.Range(0, 3); lo > -1 || lo < -1.1 || hi < 1 || hi > 1.1 {
		t.Errorf("a sine ranges from %v to %v", lo, hi)
	}
	if lo, hi := path.Range(0, 0.1); lo != 0 || hi < math.Sin(0.6) || hi > 0.6 {
		t.Errorf("its start ranges from %v to %v", lo, hi)
	}
}
