package moment

import (
	"errors"
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/numeric/sparse"
	"github.com/polyjump/polyjump/internal/stochastic/model"
)

// forward moves the moments of a subspace from the date before to the stage's.
func (s *stage) forward(v *subspace, moments *dag.Node) (*dag.Node, error) {
	pieces, err := v.timed(s.x).between(s.Dates[s.date-1], s.Dates[s.date])
	for _, p := range pieces {
		moments = p.flow(v.model, v.Pattern, moments, p.from, p.to).Named(v.name).As(dag.Leg{Of: s.of, From: p.from, To: p.to})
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
		coefs = p.flow(v.model, v.transposed, coefs, p.to, p.from).Named(v.name).As(dag.Leg{Of: s.of, From: p.from, To: p.to})
	}
	return coefs, err
}

func (s *stage) leg() dag.Leg { return dag.Leg{Of: s.of, From: s.Dates[s.date-1], To: s.Dates[s.date]} }

// flow moves a vector across the piece, from one of its ends to the other.
func (p piece) flow(m *model.Model, pattern *sparse.Pattern, v, start, end *dag.Node) *dag.Node {
	if p.moves() {
		return dag.Evolve(pattern, p.across(m, start, end), v, start, end)
	}
	return dag.Flow(pattern, p.values, v, dag.Sub(p.to, p.from))
}

// limiting returns the subspace with the matrix that it has for ever from some date on. The
// limit of a flow that forgets its start depends on no other, but the earlier ones must exist.
func (s *stage) limiting(v *subspace, coefs *dag.Node) (*subspace, error) {
	pieces, err := v.timed(s.x).between(s.Dates[s.date-1], dag.Inf())
	if err != nil {
		return nil, err
	}
	last := pieces[len(pieces)-1]
	if last.moves() {
		return nil, dag.Hint(errors.New("a stationary moment needs coefficients that are constant from some date on, but one keeps changing with the time"),
			"take a late date, or hold the coefficient constant by writing min(t, 100) for t")
	}
	limit := *v
	limit.terms = last.terms
	limit.checks = slices.Clip(last.checks)
	for _, p := range pieces[:len(pieces)-1] {
		if p.moves() {
			limit.checks = append(limit.checks, p.flow(v.model, v.Pattern, coefs, p.from, p.to))
		} else {
			limit.checks = append(limit.checks, p.values)
		}
	}
	return &limit, nil
}

// beforeLimit moves a limit that depends on the start back through the pieces before the last.
func (s *stage) beforeLimit(v *subspace, l limitOf) (limitOf, error) {
	pieces, err := v.timed(s.x).between(s.Dates[s.date-1], dag.Inf())
	if err != nil || len(pieces) == 1 {
		return l, err
	}
	transposed := v.Pattern.Transpose()
	for _, p := range slices.Backward(pieces[:len(pieces)-1]) {
		l.coefs = p.flow(v.model, transposed, l.coefs, p.to, p.from).Named(v.name).As(dag.Leg{Of: s.of, From: p.from, To: p.to})
	}
	l.rows = slices.Repeat([]bool{true}, len(l.rows))
	return l, nil
}
