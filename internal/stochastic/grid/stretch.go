package grid

import (
	"math"
	"slices"
)

// A stretch is successive nodes of a line that are alive.
//
// Within reach of a barrier, derivatives are those of the polynomial through the nodes within
// reach and the zero on the barrier. That is the scheme of Shortley and Weller, with more nodes.
// The solution is smooth up to the barrier, and hardly feels an error made so close to it, so
// the order is about five. A payoff that does not vanish there needs no projection.
type stretch struct {
	nodes [2]int // the first and the last
	ends  [2]end
}

// An end is where a stretch meets a barrier. It is zero where the line ends instead.
type end struct {
	share   float64 // of a cell, from the last node
	y       float64
	barrier int
	leading bool // the line runs along the axis that the barrier faces most
}

func (s *stretch) holds(index float64) bool {
	return float64(s.nodes[0])-s.ends[0].share <= index && index <= float64(s.nodes[1])+s.ends[1].share
}

// meets reports whether a barrier on one side is within reach of a node.
func (s *stretch) meets(side, j int) bool {
	return s.ends[side].share > 0 && int(outward[side])*(s.nodes[side]-j) < reach
}

// nearBarriers yields the nodes that have a barrier within reach.
func (s *stretch) nearBarriers(yield func(j int) bool) {
	for j := s.nodes[0]; j <= s.nodes[1]; j++ {
		if !s.meets(0, j) && !s.meets(1, j) {
			j = max(j, s.nodes[1]-reach)
		} else if !yield(j) {
			return
		}
	}
}

// around appends the coordinates of the nodes within some reach of one, and returns the first.
func (s *stretch) around(points []float64, l *line, j, reach int) (_ []float64, first int) {
	first = max(j-reach, s.nodes[0])
	for _, n := range l.nodes[first : min(j+reach, s.nodes[1])+1] {
		points = append(points, n.y)
	}
	return points, first
}

// operator sets r to the row of b ∂ + a ∂² at a node near a barrier. Its middle is the rate at
// which the barrier takes paths away. Where the drift outweighs the diffusion the solution has
// a layer that is thinner than a cell, and the row gives way to that of a chain.
func (s *stretch) operator(r *row, l *line, j int, a, b float64) {
	var storage [2*reach + 3]float64
	y := l.nodes[j].y
	crude := math.Pow(b*l.nodes[j].slope/2, 4)
	crude /= crude + math.Pow(a, 4) + math.SmallestNonzeroFloat64
	if side := l.endNear(j); side >= 0 && (!l.reaches(side) || y == l.edges[side]) {
		crude = 1
	}
	points, first := s.around(storage[:0], l, j, reach)
	nodes := len(points)
	for side, e := range s.ends {
		if s.meets(side, j) {
			points = append(points, e.y)
		}
	}
	*r = row{}
	for i := range points {
		_, slope, bend := lagrangeAt(y, points, i)
		if weight := (1 - crude) * (b*slope + a*bend); i >= nodes {
			r[reach] += weight
		} else if first+i != j {
			r[first+i-j+reach] = weight
		}
	}
	s.addChain(r, l, j, crude*a, crude*b)
}

// addChain adds to r the rates of a chain that steps to the next node or barrier on either side.
func (s *stretch) addChain(r *row, l *line, j int, a, b float64) {
	var distances [2]float64
	var targets [2]int
	for side, sign := range outward {
		targets[side] = reach + int(sign)
		if j != s.nodes[side] {
			distances[side] = math.Abs(l.nodes[j+int(sign)].y - l.nodes[j].y)
		} else if s.ends[side].share > 0 {
			distances[side] = math.Abs(s.ends[side].y - l.nodes[j].y)
			targets[side] = reach
		}
	}
	for side, distance := range distances {
		if distance > 0 {
			r[targets[side]] += (2*a/(distances[0]+distances[1]) + max(outward[side]*b, 0)) / distance
		}
	}
}

// slope returns the derivative at a node near a barrier of values that lie a stride apart. They
// need not vanish on the barrier.
func (s *stretch) slope(l *line, j int, u []float64, stride int) (sum float64) {
	if side := l.endNear(j); side >= 0 && !l.reaches(side) {
		return 0
	}
	var storage [2*reach + 1]float64
	points, first := s.around(storage[:0], l, j, reach)
	for i := range points {
		_, weight, _ := lagrangeAt(l.nodes[j].y, points, i)
		sum += weight * u[(first+i)*stride]
	}
	return sum
}

