package expect

import (
	"context"
	"math"

	"github.com/polyjump/polyjump/internal/graph/dag"
)

// A valueRange finds the range of a polynomial on the box of the factors' ranges, by
// interval arithmetic. It may be wider than the true range.
type valueRange struct {
	g    *template // the polynomial is its last step
	ends *template // its constants are the finite ends of the leaves, in order
}

func newValueRange(g *dag.Node) *valueRange {
	s := &valueRange{ends: &template{}}
	s.g, _ = newTemplate(g)
	for _, state := range s.g.leaves {
		for _, end := range []dag.End{state.Input.Range.Lower, state.Input.Range.Upper} {
			if end.At != nil {
				s.ends.constants = append(s.ends.constants, end.At)
			}
		}
	}
	return s
}

func (s *valueRange) at(ctx context.Context, at dag.Point) (lower, upper float64, err error) {
	constants, err := s.g.bind(ctx, at)
	if err != nil {
		return 0, 0, err
	}
	ends, err := s.ends.bind(ctx, at)
	if err != nil {
		return 0, 0, err
	}
	box := make(intervals, len(s.g.leaves))
	for i, state := range s.g.leaves {
		box[i] = interval{math.Inf(-1), math.Inf(1)}
		if state.Input.Range.Lower.At != nil {
			box[i].lower = ends[0]
			ends = ends[1:]
		}
		if state.Input.Range.Upper.At != nil {
			box[i].upper = ends[0]
			ends = ends[1:]
		}
	}
	values, err := instantiate(s.g, constants, box)
	if err != nil {
		return 0, 0, err
	}
	r := values[len(values)-1]
	return r.lower, r.upper, nil
}

type interval struct{ lower, upper float64 }

// intervals is the algebra of ranges, given those of the leaves.
type intervals []interval

func (intervals) constant(c float64) interval { return interval{c, c} }

func (box intervals) leaf(i int) interval { return box[i] }

// unary takes a power, the only function of one argument in a polynomial.
func (intervals) unary(op dag.Op, k int, a interval) (interval, error) {
	if op != dag.OpPowInt || k < 0 {
		return interval{}, op.Unsupported("the range of a polynomial")
	}
	x, y := math.Pow(a.lower, float64(k)), math.Pow(a.upper, float64(k))
	if k%2 == 0 && a.lower < 0 && a.upper > 0 {
		return interval{0, max(x, y)}, nil
	}
	return interval{min(x, y), max(x, y)}, nil
}

func (intervals) binary(op dag.Op, a, b interval) (interval, error) {
	switch op {
	case dag.OpAdd:
		return interval{a.lower + b.lower, a.upper + b.upper}, nil
	case dag.OpMul:
		return a.times(b), nil
	}
	return interval{}, op.Unsupported("the range of a polynomial")
}

func (a interval) times(b interval) interval {
	times := func(x, y float64) float64 {
		if x == 0 || y == 0 {
			return 0 // also against an infinite end
		}
		return x * y
	}
	p, q, r, s := times(a.lower, b.lower), times(a.lower, b.upper), times(a.upper, b.lower), times(a.upper, b.upper)
	return interval{min(p, q, r, s), max(p, q, r, s)}
}
