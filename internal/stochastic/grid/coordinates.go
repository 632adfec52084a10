package grid

import (
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// findEdges finds where a factor is stopped. Such a value is a declared end at which
// the variance vanishes, a root at which the variance would turn negative, or zero if
// nothing can carry the factor across.
func (s *system) findEdges(i int) {
	f := &s.factors[i]
	variance := s.covariation[i][i]
	if s.isGeneral(i) {
		s.measureEdges(i)
		return
	}
	for side, end := range f.declared {
		if ball.Finite(end) && len(variance.with(i, end-f.offset)) == 0 {
			f.edges[side] = end - f.offset
		}
	}
	if f.initial > 0 && s.staysPositive(i) {
		f.edges[0] = max(f.edges[0], 0)
	}
	x := s.initial()
	slope := variance.derivative(i)
	for _, root := range simpleRoots(variance, i, x) {
		if len(variance.with(i, root)) > 0 {
			continue // the root moves with other factors
		}
		x[i] = root
		side := 0
		if slope.at(x) < 0 {
			side = 1
		}
		inward := outward[side] * (f.edges[side] - root)
		if outward[side]*(root-f.initial) >= 0 && inward > 1e-12*math.Abs(root) {
			f.edges[side] = root
		}
	}
}

func (s *system) initial() []float64 {
	x := make([]float64, len(s.factors))
	for i, f := range s.factors {
		x[i] = f.initial
	}
	s.complete(x)
	return x
}

// simpleRoots returns the values of a factor at which a polynomial of degree at most two
// in it changes sign, while the other factors are as in x.
func simpleRoots(p polynomial, factor int, x []float64) []float64 {
	x = slices.Clone(x)
	x[factor] = 0
	first := p.derivative(factor)
	second := first.derivative(factor)
	a, b, c := second.at(x)/2, first.at(x), p.at(x)
	discriminant := b*b - 4*a*c
	if second.reads(factor) || discriminant <= 1e-12*b*b {
		return nil
	}
	q := -(b + math.Copysign(math.Sqrt(discriminant), b)) / 2
	if a == 0 {
		return []float64{c / q}
	}
	return []float64{c / q, q / a}
}

// staysPositive reports whether a positive factor has noise and jumps in proportion to
// itself, and a drift that does not take it below zero.
func (s *system) staysPositive(i int) bool {
	for _, t := range s.factors[i].drift.with(i, 0) {
		for f, power := range t.powers {
			if power%2 != 0 && s.factors[f].declared[0] < s.factors[f].offset {
				return false
			}
		}
		if t.coef < 0 {
			return false
		}
	}
	for _, j := range s.jumps {
		if !proportional(j.sizes[i], i) {
			return false
		}
	}
	return s.covariation[i][i].divisible(i, 2) && s.lowestAfterJump(i) >= 0
}

// proportional reports whether a size is a factor times something that does not read it.
func proportional(size sde.Size, factor int) bool {
	for _, t := range size {
		k := slices.Index(t.Factors, factor)
		if k < 0 || slices.Contains(t.Factors[k+1:], factor) {
			return false
		}
	}
	return true
}

// lowestAfterJump returns about the least value that a jump from today's state gives a factor.
func (s *system) lowestAfterJump(i int) float64 {
	lowest := s.factors[i].initial
	if !s.jumpsMove(i) {
		return lowest
	}
	states := s.probes()
	for _, p := range []float64{1e-12, 1 - 1e-12} {
		z := make([]float64, len(s.marks))
		for k, law := range s.marks {
			z[k] = law.Quantile(p)
		}
		for _, j := range s.jumps {
			for _, x := range states {
				lowest = min(lowest, x[i]+j.sizes[i].At(x, z))
			}
		}
	}
	return lowest
}

// suitsLogarithm reports whether a factor is like a lognormal one, and never reaches zero.
func (s *system) suitsLogarithm(i int) bool {
	f := &s.factors[i]
	switch {
	case f.edges[0] != 0 || ball.Finite(f.edges[1]):
		return false
	case s.isGeneral(i):
		if !s.diffuses(i) || !s.approach(i, 0, 0).callsForLogarithm() {
			return false
		}
	case !s.covariation[i][i].divisible(i, 2), !s.diffuses(i) && !(f.drift.divisible(i, 1) && s.staysPositive(i)):
		return false
	}
	return s.lowestAfterJump(i) > 1e-15*f.initial
}

// takeLogarithm applies Itô's formula to the logarithm of a factor.
func (s *system) takeLogarithm(i int) {
	f := &s.factors[i]
	f.logarithmic = true
	f.edges = wholeLine
	f.drift = f.drift.times(i, -1).plus(-0.5, s.covariation[i][i].times(i, -2))
	for j := range s.factors {
		s.covariation[i][j] = s.covariation[i][j].times(i, -1)
		s.covariation[j][i] = s.covariation[j][i].times(i, -1)
	}
}

// strongCorrelation is the square of the correlation above which a shear pays. It is no
// round number, so that the points of a stencil are unlikely to lie on both sides.
const strongCorrelation = 0.7071

// decorrelate subtracts from a coordinate a multiple of another, where that removes a
// strong correlation at all states. The law then fills the grid, rather than a thin band
// along its diagonal, and at a correlation of ±1 the coordinate loses its noise.
func (s *system) decorrelate() {
	x := s.initial()
	isParent := s.only()
	for _, i := range slices.Backward(s.random) {
		if isParent[i] || s.factors[i].edges != wholeLine || s.jumpsMove(i) {
			continue
		}
		for _, k := range s.random {
			if k == i || s.factors[k].parent >= 0 || s.jumpsMove(k) {
				continue
			}
			a := s.covariation
			cross := a[i][k].at(x)
			if cross*cross <= strongCorrelation*a[i][i].at(x)*a[k][k].at(x) {
				continue
			}
			if by := cross / a[k][k].at(x); len(a[i][k].plus(-by, a[k][k])) == 0 {
				s.shear(i, k, by)
				isParent[k] = true
				break
			}
		}
	}
}

// shear subtracts a multiple of its parent's coordinate from that of a factor.
func (s *system) shear(i, parent int, by float64) {
	f := &s.factors[i]
	f.parent = parent
	f.shear = by
	f.drift = f.drift.plus(-by, s.factors[parent].drift)
	a := s.covariation
	for j := range a {
		a[i][j] = a[i][j].plus(-by, a[parent][j])
	}
	for j := range a {
		a[j][i] = a[j][i].plus(-by, a[j][parent])
	}
}
