package grid

import (
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// An axis says where the nodes of one coordinate lie. They are evenly spaced in a
// smooth, increasing function of it, the position, whose unit is about a standard
// deviation near the centre of the law. The position is a sum of simple parts, each of which
// adds nodes where something needs them.
type axis struct {
	moving bool // the coordinate is measured from the skeleton

	// clusters gather nodes. The first is at the centre of the law. Far from them all, the
	// spacing grows in proportion to the distance.
	clusters []cluster
	// Within its layer of a finite edge, the distance goes as the square of the position.
	edges, layers [2]float64
	// growth is the rate at which the payoff grows exponentially on each side. It limits
	// the spacing there.
	growth [2]float64
	// widestCell shows the peaks of a law that is close to a lattice. For others it is infinite.
	widestCell float64
	// finer is how many more cells the axis has for each that the others have.
	finer int
	// visited is the range of the pilot's paths.
	visited [2]float64

	// The grid covers the units between its two ends. They are counted from the lower
	// edge, or else from the upper one, or else from the centre. With two edges there
	// are total units between them.
	ends  [2]int
	total int
}

// A cluster adds weight asinh((y - at)/width) to the position.
type cluster struct{ at, width, weight float64 }

// position returns the position of the coordinate y, and its first two derivatives.
func (a *axis) position(y float64) (p, slope, bend float64) {
	for _, c := range a.clusters {
		r := (y - c.at) / c.width
		root := math.Sqrt(1 + r*r)
		p += c.weight * math.Copysign(math.Log(math.Abs(r)+root), r)
		s := c.weight / (c.width * root)
		slope += s
		bend -= s * r / (c.width * root * root)
	}
	for side, sign := range outward {
		if ball.Finite(a.edges[side]) {
			// 2 asinh(sqrt(d/layer)), for the distance d.
			d, layer := sign*(a.edges[side]-y), a.layers[side]
			s := 1 / math.Sqrt(d*(d+layer))
			p -= sign * math.Log1p(2*(d+math.Sqrt(d*(d+layer)))/layer)
			slope += s
			bend += sign * (d + layer/2) * s * s * s
		}
		if g := a.growth[side] / 4; g > 0 {
			// A branch of a hyperbola, whose slope goes from zero to half the rate.
			d, width := y-a.clusters[0].at, a.clusters[0].width
			root := math.Hypot(d, width)
			p += g * (d + sign*root)
			slope += g * (1 + sign*d/root)
			bend += g * sign * width * width / (root * root * root)
		}
	}
	return p, slope, bend
}

// coordinate inverts position, by Newton's method within a bracket. It starts from a
// coordinate near, whose position is lower.
func (a *axis) coordinate(target, near float64) float64 {
	lower, upper := near, a.edges[1]
	y := near
	for range 200 {
		p, slope, _ := a.position(y)
		if math.Abs(p-target) < 1e-13 {
			break
		}
		if p < target {
			lower = y
		} else {
			upper = y
		}
		next := y + (target-p)/slope
		switch {
		case next == y && ball.Finite(slope):
			return y
		case lower < next && next < upper:
			y = next
		case ball.Finite(upper):
			y = lower + (upper-lower)/2
		default:
			y = lower + a.clusters[0].width
		}
	}
	return y
}

// scale returns the position at which units are counted from, and the length of one.
func (a *axis) scale() (origin, unit float64) {
	anchor := a.clusters[0].at
	if k := slices.IndexFunc(a.edges[:], ball.Finite); k >= 0 {
		anchor = a.edges[k]
	}
	origin, _, _ = a.position(anchor)
	if a.total == 0 {
		return origin, 1
	}
	top, _, _ := a.position(a.edges[1])
	return origin, (top - origin) / float64(a.total)
}

// reaches reports whether the grid ends at an edge, rather than being cut off.
func (a *axis) reaches(side int) bool {
	return ball.Finite(a.edges[side]) && a.ends[side] == side*a.total
}

// widen moves an end outward by some units, but not past an edge.
func (a *axis) widen(side, units int) {
	for ; units > 0 && !a.reaches(side); units-- {
		a.ends[side] += int(outward[side])
	}
}

// cover sets the ends so that the grid takes in a range with a margin.
func (a *axis) cover(span [2]float64) {
	if ball.Finite(a.edges[0]) && ball.Finite(a.edges[1]) {
		bottom, _, _ := a.position(a.edges[0])
		top, _, _ := a.position(a.edges[1])
		a.total = int(math.Ceil(top - bottom))
	}
	origin, unit := a.scale()
	for side, y := range span {
		p, _, _ := a.position(clamp(y, a.edges))
		a.ends[side] = int(math.Round((p - origin) / unit))
		a.widen(side, margin)
	}
}

// margin is the number of units between the last pilot path and the end of the first grid.
const margin = 2

func (a *axis) units() int { return a.ends[1] - a.ends[0] }

// nodesAt returns the number of nodes on the mesh that has so many cells in each unit.
func (a *axis) nodesAt(cells int) int { return a.units()*cells*(1+a.finer) + 1 }

// A line is the nodes of an axis at some resolution.
type line struct {
	axis
	first, spacing float64 // of the positions
	nodes          []node
}

// A node is a coordinate, with its first two derivatives by the index of nodes.
type node struct{ y, slope, bend float64 }

// newLine returns the line that has so many cells in each unit.
func newLine(a axis, cells int) *line {
	origin, unit := a.scale()
	l := &line{axis: a, first: origin + unit*float64(a.ends[0]), spacing: unit / float64(cells*(1+a.finer))}
	l.nodes = make([]node, a.nodesAt(cells))
	y := a.edges[0]
	for reach := a.clusters[0].width; !ball.Finite(y) && ball.Finite(reach); reach *= 2 {
		if p, _, _ := a.position(a.clusters[0].at - reach); p < l.first {
			y = a.clusters[0].at - reach
		}
	}
	for j := range l.nodes {
		y = a.coordinate(l.first+float64(j)*l.spacing, y)
		_, slope, bend := a.position(y)
		step := l.spacing / slope
		l.nodes[j] = node{y, step, -bend / slope * step * step}
	}
	for side, j := range [2]int{0, len(l.nodes) - 1} {
		if a.reaches(side) {
			l.nodes[j] = node{a.edges[side], 0, -outward[side] * a.layers[side] * l.spacing * l.spacing / 2}
		}
	}
	return l
}

// index returns where a coordinate lies among the nodes, or the nearer end.
func (l *line) index(y float64) float64 {
	last := len(l.nodes) - 1
	if y <= l.nodes[0].y {
		return 0
	}
	if y >= l.nodes[last].y {
		return float64(last)
	}
	p, _, _ := l.position(y)
	return clamp((p-l.first)/l.spacing, [2]float64{0, float64(last)})
}

// at inverts index, by the quintic that fits the nodes on either side.
func (l *line) at(index float64) float64 {
	j := int(index)
	t := index - float64(j)
	if t == 0 {
		return l.nodes[j].y
	}
	a, b, s := l.nodes[j], l.nodes[j+1], 1-t
	return a.y + s*s*s*t*(a.slope*(1+3*t)+a.bend*t/2) +
		t*t*t*((b.y-a.y)*(1+3*s+6*s*s)-s*(b.slope*(1+3*s)-b.bend*s/2))
}
