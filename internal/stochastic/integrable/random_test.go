package integrable_test

import (
	"flag"
	"math/rand/v2"
	"testing"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/grid/gaussian"
	"github.com/polyjump/polyjump/internal/stochastic/integrable"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/testing/modeltest"
)

var payoffs = flag.Int("payoffs", 300, "random payoffs on each model")

// randomPayoff adds an expression in the first factor, and returns its step.
func randomPayoff(b *sde.Builder, random *rand.Rand, depth int) int {
	constant := func() int { return b.Constant([]float64{-2, -1, -0.5, 0.5, 1, 1.5, 3}[random.IntN(7)]) }
	if depth == 0 {
		return b.Variable(0)
	}
	a := randomPayoff(b, random, depth-1)
	switch k := random.IntN(12); {
	case k < 5:
		return b.Apply([]dag.Op{dag.OpExp, dag.OpExp, dag.OpLog, dag.OpAbs, dag.OpStep}[k], a)
	case k < 9:
		return b.Apply([]dag.Op{dag.OpAdd, dag.OpMul, dag.OpMax, dag.OpPow}[k-5], a, constant())
	default:
		return b.Apply([]dag.Op{dag.OpAdd, dag.OpMul, dag.OpMax}[k-9], a, randomPayoff(b, random, random.IntN(depth)))
	}
}

// Quadrature knows the exact law of a normal or lognormal factor, and the bounds do not.
func TestBoundsNeverContradictQuadrature(t *testing.T) {
	j, solver, random := integrable.NewJudge(), gaussian.New(), rand.New(rand.NewPCG(3, 4))
	for _, model := range []string{normal, "factor X = 1; brownian W; dX = 0.3*X dW"} {
		e := *modeltest.Expectation(t, model, "cos(X(1))")
		decided := 0
		for range *payoffs {
			var b sde.Builder
			randomPayoff(&b, random, 1+random.IntN(5))
			e.Payoff = b.Function()
			finite, verdict := j.Decide(t.Context(), &e)
			r, err := solver.Sum(t.Context(), []sde.Weighted{{Weight: 1, Expectation: &e}}, sde.Goal{Tolerance: 0.01, Seconds: 0.01})
			if finite && sde.HasNoValue(err) || verdict != nil && err == nil && r.Finite {
				t.Errorf("the verdict is %v, %v, and that of quadrature %v, on %v\n%s", finite, verdict, err, e.Payoff, model)
			}
			if finite || verdict != nil {
				decided++
			}
		}
		t.Logf("%d of %d are decided", decided, *payoffs)
		if decided < *payoffs*9/10 {
			t.Error("that is too few")
		}
	}
}
