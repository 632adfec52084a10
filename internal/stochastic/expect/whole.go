package expect

import (
	"context"
	"errors"

	"github.com/polyjump/polyjump/internal/graph/dag"
)

// KeepWhole makes an expander leave each expectation today as it was written, for
// reasoning that holds under any law. [Whole] reads such a node, which has no value.
func KeepWhole(x *dag.Expander) { *keepsWhole(x) = true }

func keepsWhole(x *dag.Expander) *bool {
	type key struct{}
	return dag.Shared(x, key{}, func() *bool { return new(bool) })
}

// Whole reports whether a node is an expectation that was kept whole, and returns its
// operator. The random variable is the node's only argument.
func Whole(n *dag.Node) (Operator, bool) {
	if n.Op != dag.OpNative {
		return Operator{}, false
	}
	w, ok := n.Native.(whole)
	return w.Operator, ok
}

type whole struct{ Operator }

var errWhole = errors.New("an expectation that is kept whole has no value")

func (whole) Estimate(context.Context, dag.Point, []*dag.Node) (dag.Estimate, error) {
	return dag.Estimate{}, errWhole
}

func (whole) Derive(*dag.Deriver, *dag.Node) (*dag.Node, error) { return nil, errWhole }
