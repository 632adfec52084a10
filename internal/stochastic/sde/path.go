package sde

import (
	"context"
	"math"
	"slices"
	"sort"
)

// Random reports for each factor whether it has noise or jumps, or is moved by a factor
// that has. The others are functions of time.
func (m *Model) Random() []bool {
	random := make([]bool, len(m.Factors))
	for i := range random {
		random[i] = m.Covariation[i][i] != nil || slices.ContainsFunc(m.Jumps, func(j Jump) bool { return j.Sizes[i] != nil })
	}
	isRandom := func(t Term) bool { return slices.ContainsFunc(t.Factors, func(i int) bool { return random[i] }) }
	for changed := true; changed; {
		changed = false
		for i, f := range m.Factors {
			if !random[i] && slices.ContainsFunc(f.Drift, isRandom) {
				random[i] = true
				changed = true
			}
		}
	}
	return random
}

// A Path is the course of the factors that are not random, right to a few roundings for
// each e-folding or oscillation. It is read-only.
//
// The drifts are polynomials, so each Taylor coefficient of the solution follows from the
// earlier ones by multiplying series. The path is a chain of such series.
type Path struct {
	factors []int
	starts  []float64 // of the pieces
	pieces  [][]series
}

type series [pathOrder + 1]float64

const (
	pathOrder     = 20
	maxPathPieces = 100_000
)

// Path returns the path from today to a finite time. If a factor changes too quickly to
// be followed, the error is an [Unsuited].
func (m *Model) Path(ctx context.Context, until float64) (*Path, error) {
	p := new(Path)
	x := make([]float64, len(m.Factors))
	for i, random := range m.Random() {
		x[i] = m.Factors[i].Initial
		if !random {
			p.factors = append(p.factors, i)
		}
	}
	for t := 0.0; len(p.pieces) < maxPathPieces && ctx.Err() == nil; {
		piece := p.expand(m, x)
		p.starts = append(p.starts, t)
		p.pieces = append(p.pieces, piece)
		step := reach(piece)
		if t+step >= until {
			return p, nil
		}
		if !(t+step > t) {
			break
		}
		t += step
		p.At(t, x)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return nil, Unsuited("a function of time changes too quickly")
}

// expand returns the series of the path's factors about a state.
func (p *Path) expand(m *Model, x []float64) []series {
	field := make([]Poly, len(x))
	for _, i := range p.factors {
		field[i] = m.Factors[i].Drift
	}
	all := newFlowSeries(field)
	all.expand(x, 1)
	piece := make([]series, len(p.factors))
	for k, i := range p.factors {
		piece[k] = all.x[i]
	}
	return piece
}

// reach returns the step at which the last terms of each series are below the rounding
// error of one of its earlier terms. Several are tested, since a series may have gaps.
func reach(piece []series) float64 {
	step := math.Inf(1)
	for _, s := range piece {
		for n := pathOrder - 3; n <= pathOrder; n++ {
			if math.Abs(s[n]) < 1e-300 {
				continue
			}
			longest := 0.0
			for k := range pathOrder - 3 {
				longest = max(longest, math.Pow(0x1p-53*math.Abs(s[k]/s[n]), 1/float64(n-k)))
			}
			step = min(step, longest)
		}
	}
	return step
}

// At sets the factors of x that are not random to their values at a time on the path.
func (p *Path) At(t float64, x []float64) {
	piece := max(sort.SearchFloat64s(p.starts, t)-1, 0)
	t -= p.starts[piece]
	for k, i := range p.factors {
		s, value := &p.pieces[piece][k], 0.0
		for n := pathOrder; n >= 0; n-- {
			value = value*t + s[n]
		}
		x[i] = value
	}
}

// Range encloses the values of a factor that is not random, from today to a time on the path.
func (p *Path) Range(factor int, until float64) (lo, hi float64) {
	const parts = 32 // of each piece
	k := slices.Index(p.factors, factor)
	lo = math.Inf(1)
	hi = math.Inf(-1)
	for piece, start := range p.starts {
		end := until
		if piece+1 < len(p.starts) {
			end = min(end, p.starts[piece+1])
		}
		s, step := &p.pieces[piece][k], (end-start)/parts
		for part := 0; part < parts && step >= 0; part++ {
			// Horner's rule on the interval of times from a to b.
			a, b := float64(part)*step, float64(part+1)*step
			var least, most float64
			for n := pathOrder; n >= 0; n-- {
				least = min(least*a, least*b) + s[n]
				most = max(most*a, most*b) + s[n]
			}
			lo = min(lo, least)
			hi = max(hi, most)
		}
	}
	return lo, hi
}
