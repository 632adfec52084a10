package quadrature_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/grid/quadrature"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// The probability that a product of linear factors is positive depends on every root,
// however close they lie.
func TestClustersOfRoots(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		var b sde.Builder
		x, root := b.Variable(0), 3*random.NormFloat64()
		var factors []int
		want := 0.0
		for k := range 6 {
			factors = append(factors, b.Apply(dag.OpAdd, x, b.Constant(-root)))
			want += float64(1-k%2*2) * math.Erfc(root/math.Sqrt2) / 2
			root += math.Pow(10, -6*random.Float64())
		}
		b.Apply(dag.OpStep, b.Apply(dag.OpMul, append(factors, b.Constant(-1))...))
		p := quadrature.Problem{Payoff: b.Function(), Laws: []*quadrature.Law{quadrature.Normal()}}
		r, err := p.Mean(t.Context(), sde.Target{Relative: 1e-6}, 1)
		if err != nil || !r.Finite || math.Abs(r.Value-want) > r.Error+1e-15 || r.Error > 1e-6*r.Value {
			t.Fatalf("got %+v, %v; want %v", r, err, want)
		}
	}
}

// With too little time the error is wide but holds, and with far too little the work is refused.
func TestBudget(t *testing.T) {
	ball := func(n int) quadrature.Problem {
		var b sde.Builder
		terms := []int{b.Constant(-1)}
		for k := range n {
			terms = append(terms, b.Apply(dag.OpMul, b.Variable(k), b.Variable(k)))
		}
		b.Apply(dag.OpStep, b.Apply(dag.OpAdd, terms...))
		return quadrature.Problem{Payoff: b.Function(), Laws: slices.Repeat([]*quadrature.Law{quadrature.Normal()}, n)}
	}
	r, err := ball(2).Mean(t.Context(), sde.Target{Relative: 1e-15}, 0)
	if err != nil || math.Abs(r.Value-math.Exp(-0.5)) > r.Error || r.Error > 1e-3 {
		t.Errorf("got %+v, %v", r, err)
	}
	if _, err := ball(4).Mean(t.Context(), sde.Target{Relative: 1e-6}, 0); !errors.As(err, new(sde.Unsuited)) {
		t.Errorf("four variables gave %v", err)
	}
}
