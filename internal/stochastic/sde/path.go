package sde

import (
	"context"
	"math"
	"slices"
	"sort"
)

// Random reports for each factor whether it has noise or jumps, or is moved by a factor
// that has. The others are functions of time. A formula that moves a factor counts as random.
func (m *Model) Random() []bool {
	random := make([]bool, len(m.Factors))
	for i := range random {
		random[i] = m.Covariation[i][i] != nil || slices.ContainsFunc(m.Jumps, func(j Jump) bool { return j.Sizes[i] != nil })
	}
	for changed := true; changed; {
		changed = false
		for i, f := range m.Factors {
			if !random[i] && f.Drift.isRandom(random) {
				random[i] = true
				changed = true
			}
		}
	}
	return random
}

// isRandom reports whether a polynomial holds a formula, or a factor that is marked as random.
func (p Poly) isRandom(random []bool) bool {
	return slices.ContainsFunc(p, func(t Term) bool {
		return slices.ContainsFunc(t.Factors, func(i int) bool { return i >= len(random) || random[i] })
	})
}

// A Path is the course of the factors that are not random, right to a few roundings for
// each e-folding or oscillation. It is the chain of Taylor series that [Piece.Flow] sums. It
// leaves out the factors whose values the pieces give. It is read-only.
type Path struct {
	factors         []int
	starts, lengths []float64 // of the steps
	steps           [][]series
}

// maxPathSteps bounds the memory of a path.
const maxPathSteps = 200_000

// Path returns the path over some pieces of a timeline, from today to a finite time. If a
// factor changes too quickly to be followed, the error is an [Unsuited].
func (m *Model) Path(ctx context.Context, pieces []Piece) (*Path, error) {
	p := new(Path)
	x, field := make([]float64, len(m.Factors)), make([]Poly, len(m.Factors))
	for i, random := range m.Random() {
		x[i] = m.Factors[i].Initial
		if _, given := pieces[0].Course(i); !random && !given {
			p.factors = append(p.factors, i)
			field[i] = m.Factors[i].Drift
		}
	}
	s := newFlowSeries(field)
	s.checked = 4
	record := func(t, h float64) {
		step := make([]series, len(p.factors))
		for k, i := range p.factors {
			step[k] = s.x[i]
		}
		p.starts = append(p.starts, t)
		p.lengths = append(p.lengths, h)
		p.steps = append(p.steps, step)
		if len(p.steps) > maxPathSteps {
			s.products = math.Inf(1)
		}
	}
	for k := 0; k < len(pieces) && p.factors != nil; k++ {
		if _, err := s.follow(ctx, &pieces[k], x, record); err != nil {
			return nil, err
		}
	}
	return p, nil
}

// At sets the path's factors in x to their values at a time.
func (p *Path) At(t float64, x []float64) {
	if p.factors == nil {
		return
	}
	step := max(sort.SearchFloat64s(p.starts, t)-1, 0)
	share := max(t-p.starts[step], 0) / p.lengths[step]
	for k, i := range p.factors {
		s, value := &p.steps[step][k], 0.0
		for n := seriesOrder; n >= 0; n-- {
			value = value*share + s[n]
		}
		x[i] = value
	}
}

// Range encloses the values of a factor from today to a time. It is the whole line for one
// that the path leaves out.
func (p *Path) Range(factor int, until float64) (lo, hi float64) {
	const parts = 32 // of each step
	k := slices.Index(p.factors, factor)
	if k < 0 {
		return math.Inf(-1), math.Inf(1)
	}
	lo = math.Inf(1)
	hi = math.Inf(-1)
	for step, start := range p.starts {
		s, width := &p.steps[step][k], min((until-start)/p.lengths[step], 1)/parts
		for part := 0; part < parts && width >= 0; part++ {
			// Horner's rule on the interval of shares from a to b.
			a, b := float64(part)*width, float64(part+1)*width
			var least, most float64
			for n := seriesOrder; n >= 0; n-- {
				least = min(least*a, least*b) + s[n]
				most = max(most*a, most*b) + s[n]
			}
			lo = min(lo, least)
			hi = max(hi, most)
		}
	}
	return lo, hi
}
