package grid

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/polyjump/polyjump/internal/support/limit"
)

// A projection puts a function with kinks and jumps on a mesh without loss of order.
//
// In the end the nodal values are summed against a smooth density. Values at the nodes
// would make that the trapezoidal rule, whose error at a kink is of low order and depends
// on where the kink falls. So a node near a kink gets instead the integral of the function
// against its own basis function of quintic interpolation. The sum is then the exact
// integral of the function against the interpolated density. Where the function is smooth
// that integral equals the nodal value to sixth order, and is spared.
type projection struct {
	*mesh
	across axisSet // the axes along which a switch can turn
	rule   rule
	work   *work

	// locate evaluates the payoff at a point. Then gap and value tell more of it.
	locate func(p point) piece
	gap    func(k int) float64
	value  func(p point) float64

	turning  []piece // for each node, the switches that turn on the way to a neighbour
	sums     []float64
	stencils [limit.GridAxes]stencil
	cuts     [limit.GridAxes][]cut
	axes     []int // along which the present cell extends
	corner   point // its lowest node
}

// A rule is a quadrature rule on the interval from 0 to 1.
type rule struct{ nodes, weights []float64 }

func gaussRule(n int) rule {
	r := rule{make([]float64, n), make([]float64, n)}
	quad.Legendre{}.FixedLocations(r.nodes, r.weights, 0, 1)
	return r
}

// apply replaces the nodal values u near kinks, given the piece of each node.
func (p *projection) apply(u []float64, pieces []piece) error {
	near := make([]bool, p.size)
	p.turning = make([]piece, p.size)
	for k, stride := range p.strides {
		for node := 0; node+stride < p.size && p.across.has(k); node++ {
			if turning := pieces[node] ^ pieces[node+stride]; turning != 0 && p.indexOn(k, node+stride) > 0 {
				for _, end := range [2]int{node, node + stride} {
					near[end] = true
					p.turning[end] |= turning
				}
			}
		}
	}
	if !slices.Contains(near, true) {
		return nil
	}
	near = p.dilated(near)
	p.sums = make([]float64, p.size)
	for node, needed := range p.dilated(near) {
		if !needed {
			continue
		}
		for extent := range p.across + 1 {
			if extent&^p.across == 0 {
				p.addCell(node, extent, pieces)
			}
		}
		if err := p.work.check(); err != nil {
			return err
		}
	}
	for node, ok := range near {
		if ok {
			u[node] = p.sums[node]
		}
	}
	return nil
}

// dilated marks the nodes within the reach of a basis function from a marked one.
func (p *projection) dilated(marked []bool) []bool {
	for k, stride := range p.strides {
		if !p.across.has(k) {
			continue
		}
		wider := make([]bool, p.size)
		for node, ok := range marked {
			if !ok {
				continue
			}
			j := p.indexOn(k, node)
			for i := max(j-reach, 0); i <= min(j+reach, len(p.lines[k].nodes)-1); i++ {
				wider[node+(i-j)*stride] = true
			}
		}
		marked = wider
	}
	return marked
}

// pointwise reports whether a node's basis function along an axis is a point. It is so
// where there is no room for more, which also gives an atom at an edge its due.
func (p *projection) pointwise(k, j int) bool {
	return !p.across.has(k) || j < reach || j >= len(p.lines[k].nodes)-reach
}

// addCell integrates over the cell that extends from a node along some axes.
func (p *projection) addCell(node int, extent axisSet, pieces []piece) {
	p.axes = p.axes[:0]
	p.corner = p.pointOf(node)
	var storage [1 << limit.GridAxes]int
	corners := append(storage[:0], node)
	far := p.corner
	for k, l := range p.lines {
		j := int(p.corner[k])
		if extent.has(k) && j+1 < len(l.nodes) {
			p.axes = append(p.axes, k)
			far[k]++
			for _, c := range corners {
				corners = append(corners, c+p.strides[k])
			}
		} else if !extent.has(k) && p.pointwise(k, j) {
			p.stencils[k] = lagrange(p.corner[k], j, 1)
		} else {
			return
		}
	}
	// A curved kink may also bulge into a cell whose corners all lie on one side.
	var turning, nearby piece
	for _, c := range corners {
		turning |= pieces[c] ^ pieces[node]
		nearby |= p.turning[c]
	}
	switch {
	case turning != 0:
		p.addBox(p.corner, far, turning, [...]int{0, 0, 6, 1}[len(p.axes)])
	case nearby != 0 && len(p.axes) == 2:
		p.addBox(p.corner, far, nearby, 0)
	default:
		p.integrate(p.corner, far, 0, 1, false)
	}
}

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