// interpolation returns the weights of successive nodes that interpolate at an index.
func (s *stretch) interpolation(l *line, index float64) (first int, weights []float64) {
	plain := l.interpolation(index)
	if plain.first >= s.nodes[0] && plain.first+plain.count <= s.nodes[1]+1 {
		return plain.first, plain.weights[:plain.count]
	}
	inner := *s
	var zeros []float64
	j := int(math.Round(index))
	for side, e := range s.ends {
		if e.share == 0 || int(outward[side])*(s.nodes[side]-j) > reach {
			continue
		}
		zeros = append(zeros, e.y)
		if e.share < 0.25 && inner.nodes[0] < inner.nodes[1] {
			inner.nodes[side] -= int(outward[side]) // so close a node would magnify its error
		}
	}
	points, first := inner.around(nil, l, j, reach+2)
	for i := range points {
		weight, _, _ := lagrangeAt(l.at(index), slices.Concat(points, zeros), i)
		weights = append(weights, weight)
	}
	return first, weights
}

// endWeights returns what the nodes next to a barrier must be multiplied by, from the nearest
// on, for their sum against a smooth density to be the integral up to the barrier.
//
// By the formula of Euler and Maclaurin, the sum of q(θ + i) over i ≥ 0 falls short of the
// integral of q from 0 by Σ_k B_(k+1)(θ) q^(k)(0)/(k + 1)!, for the Bernoulli polynomials B. The
// derivatives are taken from the cubic through four nodes, as in Gregory's rule. In forward
// differences from the first node, the shortfall is Σ c_k Δ^k q, where c_k is the integral of
// the binomial coefficient C(x, k) from -θ to 0 plus Gregory's own coefficient.
func endWeights(share float64) [4]float64 {
	t := share
	c0 := t - 1./2
	c1 := -t*t/2 + 1./12
	c2 := t*t*(t/6+1./4) - 1./24
	c3 := -t*t*(t*t/24+t/6+1./6) + 19./720
	return [4]float64{1 + c0 - c1 + c2 - c3, 1 + c1 - 2*c2 + 3*c3, 1 + c2 - 3*c3, 1 + c3}
}

// weigh prepares a function that ends at some barriers for being summed as if it were smooth.
func (f *fence) weigh(u []float64, chosen func(barrier int) bool) {
	for k, stride := range f.strides {
		for i, stretches := range f.stretches[k] {
			for _, s := range stretches {
				for side, e := range s.ends {
					if !e.leading || !chosen(e.barrier) || s.nodes[1]-s.nodes[0] < 3 {
						continue
					}
					for n, w := range endWeights(e.share) {
						node := f.distinct[k][i] + (s.nodes[side]-n*int(outward[side]))*stride
						for _, offset := range f.alike[k] {
							u[node+offset] *= w
						}
					}
				}
			}
		}
	}
}

// stretchesAt returns those of the line along an axis that starts at a node.
func (f *fence) stretchesAt(k, start int) []stretch {
	i, count := 0, 1
	for m, l := range f.lines {
		if m != k && f.fenced.has(m) {
			i += count * f.indexOn(m, start)
			count *= len(l.nodes)
		}
	}
	return f.stretches[k][i]
}

// confine changes the rows of the line along an axis that starts at a node, on which the
// variance and the drift are given.
func (f *fence) confine(rows []row, k, start int, variance, drift []float64) {
	next := 0
	for _, s := range f.stretchesAt(k, start) {
		clear(rows[next:s.nodes[0]])
		next = s.nodes[1] + 1
		for j := range s.nearBarriers {
			s.operator(&rows[j], f.lines[k], j, variance[j]/2, drift[j])
			f.work.add(200)
		}
	}
	clear(rows[next:])
}

// differentiate is [differences.differentiate] for the line along an axis that starts at a node.
// What it gives at dead nodes means nothing.
func (f *fence) differentiate(along differences, out, u []float64, k, start int) {
	stretches, stride := f.stretchesAt(k, start), f.strides[k]
	slopes := f.column[:0]
	for _, s := range stretches {
		for j := range s.nearBarriers {
			slopes = append(slopes, s.slope(along.line, j, u, stride))
		}
	}
	f.work.add(float64(100 * len(slopes)))
	along.differentiate(out, u, stride)
	for _, s := range stretches {
		for j := range s.nearBarriers {
			out[j*stride] = slopes[0]
			slopes = slopes[1:]
		}
	}
}
