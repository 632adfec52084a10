package shape

import (
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// A difference is the function a - b, or a if b is nil, with its form.
type difference struct {
	a, b *Node
	form
	// If the form has one root by a formula, rising has its sign to the right of that.
	root, rising float64
}

// difference returns a - b, whose form is f. An affine function and a sum of two
// exponentials have a formula for their root.
func (s *Shape) difference(a, b *Node, f form) difference {
	d := difference{a: a, b: b, form: f}
	if c0, c1, ok := f.affine(); ok {
		d.root = s.Mean - c0/c1
		d.rising = c1
	} else if t := f.Terms; len(t) == 2 && t[0].Power == 0 && t[1].Power == 0 {
		gap := t[1].Rate - t[0].Rate
		d.root = s.Mean + math.Log(-t[0].Coef/t[1].Coef)/gap
		d.rising = math.Copysign(1, gap) * t[1].Coef
	}
	return d
}

func (d *difference) at(x float64) (value, slope float64) {
	value, slope = d.a.At(x)
	if d.b != nil {
		v, dv := d.b.At(x)
		value, slope = value-v, slope-dv
	}
	return value, slope
}

// sign returns a number with the sign of d on an interval free of its roots.
func (s *Shape) sign(d *difference, lo, hi float64) float64 {
	if d.rising != 0 && ball.Finite(d.root) {
		if d.root-lo < hi-d.root {
			return d.rising
		}
		return -d.rising
	}
	if c, ok := d.constant(); ok {
		return c
	}
	if t, ok := d.exponential(); ok {
		return t.Coef
	}
	// Look near the mean, where nothing overflows, but well inside.
	margin := func(end float64) float64 {
		if !ball.Finite(end) {
			return 0
		}
		return min(s.SD+1e-6*math.Abs(end), 0.4*(hi-lo))
	}
	x := min(max(s.Mean, lo+margin(lo)), hi-margin(hi))
	v, _ := d.at(x)
	if v == 0 || math.IsNaN(v) {
		for _, x := range s.sample(lo, hi) {
			if w, _ := d.at(x); w != 0 && !math.IsNaN(w) {
				return w
			}
		}
		return 0
	}
	return v
}

// findRoots returns the zeros of d inside (lo, hi), in order. Without a formula
// they are bracketed on a grid that also holds the extrema between its points,
// so that close pairs and double roots are seen.
func (s *Shape) findRoots(d *difference, lo, hi float64) []float64 {
	s.roots = s.roots[:0]
	keep := func(x float64) {
		if x > lo+s.Slack(x) && x < hi-s.Slack(x) {
			s.roots = append(s.roots, x)
			lo = x
		}
	}
	if d.rising != 0 {
		keep(d.root)
		return s.roots
	}
	if _, ok := d.exponential(); ok || !d.General && len(d.Terms) == 0 {
		return nil
	}

	value := func(x float64) float64 { v, _ := d.at(x); return v }
	slope := func(x float64) float64 { _, dv := d.at(x); return dv }
	var left, leftValue float64 // the last point with a sign
	visit := func(x, v float64) {
		if opposite(leftValue, v) {
			keep(bisect(value, left, x))
		}
		if v != 0 && !math.IsNaN(v) {
			left, leftValue = x, v
		}
	}
	var last, lastSlope float64 // the last point with a slope
	for _, x := range s.sample(lo, hi) {
		v, dv := d.at(x)
		if opposite(lastSlope, dv) {
			turn := bisect(slope, last, x)
			if w := value(turn); math.Abs(w) <= 1e-24*math.Abs(v) && ball.Finite(v) {
				keep(turn)
				leftValue = 0
			} else if turn > left {
				visit(turn, w)
			}
		}
		visit(x, v)
		if dv != 0 {
			last, lastSlope = x, dv
		}
	}
	return s.roots
}

func opposite(a, b float64) bool { return a < 0 && b > 0 || a > 0 && b < 0 }

// bisect returns the point where f changes sign between lo and hi.
func bisect(f func(float64) float64, lo, hi float64) float64 {
	first := f(lo)
	for range 200 {
		mid := lo + (hi-lo)/2
		if lo < 0 && hi > 0 {
			mid = 0
		}
		v := f(mid)
		if v == 0 || mid == lo || mid == hi {
			return mid
		}
		if opposite(first, v) {
			hi = mid
		} else {
			lo = mid
		}
	}
	return lo
}

// sample returns points inside (lo, hi), dense near the mean and the ends.
func (s *Shape) sample(lo, hi float64) []float64 {
	s.grid = s.grid[:0]
	add := func(x float64) {
		if lo < x && x < hi {
			s.grid = append(s.grid, x)
		}
	}
	add(s.Mean)
	for y := 0.125; y < 1e30; y += max(0.125, y/16, min(y*y/512, 3*y)) {
		add(s.Mean - y*s.SD)
		add(s.Mean + y*s.SD)
	}
	for gap := min(4*s.SD, (hi-lo)/2); gap > 1e-14*s.SD; gap /= 4 {
		add(lo + gap)
		add(hi - gap)
	}
	add(lo + (hi-lo)/2)
	slices.Sort(s.grid)
	return s.grid
}
