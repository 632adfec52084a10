package inversion

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// On a lattice the transform is periodic, and its Fourier coefficients along the line
// Re z = c are the masses times exp(cy). A discrete Fourier transform gives those
// with an absolute error, so a mass keeps its digits if c makes it one of the larger
// ones. Chernoff's bound M(c) exp(-cy) says which line that is, which masses may be left
// out, and how long the transform must be for its aliasing to be negligible.

// A lattice is the list of the points whose masses may be more than underflow.
type lattice struct {
	sites  []site // ascending
	tables map[tableKey]*table
}

// A site is a point of a lattice.
type site struct {
	y     float64
	bound float64 // the logarithm of a bound on its mass
	rung  *rung   // which gives that bound
}

type tableKey struct {
	*rung
	Level
}

// A table holds the masses of consecutive sites.
type table struct {
	first  int
	masses []estimate
}

var (
	errWideLattice = fmt.Errorf("the law spreads over more points than the limit of %d", limit.LatticePoints)
	errLatticeCost = errors.New("the transform could not be had on a whole period")
	errAtPoint     = errors.New("the payoff has no value at a point that the variable may take")
)

// newLattice lists the sites from the mean outward. It returns nil if there are too many.
func (l *Law) newLattice() *lattice {
	s := l.support
	center := newRung(0, l.transform.Log(0), l.step, nil)
	middle := math.Round((l.mean - s.Point) / s.Spacing)
	var halves [2][]site
	for i, side := range [...]float64{-1, 1} {
		d := &ladder{rungs: []*rung{center}, step: 3 * side * l.step, end: side * math.Inf(1)}
		best := 0
		for n := middle + min(side, 0); ; n += side {
			y := s.Point + n*s.Spacing
			if y < s.Lower-s.Spacing/1024 || y > s.Upper+s.Spacing/1024 {
				break
			}
			best = l.best(d, best, y)
			bound := d.rungs[best].height(y)
			if bound <= underflow {
				break
			}
			if len(halves[0])+len(halves[1]) == limit.LatticePoints {
				return nil
			}
			halves[i] = append(halves[i], site{y, bound, d.rungs[best]})
		}
	}
	g := &lattice{tables: map[tableKey]*table{}}
	for i := range halves[0] {
		g.sites = append(g.sites, halves[0][len(halves[0])-1-i])
	}
	g.sites = append(g.sites, halves[1]...)
	return g
}

// table returns the masses that a rung gives, or nil if they cost too much.
func (l *Law) table(r *rung, level Level) *table {
	g := l.lattice
	if t, ok := g.tables[tableKey{r, level}]; ok {
		return t
	}
	first, last, outside := len(g.sites), 0, 0.0
	for i, s := range g.sites {
		tilted := math.Exp(l.weigh(s.bound-r.height(s.y), s.y))
		if tilted > level.Tolerance()/1024*cmp.Or(l.factor, 1) {
			first, last = min(first, i), i
		} else {
			outside += tilted
		}
	}
	n := 2 << bits.Len(uint(max(last-first, 0))/2)
	if first > last || float64(n/2) > 4*l.evaluations {
		g.tables[tableKey{r, level}] = nil
		return nil
	}

	// The nodes are shifted by half a step. That avoids the middle of the period, where
	// the transform is real and may be zero. The second half mirrors the first.
	start, noise := g.sites[first].y, 0.0
	values := make([]complex128, n)
	for j := range n / 2 {
		u := -math.Pi * float64(2*j+1) / (float64(n) * l.support.Spacing)
		value, err := l.transform.At(complex(r.c, u), level.Tolerance()).over(complex(r.log, u*start))
		values[j] = value
		noise += 2 * (err + epsilon*float64(bits.Len(uint(n)))*norm(value)) / float64(n)
	}
	if !ball.Finite(noise) {
		g.tables[tableKey{r, level}] = nil
		return nil
	}
	t := &table{first: first}
	for i, sum := range fourier.NewCmplxFFT(n).Sequence(values, values)[:last-first+1] {
		tilted := 2 * real(sum*cmplx.Rect(1, math.Pi*float64(i)/float64(n)))
		y := g.sites[first+i].y
		size := math.Exp(r.height(y))
		mass := size * tilted / float64(n)
		t.masses = append(t.masses, estimate{mass, size*(noise+outside) + 2*epsilon*math.Abs(mass)*(math.Abs(r.log)+math.Abs(r.c*y))})
	}
	g.tables[tableKey{r, level}] = t
	return t
}

