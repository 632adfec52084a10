package model_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/generator"
	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/expect"
	"github.com/polyjump/polyjump/internal/stochastic/model"
	"github.com/polyjump/polyjump/internal/testing/modeltest"
	"github.com/polyjump/polyjump/internal/testing/numtest"
	"github.com/polyjump/polyjump/sym"
)

func modelOf(t *testing.T, text string) *model.Model {
	return expect.Operator(*modeltest.Load(t, text).Process()).Model()
}

func TestDeterministicFactors(t *testing.T) {
	m := modelOf(t, "factor A = 0, B = 0, C = 0, D = 0, F = 1, J = 0; brownian W; poisson N rate 1; "+
		"dA = B dt; dB = C dt; dC = sqrt(F) dW; dD = F dt; dF = -t*dt; dJ = dN")
	for name, want := range map[string]bool{"A": false, "B": false, "C": false, "D": true, "F": true, "J": false, "t": true} {
		if x := sym.Symbol(name); m.MovesWithTime(x) != want || m.IsRandom(x) == want {
			t.Errorf("%s: want deterministic = %v", name, want)
		}
	}
	for date, want := range map[int]bool{1: false, 2: true} { // F is 1 - t²/2
		if _, err := bridge.Expr(m.Until(dag.Int(date))).Eval(t.Context()); (err != nil) != want {
			t.Errorf("until %d: got the error %v", date, err)
		}
	}
	if m := modelOf(t, "factor V = 1, I = 0; brownian W; dV = (1 + cos(t) - V) dt + sqrt(V) dW; dI = dt"); m.Timed != nil || m.CheckDate != nil {
		t.Errorf("got the requirements %v, although no variance moves with the time", m.Timed)
	}
}

// By Itô's formula, t X² has the drift X² + t (2 X cos(t) + 9).
func TestApply(t *testing.T) {
	m := modelOf(t, "factor X = 2; brownian W; dX = cos(t) dt + 3 dW")
	drift, err := m.Apply(t.Context(), dag.Mul(dag.Var(dag.TimeName), dag.PowInt(dag.Var("X"), 2)))
	if err != nil {
		t.Fatal(err)
	}
	mean := 2 + math.Sin(1)
	numtest.Near(t, "the mean drift", bridge.Expr(expect.New(m).E(m.At(drift, dag.Int(1)))), mean*mean+9+2*mean*math.Cos(1)+9, 1e-10)
	if _, err := bridge.Expr(expect.New(m).E(m.State(0, dag.Int(-1)))).Eval(t.Context()); err == nil || !strings.Contains(err.Error(), "negative") {
		t.Errorf("got the error %v for a date in the past", err)
	}
}

// A parameter that is defined by another follows it, and ranges are enforced.
func TestEvaluate(t *testing.T) {
	m := modelOf(t, "param a = 1 in (0, inf), s = 2*a; factor X = 0; brownian W; dX = s dW")
	variance := m.Covariation[0][:1]
	if got, err := m.Evaluate(t.Context(), variance, nil, generator.Values{"a": 3}); err != nil || got[0] != 36 {
		t.Errorf("got %v, %v", got, err)
	}
	for _, at := range []generator.Values{{"a": -1}, {"X": 1}} {
		if _, err := m.Evaluate(t.Context(), variance, nil, at); err == nil {
			t.Errorf("got no error at %v", at)
		}
	}
}

func TestVanishes(t *testing.T) {
	m := modelOf(t, "param s = 0; factor X = 1, Y = 1; brownian W; dX = s*X dW; dY = (s + Y) dW")
	vanishes := dag.Defer(func(x *dag.Expander, _ []*dag.Node) (*dag.Node, error) {
		if !m.Vanishes(x, m.Covariation[0][0]) || m.Vanishes(x, m.Covariation[1][1]) {
			t.Error("only the variance of X is zero at s = 0")
		}
		return dag.Int(0), nil
	})
	numtest.Near(t, "the macro", bridge.Expr(vanishes), 0, 0)
}

// A matrix with d on its diagonal and -1 elsewhere has the least eigenvalue d - (n - 1).
func TestSemidefinite(t *testing.T) {
	indefinite := errors.New("indefinite")
	for _, n := range []int{2, 5, 30} {
		for _, d := range []int{0, n - 2, n - 1, n} {
			matrix := make([][]*dag.Node, n)
			for i := range matrix {
				for range n {
					matrix[i] = append(matrix[i], dag.Int(-1))
				}
				matrix[i][i] = dag.Int(d)
			}
			_, err := bridge.Expr(model.Semidefinite(matrix, func(int) error { return indefinite })).Eval(t.Context())
			if want := d < n-1; errors.Is(err, indefinite) != want || err != nil && !want {
				t.Errorf("n = %d, d = %d: got the error %v", n, d, err)
			}
		}
	}
}
