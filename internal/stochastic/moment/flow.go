package moment

import "github.com/polyjump/polyjump/internal/graph/dag"

// forward moves the moments of a subspace from the date before to the stage's.
func (s *stage) forward(v *subspace, moments *dag.Node) (*dag.Node, error) {
	return dag.Flow(v.Pattern, v.values, moments, s.span()).Named(v.name).As(s.leg()), nil
}

// backward conditions the polynomial with some coordinates on the date before.
func (s *stage) backward(v *subspace, coefs *dag.Node) (*dag.Node, error) {
	if v.transposed == nil {
		v.transposed = v.Pattern.Transpose()
	}
	return dag.Flow(v.transposed, v.values, coefs, s.span()).Named(v.name).As(s.leg()), nil
}

// span returns the time since the date before.
func (s *stage) span() *dag.Node { return dag.Sub(s.Dates[s.date], s.Dates[s.date-1]) }

func (s *stage) leg() dag.Leg { return dag.Leg{Of: s.of, From: s.Dates[s.date-1], To: s.Dates[s.date]} }
