package montecarlo

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A path is a function of independent normal variates, its draws: one or two a step
// for each pivot. Any rotation of independent normal coordinates gives such draws, and
// Sobol points do best if a few coordinates decide the payoff.
//
// A Brownian bridge is such a rotation. Its first coordinate z is the increment over
// the whole time, in standard deviations. With a new coordinate w, and the share p of
// the time in the first part,
//
//	√p·z + √(1-p)·w   and   √(1-p)·z - √p·w
//
// are the increments over two parts, and so on down to the draws. An increment is kept
// in the slot of its first draw, so each split turns two slots in place. Halving all
// steps is one more round of splits, which ties the paths of two grids together.

// A layout says where the draws of a path are on level 0, the coarsest grid. Those of
// deferred columns come first. They are one a leg on every level.
type layout struct {
	motions      []motion // by pivot
	fixed, draws int      // the slots of deferred columns, and all slots
}

// A motion is the run of slots of one pivot.
type motion struct {
	first    int
	perStep  int
	deferred bool
}

// newLayout returns the layout with room for the draws of each part.
func newLayout(parts []*part, g *grid) layout {
	l := layout{motions: make([]motion, len(parts[0].perStep))}
	legs := len(slices.DeleteFunc(slices.Clone(g.legs), func(leg []span) bool { return len(leg) == 0 }))
	for _, p := range parts {
		for _, pivot := range p.scheme.release.pivots {
			if !l.motions[pivot].deferred {
				l.motions[pivot] = motion{first: l.fixed, deferred: true}
				l.fixed += legs
			}
		}
		for pivot, draws := range p.perStep {
			l.motions[pivot].perStep = max(l.motions[pivot].perStep, draws)
		}
	}
	l.draws = l.fixed
	for pivot, m := range l.motions {
		if !m.deferred {
			l.motions[pivot].first = l.draws
			l.draws += m.perStep * g.steps
		}
	}
	return l
}

// slot returns where a slot is when the steps have been halved so many times.
func (l layout) slot(slot, halvings int) int {
	if slot < l.fixed {
		return slot
	}
	return l.fixed + (slot-l.fixed)<<halvings
}

// A coordinate is the increment over an interval, or else splits one.
type coordinate struct {
	slot   int
	parent int     // the slot of the interval that it splits, or -1
	share  float64 // of the time in the first part
	depth  int
}

// A bridge lists coordinates, the coarse ones first.
type bridge []coordinate

// newBridge returns the bridge of some motions on a grid. If byLeg, it starts from the
// increments between dates, and otherwise from that over the whole time.
func newBridge(motions []motion, g *grid, byLeg bool) (b bridge) {
	for _, m := range motions {
		times, starts := []float64{0}, []int{0}
		for k, leg := range g.legs {
			for _, s := range leg {
				for range s.count * m.perStep {
					times = append(times, times[len(times)-1]+s.h)
				}
			}
			if m.deferred && len(leg) > 0 {
				times = append(times, g.dates[k])
			}
			if end := len(times) - 1; (byLeg || k == len(g.legs)-1) && end > starts[len(starts)-1] {
				starts = append(starts, end)
			}
		}
		var split func(from, to, depth int)
		split = func(from, to, depth int) {
			if middle := (from + to) / 2; middle > from {
				share := (times[middle] - times[from]) / (times[to] - times[from])
				b = append(b, coordinate{m.first + middle, m.first + from, share, depth})
				split(from, middle, depth+1)
				split(middle, to, depth+1)
			}
		}
		for k, to := range starts[1:] {
			b = append(b, coordinate{slot: m.first + starts[k], parent: -1})
			split(starts[k], to, 1)
		}
	}
	slices.SortStableFunc(b, func(x, y coordinate) int { return cmp.Compare(x.depth, y.depth) })
	return b
}

// halved returns the bridge on the grid with each step cut in two.
func (b bridge) halved(l layout) bridge {
	var coarse, fine bridge
	for _, c := range b {
		slot := l.slot(c.slot, 1)
		coarse = append(coarse, coordinate{slot: slot, parent: l.slot(c.parent, 1), share: c.share})
		if slot >= l.fixed {
			fine = append(fine, coordinate{slot: slot + 1, parent: slot, share: 0.5})
		}
	}
	return append(coarse, fine...)
}

// build turns the coordinates, each of which is in its slot of z, into the draws.
// It overwrites spare.
func (b bridge) build(z [][]float64, spare []float64) {
	for _, c := range b {
		if c.parent < 0 {
			continue
		}
		first, second := math.Sqrt(c.share), math.Sqrt(1-c.share)
		copy(spare, z[c.parent])
		blend(z[c.parent], spare, z[c.slot], first, second, 0)
		blend(z[c.slot], spare, z[c.slot], second, -first, 0)
	}
}

// A rotation turns the leading coordinates of a bridge, so that the first few point
// in given directions. It is a product of Householder reflections, each kept as its
// unit normal, and so leaves the other coordinates much as they were.
type rotation [][]float64

// newRotation returns the rotation that takes axis k to directions[k] or its opposite.
// The directions are orthonormal.
func newRotation(directions [][]float64) (r rotation) {
	for k, direction := range directions {
		normal := slices.Clone(direction)
		for _, earlier := range r {
			floats.AddScaled(normal, -2*floats.Dot(earlier, normal), earlier)
		}
		if normal[k] < -0.5 {
			normal[k]--
		} else {
			normal[k]++
		}
		floats.Scale(1/floats.Norm(normal, 2), normal)
		r = append(r, normal)
	}
	return r
}

// apply rotates the coordinates of a bridge, which are in their slots of z. It
// overwrites spare.
func (r rotation) apply(b bridge, z [][]float64, spare []float64) {
	for _, normal := range slices.Backward(r) {
		clear(spare)
		for k, u := range normal {
			blend(spare, spare, z[b[k].slot], 1, u, 0)
		}
		for k, u := range normal {
			blend(z[b[k].slot], z[b[k].slot], spare, 1, -2*u, 0)
		}
	}
}

// firstAxis returns the draws of the point whose first coordinate is 1, and the others 0.
func (r rotation) firstAxis(b bridge) []float64 {
	draws, z := make([]float64, len(b)), make([][]float64, len(b))
	for slot := range z {
		z[slot] = draws[slot : slot+1]
	}
	if len(b) > 0 {
		draws[b[0].slot] = 1
	}
	spare := make([]float64, 1)
	r.apply(b, z, spare)
	b.build(z, spare)
	return draws
}

// A lineNoise gives the draws z + t·axis, for a t on each path. A coarser grid, or a
// scheme with fewer draws in a step, takes several at a time and adds them up.
type lineNoise struct {
	z      [][]float64
	axis   []float64
	t      []float64
	slot   []int // by pivot, the next to be taken
	stride []int // by pivot
}

func (l *lineNoise) next(dst []float64, pivot int) {
	from, to := l.slot[pivot], l.slot[pivot]+l.stride[pivot]
	l.slot[pivot] = to
	scale := 1 / math.Sqrt(float64(to-from))
	blend(dst, l.z[from], l.t, scale, scale*floats.Sum(l.axis[from:to]), 0)
	for _, z := range l.z[from+1 : to] {
		blend(dst, dst, z, 1, scale, 0)
	}
}