// latticeMean returns the mean of a payoff as a sum over the sites. Masses start as
// bounds, and the rung with the most error is tabulated until the sum is accurate. If
// analysed is set, the law's pieces are those of the payoff.
func (l *Law) latticeMean(f Payoff, analysed bool, level Level) (Result, error) {
	var out Result
	if analysed {
		var err error
		out.Finite, err = l.growth(level)
		if err != nil {
			return out, err
		}
	}
	if l.lattice == nil {
		l.lattice = l.newLattice()
	}
	if l.lattice == nil {
		return out, errWideLattice
	}
	sites := l.lattice.sites
	values := make([]float64, len(sites))
	masses := make([]estimate, len(sites))
	for i, s := range sites {
		y := min(max(s.y, l.support.Lower), l.support.Upper)
		values[i], _ = f.node.Near(y, 4*l.slack(f, math.Abs(y)+math.Abs(l.support.Point)))
		masses[i].err = math.Exp(l.weigh(s.bound, s.y))
	}
	if err := l.checkValues(values, masses, level); err != nil {
		return out, err
	}

	done := map[*rung]bool{}
	for {
		var sum estimate
		var abs, worst, group float64
		var next *rung
		for i, s := range sites {
			sum.add(values[i], masses[i])
			abs += math.Abs(values[i] * masses[i].value)
			if i > 0 && s.rung != sites[i-1].rung {
				group = 0
			}
			group += math.Abs(values[i]) * masses[i].err
			if group > worst && !done[s.rung] {
				worst, next = group, s.rung
			}
		}
		if worst <= 16*level.Tolerance()*abs {
			out.Value = sum.value
			out.Error = sum.err + 8*epsilon*abs + l.floor
			out.Scale = abs
			break
		}
		done[next] = true
		t := l.table(next, level)
		if t == nil {
			return out, errLatticeCost
		}
		for i, m := range t.masses {
			if m.err < masses[t.first+i].err {
				masses[t.first+i] = m
			}
		}
	}
	if !ball.Finite(out.Value + out.Error) {
		return out, errNoValue
	}
	return out, nil
}

// checkValues deals with the sites at which a payoff has no finite value. Those far out
// are overflow, and count as zero if the sum has died away before them.
func (l *Law) checkValues(values []float64, masses []estimate, level Level) error {
	sites := l.lattice.sites
	largest := 0.0
	for i, v := range values {
		if ball.Finite(v) {
			largest = max(largest, math.Abs(v)*masses[i].err)
		}
	}
	faded := func(i int) bool { return math.Abs(values[i])*masses[i].err <= 1e-30*largest }
	first, last := 0, len(values)-1
	for first < last && !ball.Finite(values[first]) && masses[first].err < 1e-100 {
		values[first] = 0
		first++
	}
	for first < last && !ball.Finite(values[last]) && masses[last].err < 1e-100 {
		values[last] = 0
		last--
	}
	for i := first; i <= last; i++ {
		if ball.Finite(values[i]) {
			continue
		}
		overflow := i > 0 && math.Abs(values[i-1]) > 1e100 || i < last && math.Abs(values[i+1]) > 1e100
		if t := l.table(sites[i].rung, level); t != nil && math.IsInf(values[i], 0) && !overflow {
			if j := i - t.first; j >= 0 && j < len(t.masses) && math.Abs(t.masses[j].value) > 2*t.masses[j].err {
				return ErrPole
			}
		}
		return errAtPoint
	}
	for _, i := range [...]int{first, last} {
		if i >= 0 && masses[i].err < 1e-100 && math.Abs(values[i]) > 1e30 && !faded(i) {
			return errDiverges
		}
	}
	return nil
}
