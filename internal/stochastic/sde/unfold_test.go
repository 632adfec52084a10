package sde_test

import (
	"math"
	"slices"
	"testing"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/testing/modeltest"
)

func unfold(t *testing.T, dynamics string, dates ...float64) (*sde.Model, sde.Timeline) {
	t.Helper()
	e := modeltest.Expectation(t, "factor X = 1; brownian W; dX = "+dynamics, "abs(X(0.01))")
	m, timeline, err := e.Model.Unfold(dates)
	if err != nil {
		t.Fatal(err)
	}
	return m, timeline
}

func TestUnfoldKeepsOnlyWhatChanges(t *testing.T) {
	const dynamics = "(t > 2) dt + (0.1 + 0.2*(t > 1) - 0.3*(t > 1.5)) dW"
	m, _ := unfold(t, dynamics, 1)
	if variance := m.Covariation[0][0]; len(m.Factors) != 1 || m.Factors[0].Drift != nil || math.Abs(variance.At(nil)-0.01) > 1e-17 {
		t.Errorf("before the first break the model is %+v", m)
	}

	m, timeline := unfold(t, dynamics, 1.25, 2)
	var ends, variances []float64
	x := make([]float64, len(m.Factors))
	for _, p := range timeline.Pieces() {
		p.Set(p.To, x)
		ends = append(ends, p.To)
		variances = append(variances, m.Covariation[0][0].At(x))
	}
	near := func(a, b float64) bool { return math.Abs(a-b) <= 1e-14*b }
	if len(x) != 2 || !timeline.Steady() || !slices.Equal(ends, []float64{1, 1.25, 1.5, 2}) || !slices.EqualFunc(variances, []float64{0.01, 0.09, 0.09, 0}, near) {
		t.Errorf("with %d factors, the variances until %v are %v", len(x), ends, variances)
	}
}

// A plain rule on the clock of each piece is all that a function of time needs.
func TestPiecesResolveTheirCourses(t *testing.T) {
	for drift, integral := range map[string]float64{
		"t^-0.9":                    10,
		"sqrt(1 - t)":               2. / 3,
		"1/(1.0001 - t)":            math.Log(10001),
		"exp(-((t - 0.3)/0.001)^2)": 0.001 * math.SqrtPi,
		"sqrt(2 + 2*cos(3*t))":      4 * math.Sin(1.5) / 3,
	} {
		m, timeline := unfold(t, drift+" dt + dW", 1)
		const steps = 400
		x, sum := make([]float64, len(m.Factors)), 0.0
		for _, p := range timeline.Pieces() {
			for k := 0.5; k < steps; k++ {
				time, speed := p.Time(k / steps)
				p.Set(time, x)
				sum += m.Factors[0].Drift.At(x) * speed / steps
			}
		}
		if !(math.Abs(sum/integral-1) < 1e-4) {
			t.Errorf("the integral of %s is %v, want %v", drift, sum, integral)
		}
	}
}
