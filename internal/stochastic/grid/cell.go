package grid

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// addBox integrates over a box in which some switches turn. Where several do, their kinks
// may cross, so it is first divided, to a depth.
func (p *projection) addBox(lower, upper point, turning piece, depth int) {
	if depth == 0 || bits.OnesCount64(uint64(turning)) < 2 {
		if turning != 0 && len(p.axes) > 1 {
			p.crossLast(lower, upper, bits.TrailingZeros64(uint64(turning)))
		}
		p.integrate(lower, upper, 0, 1, turning != 0)
		return
	}
	middle := lower
	for _, k := range p.axes {
		middle[k] = (lower[k] + upper[k]) / 2
	}
	for part := range 1 << len(p.axes) {
		slices.Sort(p.axes)
		from, to := cornerOf(lower, middle, p.axes, part), cornerOf(middle, upper, p.axes, part)
		first := p.locate(from)
		turning = 0
		for c := 1; c < 1<<len(p.axes); c++ {
			turning |= p.locate(cornerOf(from, to, p.axes, c)) ^ first
		}
		p.addBox(from, to, turning, depth-1)
	}
}

// crossLast makes that axis the innermost along which the gap of a switch changes most.
// Along a tangent of the kink, the inner integral would have a singularity like a root.
func (p *projection) crossLast(lower, upper point, which int) {
	var changes point
	for c := range 1 << len(p.axes) {
		p.locate(cornerOf(lower, upper, p.axes, c))
		for i, k := range p.axes {
			changes[k] += outward[c>>i&1] * p.gap(which)
		}
	}
	slices.SortFunc(p.axes, func(k, l int) int { return cmp.Compare(math.Abs(changes[k]), math.Abs(changes[l])) })
}

// cornerOf returns the corner of a box that is upper along the axes whose bit is set.
func cornerOf(lower, upper point, axes []int, which int) point {
	for i, k := range axes {
		if which>>i&1 == 1 {
			lower[k] = upper[k]
		}
	}
	return lower
}

// integrate adds the integral over a box along its axes from the i-th on. The inner
// integral is smooth but where a kink crosses an edge of the box, so the range is cut there.
func (p *projection) integrate(lower, upper point, i int, weight float64, kinked bool) {
	if len(p.axes) == 0 {
		p.locate(lower)
		p.deposit(p.value(lower))
		return
	}
	k := p.axes[i]
	from, end := lower[k], upper[k]
	cuts := p.cuts[i][:0]
	if kinked {
		cuts = p.appendCrossings(cuts, lower, upper, i)
	}
	p.cuts[i] = append(cuts, cut{at: end})
	var total stencil // along the innermost axis, the integrals against each basis function
	for _, c := range p.cuts[i] {
		length := c.at - from
		for q := 0; q < len(p.rule.nodes) && length > 1e-11; q++ {
			lower[k] = from + length*p.rule.nodes[q]
			basis, share := lagrange(lower[k], int(p.corner[k])+1-reach, 2*reach), length*p.rule.weights[q]
			if i+1 < len(p.axes) {
				p.stencils[k] = p.inside(k, basis)
				p.integrate(lower, upper, i+1, weight*share, kinked)
				continue
			}
			p.locate(lower)
			share *= p.value(lower)
			for j, w := range total.weights {
				basis.weights[j] = w + share*basis.weights[j]
			}
			total = basis
		}
		from = c.at
	}
	if total.weights != [interpolationNodes]float64{} {
		p.stencils[k] = p.inside(k, total)
		p.deposit(weight)
	}
}

// deposit adds a multiple of the product of the stencils to the sums.
func (p *projection) deposit(multiple float64) {
	p.scatter(p.sums, 0, p.stencils[:len(p.lines)], multiple)
	p.work.add([...]float64{20, 20, 100, 550}[len(p.axes)])
}

// appendCrossings appends, in order, the cuts on a box's edges along its i-th axis.
func (p *projection) appendCrossings(cuts []cut, lower, upper point, i int) []cut {
	k, inner := p.axes[i], p.axes[i+1:]
	parts := 1
	if i == 0 && len(p.axes) == 2 {
		parts = 4 // a bulge crosses an edge twice
	}
	for c := range 1 << len(inner) {
		at := cornerOf(lower, upper, inner, c)
		f := func(index float64, which int) (piece, float64) {
			at[k] = index
			return p.locate(at), p.gap(which)
		}
		from := lower[k]
		first, _ := f(from, 0)
		for part := range parts {
			to := lower[k] + (upper[k]-lower[k])*float64(part+1)/float64(parts)
			last, _ := f(to, 0)
			cuts = appendCuts(cuts, f, from, to, first, last)
			from, first = to, last
		}
	}
	slices.SortFunc(cuts, func(a, b cut) int { return cmp.Compare(a.at, b.at) })
	return cuts
}

// inside returns a stencil along an axis without the nodes that are taken pointwise.
func (p *projection) inside(k int, s stencil) stencil {
	for s.count > 0 && p.pointwise(k, s.first+s.count-1) {
		s.count--
	}
	for s.count > 0 && p.pointwise(k, s.first) {
		copy(s.weights[:], s.weights[1:])
		s.first++
		s.count--
	}
	return s
}
