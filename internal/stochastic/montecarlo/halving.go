package montecarlo

import (
	"math"
	"slices"
)

// A path with halved steps knows where it is in the middle of each whole step, and the path with
// whole steps does not. Near a barrier the two would differ much, and the change from one grid to
// the next would be noisy. So the coarse path gets a middle too, from the Brownian bridge, with
// the variate that the fine path has for it. That leaves its law as it is, since the highest value
// of a bridge is the higher of those of its halves. See Giles, "Improved multilevel Monte Carlo
// convergence using the Milstein scheme", in Monte Carlo and Quasi-Monte Carlo Methods 2006.
//
// With several series it would change how they depend on each other, and is not done.

// A halvingNoise makes the draws of each whole step from those of its two halves. The k-th draw of
// a pivot comes of the k-th in either half, and so is independent of their difference.
type halvingNoise struct {
	fine   noise
	halves [][][]float64 // by pivot, the draws of the first half and then of the second
	taken  []int         // by pivot, in this step
	tilts  [][]float64   // by pivot, the first half less the second, as a standard normal variate
}

// newHalvingNoise returns that for steps with so many draws from each pivot.
func newHalvingNoise(fine noise, perStep []int) *halvingNoise {
	n := &halvingNoise{fine: fine, taken: make([]int, len(perStep)), tilts: vectors(len(perStep))}
	for _, draws := range perStep {
		n.halves = append(n.halves, vectors(2*draws))
	}
	return n
}

func (n *halvingNoise) next(dst []float64, pivot int) {
	halves, k := n.halves[pivot], n.taken[pivot]
	draws := len(halves) / 2
	if k == 0 {
		clear(n.tilts[pivot])
		for i, z := range halves {
			n.fine.next(z, pivot)
			blend(n.tilts[pivot], n.tilts[pivot], z, 1, math.Copysign(1/math.Sqrt(float64(2*draws)), float64(draws-1-i)), 0)
		}
	}
	blend(dst, halves[k], halves[draws+k], 1/math.Sqrt2, 1/math.Sqrt2, 0)
	n.taken[pivot] = (k + 1) % draws
}

// halves reports whether coarse paths get middles.
func (w *watch) halves() bool { return w != nil && len(w.series) == 1 }

// tiltOf returns the standard normal variate that moves a function, from those of the pivots.
func tiltOf(s *scheme, g *Expr) *Expr {
	var terms, squares []*Expr
	for k, c := range slices.Concat(s.centre, s.outer) {
		direction := slices.Clone(c.direction)
		for i, p := range c.proportion {
			if p != nil {
				direction[i] = Mul(p, State(i))
			}
		}
		load := Mul(along(direction)(g), Sqrt(ramp(c.variance, 0, math.Inf(1))))
		if k == 0 {
			load = Add(load, Const(1e-120)) // where no noise moves it, any variate will do
		}
		terms = append(terms, Mul(load, &Expr{op: opNormal, index: c.pivot}))
		squares = append(squares, Mul(load, load))
	}
	return ratio(Add(terms...), Sqrt(Add(squares...)))
}

// halved returns the two halves of a crossing, whose middle is z standard deviations above its mean.
func (c *crossing) halved(z float64) (first, second crossing) {
	first, second = *c, *c
	first.h /= 2
	second.h /= 2
	first.b = c.beyond(c.distance(c.a, c.b)/2 + math.Sqrt(c.h)/2*z)
	second.a = first.b
	return first, second
}

// staysBelowByHalves is [crossing.staysBelow], given the variate of the middle.
func (c *crossing) staysBelowByHalves(level, z float64) float64 {
	if c.isRemote(level, 36) {
		return 1
	}
	first, second := c.halved(z)
	if first.b >= level {
		return 0
	}
	return first.staysBelow(level) * second.staysBelow(level)
}

// highestByHalves is [crossing.highest], given the variates of the middle and of the two halves.
func (c *crossing) highestByHalves(record, z, early, late float64) float64 {
	if c.isRemote(record, 36) {
		return record
	}
	first, second := c.halved(z)
	return second.highest(first.highest(max(record, first.b), early), late)
}
