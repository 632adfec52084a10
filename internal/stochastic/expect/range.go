package expect

import (
	"context"
	"math"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/growth"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// A valueRange finds the range of a polynomial on the box of the factors' ranges, by
// interval arithmetic. It may be wider than the true range.
type valueRange struct {
	g      *sde.Template
	states []*dag.Node
	ends   sde.Constants // the finite ends of the states' ranges, in order
}

func newValueRange(g *dag.Node) *valueRange {
	s := &valueRange{}
	s.g, s.states = layOut(g)
	for _, state := range s.states {
		for _, end := range []dag.End{state.Input.Range.Lower, state.Input.Range.Upper} {
			if end.At != nil {
				s.ends.Add(end.At)
			}
		}
	}
	return s
}

// layOut returns the template of y for the methods of moments and for descriptions.
// Its variables count through the dated factors that it returns.
func layOut(y *dag.Node) (t *sde.Template, states []*dag.Node) {
	t = sde.NewTemplate(y, func(state *dag.Node) (factor, date int) {
		states = append(states, state)
		return len(states) - 1, 0
	})
	t.Constants.Bits = 36 // as float64 gives for the coefficients of a stock price
	return t, states
}

func (s *valueRange) at(ctx context.Context, at dag.Point) (growth.Range, error) {
	g, err := s.g.Bind(ctx, at)
	if err != nil {
		return growth.Range{}, err
	}
	ends, err := s.ends.Bind(ctx, at)
	if err != nil {
		return growth.Range{}, err
	}
	box := make([]growth.Range, len(s.states))
	for i, state := range s.states {
		box[i] = growth.Range{Lo: math.Inf(-1), Hi: math.Inf(1)}
		if state.Input.Range.Lower.At != nil {
			box[i].Lo = ends[0]
			ends = ends[1:]
		}
		if state.Input.Range.Upper.At != nil {
			box[i].Hi = ends[0]
			ends = ends[1:]
		}
	}
	ranges, err := sde.Fold(g, growth.Ranges(func(state sde.Step) growth.Range { return box[state.K] }))
	if err != nil {
		return growth.Range{}, err
	}
	return ranges[g.Last()], nil
}
