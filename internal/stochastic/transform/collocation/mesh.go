package collocation

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/cplx"
)

// The mesh is fitted to the equation by the WKB approximation. With the coefficients frozen,
// exp(q·y + λ·t) is a solution if
//
//	noise·q² + drift·q + potential = λ.
//
// For the real equation that bounds the modulus, the root q that grows outward says that
// the paths which reach y within the time T add at most about exp(λT - ∫q) to the mean, for
// any λ. The range ends where the best λ makes that negligible. For the complex equation the
// smaller root is the rate at which the solution varies, and its integral is the phase by
// which the elements are spaced. They double in phase with the distance from the start,
// since what lies further out counts for less.

// A survey fits meshes to some operators, which between them stand for all times.
type survey struct {
	*driver
	ops   []operator
	years float64
	rate  float64 // about the logarithm of the mean at the real part of ψ, per year
	depth float64 // what is cut off is to be exp(-depth) times that mean
	slope float64 // the largest of any exponent in the driver that the payoff has
}

// A mesh is the ends of elements, in the coordinate. One of them is 0, unless it is whole.
type mesh struct {
	ends  []float64
	kinds [2]boundary // of the lowest and the highest
	whole bool        // it is one element, on whose ends nothing is imposed
}

// A boundary is the reason why a mesh ends.
type boundary int

const (
	atEdge      boundary = iota // the driver's range ends too
	atCut                       // hardly a path gets further
	atExplosion                 // hardly a path comes back
)

const (
	rates      = 10 // the values of λ that are tried: (λ - rate)·T is 1, 2, 4, ...
	firstPhase = 8  // the most in an element next to the start
	maxSteps   = 600
	maxWhole   = 3 // the width of a whole mesh, in e-foldings of the driver
	maxPerSide = 7 // elements
)

// explodes reports whether the drift may carry the driver off to one side in a finite time.
func (s *survey) explodes(side float64) bool {
	end := s.upper
	if side < 0 {
		end = s.lower
	}
	return math.IsInf(end, 0) && slices.ContainsFunc(s.ops, func(op operator) bool {
		degree, sign := op.drift.leading(side)
		return degree > 1 && sign == side
	})
}

// mesh returns a mesh, and reports whether there is one.
func (s *survey) mesh(whole bool) (m mesh, ok bool) {
	for k, edge := range [...]float64{s.lower, s.upper} {
		ends, kind, ok := s.march(float64(2*k-1), math.Abs(s.chart.coordinate(edge)))
		if !ok {
			return m, false
		}
		m.kinds[k] = kind
		m.ends = append(m.ends, ends...)
	}
	m.ends = append(m.ends, 0)
	slices.Sort(m.ends)
	last := len(m.ends) - 1
	if whole {
		m.ends = []float64{m.ends[0], m.ends[last]}
		m.whole = true
		return m, last > 0 && m.ends[1]-m.ends[0] < maxWhole && !slices.Contains(m.kinds[:], atExplosion)
	}
	return m, last > 0
}

// march walks from the start to one side, at most as far as an edge at some distance. It
// returns the ends of the elements there, and why it has stopped.
func (s *survey) march(side, edge float64) (ends []float64, kind boundary, ok bool) {
	unit := s.spread / s.chart.at(0).slope
	if edge <= 1e-14*unit {
		return nil, atEdge, true
	}
	var exponents [rates]float64 // ∫q - (λ - rate)·T
	for k := range exponents {
		exponents[k] = -float64(int(1) << k)
	}
	distances, phases := []float64{0}, []float64{0}
	y, phase, best := 0.0, 0.0, -1.0
	for step, tries := min(unit/4, 0.25), 0; y < edge; tries++ {
		if tries == maxSteps {
			return nil, atEdge, false
		}
		step = min(step, edge-y)
		q, wave, speed := s.roots(side, y+step/2)
		next := exponents
		for k := range next {
			next[k] += step * q[k]
		}
		reached := slices.Max(next[:])
		if s.leaps() {
			reached = best // a jump may cross any distance
		}
		if !(reached-best <= 4 && step*wave <= 3+phase/4) && step > 1e-12*max(y, 1e-20*unit) {
			step /= 2
			continue
		}
		y = min(y+step, edge)
		phase += step * wave
		distances = append(distances, y)
		phases = append(phases, phase)

		// Where the drift carries the driver off to infinity, ∫q converges. The paths that
		// get this far are lost anyway, unless they do so in the last moment.
		escape := math.Log(speed * s.years / (y + unit))
		if escape > 3 && reached+escape >= s.depth && s.explodes(side) {
			kind = atExplosion
			break
		}
		if reached >= s.depth && edge > 1.25*y {
			kind = atCut
			break
		}
		if reached >= s.depth {
			y = edge // which is near
			distances[len(distances)-1] = edge
		}
		if reached-best < 2 {
			step = min(2*step, (y+unit)/3, 0.5)
		}
		exponents = next
		best = reached
	}
	if !(phase < math.Inf(1)) {
		return nil, atEdge, false
	}

	n := min(max(int(math.Ceil(math.Log2(1+phase/firstPhase))), 1), maxPerSide)
	for j := 1; j < n; j++ {
		target := phase * float64(int(1)<<j-1) / float64(int(1)<<n-1)
		k, _ := slices.BinarySearch(phases, target)
		share := (target - phases[k-1]) / (phases[k] - phases[k-1])
		ends = append(ends, side*(distances[k-1]+share*(distances[k]-distances[k-1])))
	}
	return append(ends, side*y), kind, true
}

// roots returns, at a distance to one side, the outward root for each λ, the rate at which
// the solution varies, and the outward drift. Each is the worst over the operators. A λ
// below the growth that is possible there bounds nothing, and its root is -Inf.
func (s *survey) roots(side, distance float64) (q [rates]float64, wave, speed float64) {
	const huge = 1e100
	p := s.chart.at(side * distance)
	for k := range q {
		q[k] = huge
	}
	for _, op := range s.ops {
		c := op.local(p)
		drift, growth := side*real(c.drift), c.growth()
		speed = max(speed, drift)
		for k := range q {
			excess := s.rate + float64(int(1)<<k)/s.years - growth
			root := math.Sqrt(drift*drift + 4*c.noise*excess)
			switch {
			case math.IsNaN(root):
				q[k] = math.Inf(-1)
			case drift > 0:
				q[k] = min(q[k], 2*excess/(drift+root))
			case c.noise > 0:
				q[k] = min(q[k], (root-drift)/(2*c.noise))
			}
		}
		excess := complex(math.Abs(s.rate-real(c.potential))+8/s.years, -imag(c.potential))
		root := cmplx.Sqrt(c.drift*c.drift + cplx.Scale(4*c.noise, excess))
		if larger := max(cmplx.Abs(c.drift+root), cmplx.Abs(c.drift-root)); larger > 0 {
			wave = max(wave, 2*cmplx.Abs(excess)/larger)
		}
	}
	// The coefficients themselves vary like powers of exp(y).
	return q, max(wave, 3, 1.5*float64(s.degree())) + s.slope*p.slope, speed
}
