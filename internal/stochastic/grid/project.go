package grid

import (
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

	// gaps, if not nil, are those of a fence. Kinks beyond it do not count.
	gaps []float64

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
			if turning := pieces[node] ^ pieces[node+stride]; turning != 0 && p.indexOn(k, node+stride) > 0 && p.alive(node) && p.alive(node+stride) {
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

func (p *projection) alive(node int) bool { return p.gaps == nil || p.gaps[node] < 0 }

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
