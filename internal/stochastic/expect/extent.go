package expect

import (
	"context"
	"math"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/stochastic/growth"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// An extent says where a random variable lies. It never leaves the range. The centre and
// the spread are rough guesses at its mean and standard deviation, from which searches start.
type extent struct {
	growth.Range
	centre, spread float64
}

// An extentTemplate finds extents by interval arithmetic: on the declared ranges of the
// dated factors, and on a box around their means.
type extentTemplate struct {
	y      *sde.Template // its variables are numbered as the states are
	states []stateExtent
}

// A stateExtent has the nodes that say where a dated factor lies.
type stateExtent struct {
	initial  *dag.Node
	declared dag.Interval
	moments  *dag.Node // the mean and the variance
	// An extreme has instead the extent of its function at the last date, and that function's
	// value today if its period begins then.
	last  *extentTemplate
	start *dag.Node
}

func (o Operator) newExtentTemplate(x *dag.Expander, y *dag.Node) *extentTemplate {
	t := &extentTemplate{}
	t.y = sde.NewTemplate(y, func(state *dag.Node) (factor, date int) {
		if state.Op == dag.OpPath {
			t.states = append(t.states, o.extentOfExtreme(x, state))
			return len(t.states) - 1, 0
		}
		mean := o.exactMean(state, controlMonomials)
		variance := dag.Sub(o.exactMean(dag.PowInt(state, 2), controlMonomials), dag.PowInt(mean, 2))
		t.states = append(t.states, stateExtent{initial: dag.Param(state.Input), declared: state.Input.Range, moments: dag.Pack(mean, variance)})
		return len(t.states) - 1, 0
	})
	return t
}

func (t *extentTemplate) at(ctx context.Context, at dag.Point) (extent, error) {
	y, err := t.y.Bind(ctx, at)
	if err != nil {
		return extent{}, err
	}
	states := make([]extent, len(t.states))
	for i, s := range t.states {
		states[i], err = s.at(ctx, at)
		if err != nil {
			return extent{}, err
		}
	}
	e := extent{Range: growth.Ranges(func(s sde.Step) growth.Range { return states[s.K].Range }).Of(y), spread: 1}
	if !e.Defined() {
		e.Range = growth.Range{Lo: math.Inf(-1), Hi: math.Inf(1)}
	}
	// A wide box may hold a pole, and a narrow one may lie where y is constant.
	for _, width := range []float64{0.25, 1.0 / 256, 4} {
		central := growth.Ranges(func(s sde.Step) growth.Range { return states[s.K].around(width) }).Of(y)
		if size := central.Hi - central.Lo; size > 0 && ball.Finite(size) {
			e.centre = central.Lo + size/2
			e.spread = size / (2 * width)
			break
		}
	}
	e.centre = e.clamp(e.centre)
	return e, nil
}

func (o Operator) extentOfExtreme(x *dag.Expander, extreme *dag.Node) stateExtent {
	p := pathOf(x, extreme)
	return stateExtent{last: o.newExtentTemplate(x, p.values[len(p.values)-1]), start: p.start}
}

// ofExtreme is [stateExtent.at] for an extreme.
func (s stateExtent) ofExtreme(ctx context.Context, at dag.Point) (extent, error) {
	e, err := s.last.at(ctx, at)
	if err != nil {
		return e, err
	}
	e.Hi = math.Inf(1)
	if s.start != nil {
		var start float64
		start, _, err = valueOf(ctx, at, s.start)
		e.Lo = max(e.Lo, start)
	}
	e.centre = e.clamp(e.centre) + e.spread/2
	return e, err
}

func (s stateExtent) at(ctx context.Context, at dag.Point) (extent, error) {
	if s.last != nil {
		return s.ofExtreme(ctx, at)
	}
	e := extent{Range: growth.Range{Lo: math.Inf(-1), Hi: math.Inf(1)}}
	var err error
	if end := s.declared.Lower.At; end != nil {
		e.Lo, _, err = valueOf(ctx, at, end)
	}
	if end := s.declared.Upper.At; end != nil && err == nil {
		e.Hi, _, err = valueOf(ctx, at, end)
	}
	if err != nil {
		return e, err
	}
	if moments, err := at.Enclose(ctx, s.moments, dag.Goal{Bits: 8, Floor: 1e-30, Seconds: controlSeconds}); err == nil {
		mean, _ := moments.Approx(0)
		variance, rad := moments.Approx(1)
		if ball.Finite(rad) {
			e.centre = mean
			e.spread = math.Sqrt(max(variance, 0))
			return e, nil
		}
	}
	// The variance is infinite or costly.
	e.centre, _, err = valueOf(ctx, at, s.initial)
	e.spread = max(math.Abs(e.centre), 1)
	return e, err
}

func (e extent) clamp(x float64) float64 { return min(max(x, e.Lo), e.Hi) }

// around returns the part of the range within some spreads of the centre.
func (e extent) around(spreads float64) growth.Range {
	return growth.Range{Lo: e.clamp(e.centre - spreads*e.spread), Hi: e.clamp(e.centre + spreads*e.spread)}
}
