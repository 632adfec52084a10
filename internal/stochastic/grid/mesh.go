package grid

import "github.com/polyjump/polyjump/internal/support/limit"

// A mesh is the product of some lines. A function on it is a slice in which the index of
// the first line runs fastest.
type mesh struct {
	lines   []*line
	strides []int
	size    int
}

// A point is a place in a mesh, given by an index on each line that need not be whole.
type point [limit.GridAxes]float64

func newMesh(lines []*line) *mesh {
	m := &mesh{lines: lines, size: 1}
	for _, l := range lines {
		m.strides = append(m.strides, m.size)
		m.size *= len(l.nodes)
	}
	return m
}

// indexOn returns a node's index on one line.
func (m *mesh) indexOn(k, node int) int { return node / m.strides[k] % len(m.lines[k].nodes) }

func (m *mesh) pointOf(node int) (p point) {
	for k := range m.lines {
		p[k] = float64(m.indexOn(k, node))
	}
	return p
}

// An axisSet has a bit for each axis.
type axisSet uint

func (s axisSet) has(k int) bool { return s>>k&1 == 1 }

// face returns the nodes whose index is zero on all lines but the given ones. Each node of
// the mesh is one sum of a node from a face and one from the face of the other lines.
func (m *mesh) face(axes axisSet) []int {
	nodes := []int{0}
	for k, l := range m.lines {
		if !axes.has(k) {
			continue
		}
		first := nodes
		for j := 1; j < len(l.nodes); j++ {
			for _, node := range first {
				nodes = append(nodes, node+j*m.strides[k])
			}
		}
	}
	return nodes
}

// A stencil is weights on successive nodes of a line.
type stencil struct {
	first, count int
	weights      [interpolationNodes]float64
}

const interpolationNodes = 8

// lagrange returns the stencil that interpolates at an index from count nodes.
func lagrange(index float64, first, count int) stencil {
	s := stencil{first: first, count: count}
	t := index - float64(first)
	below := 1.0
	for k := range count {
		s.weights[k] = below * reciprocalFactorials[k]
		below *= t - float64(k)
	}
	above := 1.0
	for k := count - 1; k >= 0; k-- {
		s.weights[k] *= above * reciprocalFactorials[count-1-k]
		above *= float64(k) - t
	}
	return s
}

var reciprocalFactorials = [interpolationNodes]float64{1, 1, 1. / 2, 1. / 6, 1. / 24, 1. / 120, 1. / 720, 1. / 5040}

// interpolation returns the stencil for an index. Near an edge it is one-sided. Near an
// end that is cut off it shrinks instead, since stability matters there and accuracy not.
func (l *line) interpolation(index float64) stencil {
	j, n := int(index), len(l.nodes)
	if index == float64(j) {
		return lagrange(index, j, 1)
	}
	half := min(interpolationNodes, n) / 2
	for side, room := range [2]int{j + 1, n - 1 - j} {
		if !l.reaches(side) {
			half = min(half, room)
		}
	}
	return lagrange(index, min(max(j+1-half, 0), n-2*half), 2*half)
}

// gather returns the sum of u, from a node on, under the product of a stencil for each of
// the first lines.
func (m *mesh) gather(u []float64, node int, stencils []stencil) (sum float64) {
	k := len(stencils) - 1
	if k < 0 {
		return u[node]
	}
	s := &stencils[k]
	if k == 0 {
		for i, value := range u[node+s.first:][:s.count] {
			sum += s.weights[i] * value
		}
		return sum
	}
	for i, w := range s.weights[:s.count] {
		sum += w * m.gather(u, node+(s.first+i)*m.strides[k], stencils[:k])
	}
	return sum
}

// scatter is the transpose of gather: it adds multiples of a value to u.
func (m *mesh) scatter(u []float64, node int, stencils []stencil, value float64) {
	k := len(stencils) - 1
	s := &stencils[k]
	if k > 0 {
		for i, w := range s.weights[:s.count] {
			m.scatter(u, node+(s.first+i)*m.strides[k], stencils[:k], w*value)
		}
	} else if s.count > 0 {
		u = u[node+s.first:][:s.count]
		for i, w := range s.weights[:len(u)] {
			u[i] += w * value
		}
	}
}

// interpolate returns the value of u at a point.
func (m *mesh) interpolate(u []float64, p point) float64 {
	var stencils [limit.GridAxes]stencil
	for k, l := range m.lines {
		stencils[k] = l.interpolation(p[k])
	}
	return m.gather(u, 0, stencils[:len(m.lines)])
}
