package sde

import (
	"context"
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// Flow solves dx/dt = field(x) over the piece, and leaves the result in x. The factors with
// courses follow those. It returns the number of steps, each of which adds a few roundings to
// the error.
//
// A step sums the Taylor series in time, whose coefficients follow from the field by
// convolution. It is accepted if for every variable the last terms are below rounding and
// the sum does not cancel much. That does not depend on the variables' units. A field so
// stiff that the steps would take seconds is [Unsuited].
func (p *Piece) Flow(ctx context.Context, field []Poly, x []float64) (steps int, err error) {
	return newFlowSeries(field).follow(ctx, p, x, nil)
}

// A flowSeries holds the terms of the Taylor series of a flow over one step.
type flowSeries struct {
	field    []Poly
	x        []series
	given    []bool   // the variables that have courses
	partial  []series // the products of the first factors of the field's terms
	terms    []series // of the steps of a course
	products float64  // the work so far
	// checked is how many of the last terms must be negligible. A series may have gaps.
	checked int
}

func newFlowSeries(field []Poly) *flowSeries {
	n := 0
	for _, p := range field {
		for _, t := range p {
			n += max(0, len(t.Factors)-1)
		}
	}
	return &flowSeries{field: field, x: make([]series, len(field)), given: make([]bool, len(field)), partial: make([]series, n), checked: 2}
}

// follow does the work of [Piece.Flow]. Unless record is nil, it gets the start and the length
// of each step while the series are those of the step.
func (s *flowSeries) follow(ctx context.Context, p *Piece, x []float64, record func(t, h float64)) (steps int, err error) {
	const maxProducts = 5e8
	next := make([]float64, len(x))
	t, end := p.inner()
	h := end - t
	if p.grading > 0 && p.From == 0 {
		t = max(t, end*math.Pow(0x1p-14, p.grading)) // what comes before adds less than rounding
		h = t
	}
	for ; t < end; steps++ {
		if err := ctx.Err(); err != nil {
			return steps, err
		}
		to := min(t+2*h, end)
		for s.products > maxProducts || !s.try(p, x, next, t, to-t) {
			to = t + (to-t)/2
			if to-t <= ball.Unit*to || s.products > maxProducts {
				return steps, Unsuited("the coefficients change too fast over so long a time")
			}
		}
		h = to - t
		if record != nil {
			record(t, h)
		}
		copy(x, next)
		t = to
	}
	p.Set(end, x)
	return steps, nil
}

// try takes a step from the state x at the time t, and reports whether it is accurate.
func (s *flowSeries) try(p *Piece, x, next []float64, t, h float64) bool {
	for k, f := range p.Courses {
		i := p.first + k
		s.terms = f.expand(s.terms, t, h)
		s.x[i] = s.terms[f.Last()]
		s.given[i] = true
		s.checked = 4
		s.products += float64(len(f.Steps) * seriesOrder * seriesOrder / 2)
	}
	s.expand(x, h)
	return s.sum(next)
}

func (s *flowSeries) expand(x []float64, h float64) {
	for i := range x {
		if !s.given[i] {
			s.x[i][0] = x[i]
		}
	}
	one := series{1}
	for k := range seriesOrder {
		partial := s.partial
		for i, p := range s.field {
			if s.given[i] {
				continue
			}
			slope := 0.0
			for _, t := range p {
				product := &one
				for j, factor := range t.Factors {
					if j == 0 {
						product = &s.x[factor]
						continue
					}
					sum := 0.0
					for l := 0; l <= k; l++ {
						sum += product[l] * s.x[factor][k-l]
					}
					product = &partial[0]
					product[k] = sum
					partial = partial[1:]
				}
				slope += t.Coef * product[k]
			}
			s.x[i][k+1] = slope * h / float64(k+1)
			s.products += float64(4 + len(p))
		}
		s.products += float64(k * len(s.partial))
	}
}

// sum adds up the series, and reports whether the step is accurate.
func (s *flowSeries) sum(x []float64) bool {
	for i := range s.x {
		if s.given[i] {
			continue // what it lacks shows in the variables that it moves
		}
		terms := &s.x[i]
		total, largest := 0.0, 0.0
		for _, term := range slices.Backward(terms[:]) {
			total += term
			largest = max(largest, math.Abs(term))
		}
		last := 0.0
		for _, term := range terms[len(terms)-s.checked:] {
			last += math.Abs(term)
		}
		if !(last <= 0x1p-55*largest+1e-290 && largest <= 4*max(math.Abs(terms[0]), math.Abs(total))+1e-290) || math.IsInf(total, 0) {
			return false
		}
		x[i] = total
	}
	return true
}
