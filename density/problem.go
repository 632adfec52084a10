package density

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/polyjump/polyjump/density/internal/fourier"
	"github.com/polyjump/polyjump/density/internal/maxent"
	"github.com/polyjump/polyjump/density/internal/moments"
	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/numeric/dd"
	"github.com/polyjump/polyjump/internal/numeric/shape"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// A problem is one term with the moments loaded so far. The methods work on
// the standardised variable y = (g - mean)/sd.
type problem struct {
	Term
	mean, sd Number
	// bits is the accuracy that the source delivered.
	bits float64

	// The rest is set only if the variable is not constant.
	constant     bool
	moments      moments.Sequence
	recurrence   moments.Recurrence
	lower, upper float64 // of y
	shape        shape.Shape
	kinks        []float64 // in y; kinks[i] follows piece i
	ends         [2]shape.Growth
	// scale is how much the payoff varies near the mean and its kinks.
	scale float64
	atoms []atom

	family fourier.Family
	terms  []fourier.Term
	fit    maxent.Fit
}

// reset checks a term and makes it the problem.
func (p *problem) reset(t Term) error {
	v := &t.Variable
	if v.Lower == 0 && v.Upper == 0 {
		v.Lower, v.Upper = math.Inf(-1), math.Inf(1)
	}
	t.Payoff.node = t.Payoff.tree()
	p.Term = t
	switch {
	case v.Moments == nil:
		return errors.New("the variable has no source of moments")
	case !(v.Lower <= v.Upper):
		return fmt.Errorf("the variable's range from %g to %g is empty", v.Lower, v.Upper)
	case !ball.Finite(t.Weight):
		return fmt.Errorf("a weight must be finite, not %g", t.Weight)
	case t.Payoff.node.Size > limit.PayoffOperations:
		return fmt.Errorf("the payoff is beyond the limit of %d operations", limit.PayoffOperations)
	}
	return nil
}

// load fetches the moments up to order n and analyses the payoff.
func (p *problem) load(ctx context.Context, n int, bits uint) error {
	v := p.Variable
	m, err := v.Moments.Moments(ctx, n, bits)
	if err != nil {
		return err
	}
	p.mean, p.sd = m.Mean, m.SD
	p.mean.Radius += math.Abs(m.Mean.Low)
	p.sd.Radius += math.Abs(m.SD.Low)
	mean, sd := p.mean.Value, p.sd.Value
	switch {
	case !ball.Finite(mean+sd) || sd < 0 || !(p.mean.Radius >= 0 && p.sd.Radius >= 0):
		return fmt.Errorf("a mean of %g and a standard deviation of %g are not possible", mean, sd)
	case mean+p.mean.Radius < v.Lower || mean-p.mean.Radius > v.Upper:
		return fmt.Errorf("the mean %g is outside the variable's range from %g to %g", mean, v.Lower, v.Upper)
	}
	p.constant = m.Standard == nil || sd <= 4*(p.sd.Radius+p.mean.Radius)+0x1p-48*math.Abs(mean) || mean <= v.Lower || mean >= v.Upper
	if p.constant {
		p.bits = float64(bits)
		return nil
	}
	if len(m.Standard) <= n {
		return fmt.Errorf("the source gave moments up to order %d instead of %d", len(m.Standard)-1, n)
	}

	worst := max(m.Mean.Radius, m.SD.Radius) / sd
	p.moments.N = n
	p.moments.M[0].Hi = 1
	p.moments.M[2].Hi = 1
	for k := 3; k <= n; k++ {
		x := m.Standard[k]
		if !(math.Abs(x.Value+x.Low) < 1e250 && x.Radius >= 0 && x.Radius < 1e250) {
			p.bits = 0
			return fmt.Errorf("%w: the moment of order %d is too large or too uncertain", ErrTooCostly, k)
		}
		p.moments.M[k], p.moments.Radius[k] = dd.Sum(x.Value, x.Low), x.Radius
		worst = max(worst, x.Radius/max(1, math.Abs(x.Value)))
	}
	p.bits = -float64(math.Ilogb(worst+1e-40) + 1)
	p.recurrence.Set(&p.moments)
	if p.recurrence.Negative {
		return errors.New("no law has the given moments")
	}
	p.lower, p.upper = p.standard(v.Lower), p.standard(v.Upper)
	return p.analyse()
}

func (p *problem) standard(x float64) float64 { return (x - p.mean.Value) / p.sd.Value }
func (p *problem) original(y float64) float64 { return p.mean.Value + y*p.sd.Value }

func (p *problem) analyse() error {
	v, s := p.Variable, &p.shape
	if err := s.Analyse(p.Payoff.node, v.Lower, v.Upper, p.mean.Value, p.sd.Value); err != nil {
		return err
	}
	p.ends = [2]shape.Growth{s.End(-1), s.End(1)}
	p.kinks = p.kinks[:0]
	for _, piece := range s.Pieces[1:] {
		p.kinks = append(p.kinks, p.standard(piece.Lo))
	}
	p.scale = 0
	for i := -1; i < len(p.kinks); i++ {
		y := 0.0
		if i >= 0 {
			y = min(max(p.kinks[i], -1e3), 1e3)
		}
		a, _ := s.At(p.original(max(y-0.5, (y+p.lower)/2)))
		b, _ := s.At(p.original(min(y+0.5, (y+p.upper)/2)))
		if d := math.Abs(a - b); d > 0 && ball.Finite(d) && (p.scale == 0 || d < p.scale) {
			p.scale = d
		}
	}
	return nil
}

// A pole of at most this order is that of a logarithm.
const logarithmic = 0.05

// hasInnerPole reports whether the payoff soars toward a point where two pieces meet.
func (p *problem) hasInnerPole() bool {
	soars := func(i int, end, side float64) bool {
		piece := p.shape.Pieces[i]
		if !piece.General {
			return false
		}
		limit, _ := p.shape.Limit(i, end)
		near, _ := p.shape.At(end + side*1e-3*min(p.sd.Value, piece.Hi-piece.Lo))
		return math.Abs(limit) > 10*max(math.Abs(near), p.scale)
	}
	for i, piece := range p.shape.Pieces[1:] {
		if soars(i, piece.Lo, -1) || soars(i+1, piece.Lo, 1) {
			return true
		}
	}
	return false
}

// growth returns the highest power, exponential rate and pole with which the
// payoff grows toward an end of the range.
func (p *problem) growth() shape.Growth {
	a, b := p.ends[0], p.ends[1]
	return shape.Growth{Degree: max(a.Degree, b.Degree), Rate: max(a.Rate, b.Rate), Pole: max(a.Pole, b.Pole)}
}

// locationNoise returns how far the radii of the mean and the standard deviation
// may move an expectation of the given size.
func (p *problem) locationNoise(value float64) float64 {
	far := 0.0
	for _, k := range p.kinks {
		far = max(far, min(math.Abs(k), 40))
	}
	slope := 0.0
	for _, y := range [...]float64{max(-1, p.lower/2), min(1, p.upper/2)} {
		if _, d := p.shape.At(p.original(y)); ball.Finite(d) {
			slope += math.Abs(d) / 2
		}
	}
	if len(p.kinks) > 0 {
		slope += min(math.Abs(value)*(1+far), p.scale) / p.sd.Value
	}
	shift := p.mean.Radius + p.sd.Radius*(1+far) + 0x1p-52*math.Abs(p.mean.Value)
	return shift * slope
}
