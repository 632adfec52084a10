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
}

func (o Operator) newExtentTemplate(y *dag.Node) *extentTemplate {
	t := &extentTemplate{}
	t.y = sde.NewTemplate(y, func(state *dag.Node) (factor, date int) {
		mean := o.exactMean(state, controlMonomials)
		variance := dag.Sub(o.exactMean(dag.PowInt(state, 2), controlMonomials), dag.PowInt(mean, 2))
		t.states = append(t.states, stateExtent{dag.Param(state.Input), state.Input.Range, dag.Pack(mean, variance)})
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

func (s stateExtent) at(ctx context.Context, at dag.Point) (extent, error) {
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
