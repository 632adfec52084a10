package sde

import (
	"context"
	"math"
	"slices"
)

// Flow solves dx/dt = field(x) for a time, and leaves the result in x. It returns the
// number of steps, each of which adds a few roundings to the error.
//
// A step sums the Taylor series in time, whose coefficients follow from the field by
// convolution. It is accepted if for every variable the last terms are below rounding and
// the sum does not cancel much. That does not depend on the variables' units. A field so
// stiff that the steps would take seconds is [Unsuited].
func Flow(ctx context.Context, field []Poly, x []float64, time float64) (steps int, err error) {
	const maxProducts = 5e8
	s := newFlowSeries(field)
	next := make([]float64, len(x))
	for h := time; time > 0; steps++ {
		if err := ctx.Err(); err != nil {
			return steps, err
		}
		h = time - max(0, time-2*h) // so that the steps add up exactly
		for s.expand(x, h); !s.sum(next); s.expand(x, h) {
			h = time - (time - h/2)
			if h == 0 || s.products > maxProducts {
				return steps, Unsuited("the coefficients change too fast over so long a time")
			}
		}
		copy(x, next)
		time -= h
	}
	return steps, nil
}

// A flowSeries holds the terms of the Taylor series of a flow over one step.
type flowSeries struct {
	field    []Poly
	x        []series
	partial  []series // the products of the first factors of the field's terms
	products float64  // the work so far
}

func newFlowSeries(field []Poly) *flowSeries {
	n := 0
	for _, p := range field {
		for _, t := range p {
			n += max(0, len(t.Factors)-1)
		}
	}
	return &flowSeries{field: field, x: make([]series, len(field)), partial: make([]series, n)}
}

func (s *flowSeries) expand(x []float64, h float64) {
	for i := range x {
		s.x[i][0] = x[i]
	}
	one := series{1}
	for k := range pathOrder {
		partial := s.partial
		for i, p := range s.field {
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
		terms := &s.x[i]
		total, largest := 0.0, 0.0
		for _, term := range slices.Backward(terms[:]) {
			total += term
			largest = max(largest, math.Abs(term))
		}
		last := math.Abs(terms[pathOrder]) + math.Abs(terms[pathOrder-1])
		if !(last <= 0x1p-55*largest+1e-290 && largest <= 4*max(math.Abs(terms[0]), math.Abs(total))+1e-290) || math.IsInf(total, 0) {
			return false
		}
		x[i] = total
	}
	return true
}
