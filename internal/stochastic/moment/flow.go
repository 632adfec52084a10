package moment

import (
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/numeric/sparse"
)

// forward moves the moments of a subspace from the date before to the stage's.
func (s *stage) forward(v *subspace, moments *dag.Node) (*dag.Node, error) {
	pieces, err := v.timed(s.x).between(s.Dates[s.date-1], s.Dates[s.date])
	for _, p := range pieces {
		moments = p.flow(v.Pattern, moments, p.from, p.to).Named(v.name).As(dag.Leg{Of: s.of, From: p.from, To: p.to})
	}
	return moments, err
}

// backward conditions the polynomial with some coordinates on the date before.
func (s *stage) backward(v *subspace, coefs *dag.Node) (*dag.Node, error) {
	if v.transposed == nil {
		v.transposed = v.Pattern.Transpose()
	}
	pieces, err := v.timed(s.x).between(s.Dates[s.date-1], s.Dates[s.date])
	for _, p := range slices.Backward(pieces) {
		coefs = p.flow(v.transposed, coefs, p.to, p.from).Named(v.name).As(dag.Leg{Of: s.of, From: p.from, To: p.to})
	}
	return coefs, err
}

func (s *stage) leg() dag.Leg { return dag.Leg{Of: s.of, From: s.Dates[s.date-1], To: s.Dates[s.date]} }

// flow moves a vector across the piece, from one of its ends to the other.
func (p piece) flow(pattern *sparse.Pattern, v, start, end *dag.Node) *dag.Node {
	if p.moves() {
		return dag.Invalid(errSmooth)
	}
	return dag.Flow(pattern, p.values, v, dag.Sub(p.to, p.from))
}
