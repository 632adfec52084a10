package expect

import (
	"errors"
	"testing"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/growth"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/testing/dagtest"
)

// refuses reports whether an algebra has no rule for an operation in n.
func refuses[T any](n *dag.Node, algebra sde.Algebra[T]) bool {
	t, _ := layOut(n)
	_, err := sde.Fold(sde.Function{Steps: t.Steps, Constants: make([]float64, len(t.Constants.Nodes()))}, algebra)
	_, unsupported := errors.AsType[*dag.UnsupportedError](err)
	return unsupported
}

func TestAlgebrasRefuseWhatTheyDoNotKnow(t *testing.T) {
	x := dag.Var("x")
	ranges := growth.Ranges(func(sde.Step) growth.Range { return growth.Range{Hi: 1} })
	for _, n := range []*dag.Node{dagtest.ApplyUnknown(x), dagtest.ApplyUnknown(x, x)} {
		if !refuses(n, payoffAlgebra{}) || !refuses(n, ranges) || !refuses(n, &writer{leaves: []string{"x"}}) {
			t.Errorf("an unknown operation on %d arguments passes", len(n.Args))
		}
	}
	if !refuses(dag.Sin(x), payoffAlgebra{}) {
		t.Error("a function passes for another")
	}
}

// Only numbers go into vectors, macros, natives, checks and the gamma function, so any other
// operation may meet a random variable.
func TestEveryFunctionCanBeDescribed(t *testing.T) {
	for _, s := range dagtest.Samples(dag.Var("x")) {
		if s.Value == nil || s.OfNumbers() || s.Node.Has(dag.Heavy|dag.Pending|dag.Approximate) || s.Node.Op == dag.OpAfter {
			continue
		}
		if refuses(s.Node, &writer{leaves: []string{"x"}}) {
			t.Errorf("%v is refused", s.Op)
		}
	}
}
