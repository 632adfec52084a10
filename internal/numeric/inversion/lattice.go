package inversion

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/numeric/cplx"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// On a lattice the transform is periodic, and its Fourier coefficients along the line
// Re z = c are the masses times exp(cy). A discrete Fourier transform gives those
// with an absolute error, so a mass keeps its digits if c makes it one of the larger
// ones. Chernoff's bound M(c) exp(-cy) says which line that is, which masses may be left
// out, and how long the transform must be for its aliasing to be negligible.

// A lattice is the list of the points whose masses may be more than underflow.
type lattice struct {
	sites     []site       // ascending
	sequences [2]*sequence // down and up
	tables    map[tableKey]*table
}

// A site is a point of a lattice.
type site struct {
	y     float64
	bound float64 // the logarithm of a bound on its mass
	line  *line   // which gives that bound
}

type tableKey struct {
	*line
	Level
}

// A table holds the masses of consecutive sites.
type table struct {
	first  int
	masses []estimate
}

var (
	errWideLattice = fmt.Errorf("the law spreads over more points than the limit of %d", limit.LatticePoints)
	errAtPoint     = errors.New("the payoff has no value at a point that the variable may take")
)

// newLattice lists the sites from the mean outward. It returns nil if there are too many.
func (l *Law) newLattice() *lattice {
	s := l.support
	center := newLine(0, l.transform.Log(0), l.step, nil)
	middle := math.Round((l.mean - s.Point) / s.Spacing)
	g := &lattice{tables: map[tableKey]*table{}}
	var halves [2][]site
	for i, side := range [...]float64{-1, 1} {
		d := &sequence{lines: []*line{center}, step: 3 * side * l.step, end: side * math.Inf(1)}
		g.sequences[i] = d
		best := 0
		for n := middle + min(side, 0); ; n += side {
			y := s.Point + n*s.Spacing
			if !s.holds(y) {
				break
			}
			best = l.best(d, best, y, underflow)
			bound := d.lines[best].height(y)
			if bound <= underflow {
				break
			}
			if len(halves[0])+len(halves[1]) == limit.LatticePoints {
				return nil
			}
			halves[i] = append(halves[i], site{y, bound, d.lines[best]})
		}
	}
	slices.Reverse(halves[0])
	g.sites = slices.Concat(halves[0], halves[1])
	return g
}

// holds reports whether a point of the lattice is in the range.
func (s Support) holds(y float64) bool {
	return s.Lower-s.Spacing/1024 <= y && y <= s.Upper+s.Spacing/1024
}

// window returns the first and the last site whose masses matter on a line. Since that
// tilts the law, so may points beyond the sites: width counts all from the first to the
// last. The tilted mass of the others is at most outside.
func (l *Law) window(r *line, level Level) (first, last, width int, outside float64) {
	g := l.lattice
	tilted := func(bound, y float64) float64 { return math.Exp(l.weigh(bound-r.height(y), y)) }
	negligible := level.Tolerance() / 1024 * cmp.Or(l.factor, 1)
	first = len(g.sites)
	for i, s := range g.sites {
		if mass := tilted(s.bound, s.y); mass > negligible {
			first, last = min(first, i), i
		} else {
			outside += mass
		}
	}
	width = last - first + 1
	for i, d := range g.sequences {
		best, step := 0, float64(2*i-1)*l.support.Spacing
		for y := g.sites[i*(len(g.sites)-1)].y + step; l.support.holds(y) && width <= limit.LatticePoints; y += step {
			best = l.best(d, best, y, r.height(y)+underflow)
			mass := tilted(d.lines[best].height(y), y)
			if mass <= negligible {
				// The bounds fall at least geometrically from here.
				outside += mass / -math.Expm1(-math.Abs((d.lines[best].c-r.c)*step))
				break
			}
			width++
		}
	}
	return first, last, width, outside
}

// table returns the masses that a line gives: none, if they cost too much or cannot be had.
func (l *Law) table(r *line, level Level) *table {
	g := l.lattice
	if t := g.tables[tableKey{r, level}]; t != nil {
		return t
	}
	first, last, width, outside := l.window(r, level)
	t := &table{first: first}
	g.tables[tableKey{r, level}] = t
	n := 2 << bits.Len(uint(max(width-1, 0))/2)
	if first > last || width > limit.LatticePoints || float64(n/2)*l.seconds > tableSeconds {
		return t
	}

	// The nodes are shifted by half a step. That avoids the middle of the period, where
	// the transform is real and may be zero. The second half mirrors the first.
	start, noise := g.sites[first].y, 0.0
	values := make([]complex128, n)
	for j := range n / 2 {
		u := -math.Pi * float64(2*j+1) / (float64(n) * l.support.Spacing)
		value, err := l.transform.At(complex(r.c, u), level.Tolerance()).over(complex(r.log, u*start))
		values[j] = value
		noise += 2 * (err + ball.Unit*float64(bits.Len(uint(n)))*cplx.Norm(value)) / float64(n)
	}
	if !ball.Finite(noise) {
		return t
	}
	for i, sum := range fourier.NewCmplxFFT(n).Sequence(values, values)[:last-first+1] {
		tilted := 2 * real(sum*cmplx.Rect(1, math.Pi*float64(i)/float64(n)))
		y := g.sites[first+i].y
		size := math.Exp(r.height(y))
		mass := size * tilted / float64(n)
		t.masses = append(t.masses, estimate{mass, size*(noise+outside) + 2*ball.Unit*math.Abs(mass)*(math.Abs(r.log)+math.Abs(r.c*y))})
	}
	return t
}
