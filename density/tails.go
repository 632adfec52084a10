package density

import (
	"context"
	"fmt"
	"math"

	"github.com/polyjump/polyjump/density/internal/fourier"
	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// integrateTails values payoffs whose transforms have no formula. With m the
// mean, integration by parts gives
//
//	E[F(g)] = F(m) + ∫ P(g > x) dF(x) over x > m - ∫ P(g < x) dF(x) over x < m,
//
// and each probability is a Laplace inversion. Probabilities, unlike a density,
// stay bounded at atoms and at the edges of the law.
func (s *search) integrateTails(ctx context.Context, t *fourier.Tally, group []*problem) error {
	for _, p := range group {
		var own, tail fourier.Tally
		own.Reset(&p.family)
		for i, piece := range p.shape.Pieces {
			if m := p.mean.Value; piece.Lo <= m && m < piece.Hi {
				value, _ := p.shape.Limit(i, m)
				own.Constant(value)
			}
			if i > 0 {
				side := 1.0
				if piece.Lo <= p.mean.Value {
					side = -1
				}
				s.tail(&tail, p, p.kinks[i-1], side)
				own.Add(p.jumps(i - 1)[0].Coef, &tail)
				own.AddError(p.kinkRounding(i-1) * math.Abs(tail.Estimate().Value))
			}
			for _, side := range [...]float64{-1, 1} {
				if err := s.integrateStretch(ctx, &own, stretch{p, i, side}); err != nil {
					return err
				}
			}
		}
		t.Add(p.Weight, &own)
	}

	// The approximants' sums may agree by accident. Their distances at the
	// kinks, which cause most of the error, do not.
	for i := range group[0].kinks {
		var kink fourier.Tally
		kink.Reset(&group[0].family)
		s.parts = s.parts[:0]
		for _, p := range group {
			s.parts = append(s.parts, fourier.Part{Weight: p.Weight, Family: &p.family, Kink: fourier.Kink{At: p.kinks[i], Terms: p.jumps(i)}})
		}
		s.inverter.Add(&kink, s.parts)
		t.Compare(&kink)
	}
	return nil
}

// jumps returns the payoff's jump and its change of slope at kink i, as terms.
// The slope is a secant, since the tangent may be upright.
func (p *problem) jumps(i int) []fourier.Term {
	before, after := p.shape.Pieces[i], p.shape.Pieces[i+1]
	x := after.Lo
	step := min(0.1*p.sd.Value, (x-before.Lo)/2, (after.Hi-x)/2)
	left, _ := p.shape.Limit(i, x)
	right, _ := p.shape.Limit(i+1, x)
	farLeft, _ := p.shape.Limit(i, x-step)
	farRight, _ := p.shape.Limit(i+1, x+step)
	bend := (farRight - right + farLeft - left) / step * p.sd.Value
	p.terms = append(p.terms[:0], fourier.Term{Coef: right - left}, fourier.Term{Coef: bend, Power: 1})
	return p.terms
}

// kinkRounding returns how much the payoff moves within rounding on either side
// of kink i, which matters where its tangent is upright.
func (p *problem) kinkRounding(i int) (sum float64) {
	x := p.shape.Pieces[i].Hi
	for j, side := range [...]float64{-1, 1} {
		limit, _ := p.shape.Limit(i+j, x)
		inside, _ := p.shape.Limit(i+j, x+side*32*p.shape.Slack(x))
		sum += math.Abs(inside - limit)
	}
	return sum
}

var unitStep = []fourier.Term{{Coef: 1}}

// tail sets t to the probability above y for side 1, and to minus that below
// it for side -1.
func (s *search) tail(t *fourier.Tally, p *problem, y, side float64) {
	t.Reset(&p.family)
	s.parts = append(s.parts[:0], fourier.Part{Weight: 1, Family: &p.family, Kink: fourier.Kink{At: y, Terms: unitStep}})
	if cross := s.inverter.Add(t, s.parts); cross*side < 0 {
		t.Constant(side)
	}
}

// A stretch is the part of a piece that lies on one side of the mean.
type stretch struct {
	*problem
	piece int
	side  float64
}

// node returns the point for a parameter t of a double exponential rule, which
// moves from the end nearer the mean to the other, and its speed.
func (r stretch) node(t float64) (x, speed float64) {
	piece := r.shape.Pieces[r.piece]
	inner, outer := max(piece.Lo, r.mean.Value), piece.Hi
	if r.side < 0 {
		inner, outer = min(piece.Hi, r.mean.Value), piece.Lo
	}
	length := r.side * (outer - inner)
	if length <= 0 {
		return inner, 0
	}
	e := min(2*r.sd.Value, length) * math.Exp(1.2*math.Sinh(t))
	shrink := 1 / (1 + e/length)
	x = inner + r.side*e*shrink
	if e > length {
		x = outer - r.side*length*shrink
	}
	if x <= piece.Lo || x >= piece.Hi {
		return x, 0
	}
	return x, e * shrink * shrink * 1.2 * math.Cosh(t)
}

// integrateStretch adds the integral of the tail probability times the
// payoff's slope, halving the step until it has converged.
func (s *search) integrateStretch(ctx context.Context, total *fourier.Tally, r stretch) error {
	end, last := r.ends[0], 0
	if r.side > 0 {
		end, last = r.ends[1], len(r.kinks)
	}
	// Toward a pole or an exponential rise, the payoff would magnify the error
	// of a probability without end. The rule stops where that is all error.
	steep := r.piece == last && (end.Pole > 0 || end.Rate > 0)
	centre, _ := r.shape.At(r.mean.Value)
	precision := max(s.inverter.Precision, 1e-3*s.Tolerance)

	var sum, tail fourier.Tally // sum lacks the factor step
	sum.Reset(&r.family)
	var step, before, change, beyond, size float64
	limit := 4.5
	for step = 0.5; ; step /= 2 {
		first, stride := -4.5+step, 2*step
		if step == 0.5 {
			first, stride = -4.5, step
		}
		for t := first; t < limit; t += stride {
			if err := ctx.Err(); err != nil {
				return err
			}
			x, speed := r.node(t)
			value, slope := r.shape.Limit(r.piece, x)
			if speed == 0 || math.Abs(slope*speed) <= 1e-4*precision*r.scale && t < 0 || slope == 0 {
				continue
			}
			s.tail(&tail, r.problem, r.standard(x), r.side)
			e := tail.Estimate()
			probability, uncertainty := math.Abs(e.Value), e.Spread+e.Slack
			if most := r.recurrence.Mass(r.standard(x)); t > 0 && most < 1e-3 && !(uncertainty < most) {
				// Far out, Markov's bound beats an inversion that has failed.
				tail.Reset(&r.family)
				tail.AddError(most)
				probability, uncertainty = 0, most
			}
			if steep && t > -2 && (probability <= uncertainty || !ball.Finite(slope)) {
				limit, beyond = t, 0
				if probability+uncertainty > 0 {
					beyond = 5 * (probability + uncertainty) * math.Abs(value-centre)
				}
				break
			}
			if steep {
				tail.Unseen = min(tail.Unseen, 3*uncertainty)
			}
			sum.Add(slope*speed, &tail)
			weight := math.Abs(slope*speed) * (probability + uncertainty + tail.Unseen)
			size = max(size, weight)
			if t > 0 && weight <= 1e-2*precision*size {
				limit = t
			}
		}
		e := sum.Estimate()
		change, before = math.Abs(step*e.Value-before), step*e.Value
		if step < 0.5 && change <= precision*(size+math.Abs(centre))+0.1*(step*e.Spread+beyond) || step < 0.05 {
			break
		}
	}
	if steep && (end.Pole > logarithmic || end.Rate > 0) && (limit == 4.5 || !(beyond+change < 0.05*(math.Abs(before)+math.Abs(centre)))) {
		return fmt.Errorf("%w, since the payoff is unbounded where the moments say little", errInfinite)
	}
	total.Add(step, &sum)
	total.AddError(4*change + beyond + 1e-13*size)
	return nil
}
