package inversion

import (
	"math"
	"math/cmplx"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/numeric/cplx"
)

// A sample is the integrand of a contour at the nodes of an interval.
type sample struct {
	from, to   float64
	values     [nodes]complex128 // with the phase's slope taken out
	logs       [nodes]float64    // of the sizes of M
	slope      float64
	endSlope   float64
	abs, noise float64 // the integrals of |f| and of its error; abs is NaN if M has failed
	resolved   bool
	noisy      bool // the values at the end are no larger than their errors
}

// sample evaluates the integrand on an interval.
func (l *Law) sample(c *contour, from, to float64) *sample {
	r, s := gauss(), &sample{from: from, to: to}
	mid, half := (from+to)/2, (to-from)/2
	// Where the integrand has become small, it needs fewer digits.
	tolerance := c.level.Tolerance()
	if from > 0 && c.amplitude > 0 && l.support.Grain == 0 && c.atom.value == 0 {
		tolerance = min(max(tolerance, tolerance*c.abs/(8*c.amplitude*half)), 1e-4)
	}

	// The phase is followed from node to node, each time on the branch that is nearest
	// to a straight continuation.
	var values [nodes]Value
	var phases [nodes]float64
	s.endSlope = c.slope
	for j, x := range r.x {
		values[j] = l.transform.At(complex(c.c, mid+half*x), tolerance)
		c.evaluations += max(values[j].Effort, 1)
		if math.IsNaN(values[j].Error) {
			s.abs = math.NaN()
			return s
		}
		if j > 0 {
			gap := half * (x - r.x[j-1])
			turn := imag(values[j].Log) - imag(values[j-1].Log)
			turn -= 2 * math.Pi * math.RoundToEven((turn-s.endSlope*gap)/(2*math.Pi))
			phases[j] = phases[j-1] + turn
			s.endSlope = turn / gap
		}
	}
	s.slope = (phases[nodes-5] - phases[4]) / (half * (r.x[nodes-5] - r.x[4]))
	if !ball.Finite(s.slope) || c.atom.value != 0 {
		s.slope, s.endSlope = 0, 0
	}

	s.noisy = true
	for j, x := range r.x {
		value, noise := values[j].over(complex(c.log, s.slope*half*x))
		if c.atom.value != 0 {
			value -= complex(c.atom.value*math.Exp(-c.log), 0)
			noise += c.atom.err * math.Exp(-c.log)
		}
		factor := c.kernelAt(mid + half*x)
		s.values[j] = value * factor
		s.logs[j] = real(values[j].Log) - c.log
		s.abs += half * r.w[j] * cplx.Norm(s.values[j])
		s.noise += half * r.w[j] * noise * cplx.Norm(factor)
		if j >= nodes-4 && cplx.Norm(value) > 2*noise {
			s.noisy = false
		}
	}
	return s
}

// kernelAt returns Π |c - pole|/(c + iu - pole).
func (c *contour) kernelAt(u float64) complex128 {
	product := complex(1, 0)
	for _, pole := range c.poles {
		distance := c.c - pole
		t := u / distance
		product *= cplx.Scale(math.Copysign(1/(1+t*t), distance), complex(1, -t))
	}
	return product
}

// hiddenPeak bounds |f| if a peak may hide between the nodes of a sample, and is
// otherwise 0. However narrow a peak is, the logarithm curves toward it from afar.
func (c *contour) hiddenPeak(s *sample) float64 {
	x := &gauss().x
	seen, ceiling := max(s.logs[0], s.logs[nodes-1]), math.Inf(-1)
	for j := 1; j < nodes-1; j++ {
		left, right := x[j]-x[j-1], x[j+1]-x[j]
		bend := (s.logs[j]-s.logs[j-1])/left - (s.logs[j+1]-s.logs[j])/right
		seen = max(seen, s.logs[j])
		ceiling = max(ceiling, max(s.logs[j-1], s.logs[j], s.logs[j+1])+math.Abs(bend)*max(left, right)/2)
	}
	if ceiling < seen+1 {
		return 0
	}
	return math.Exp(min(ceiling, 0)) * cmplx.Abs(c.kernelAt(s.from))
}
