package transform

import (
	"math"
	"math/cmplx"

	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// A factor Y^p in a mean is the p-th derivative of the transform in the argument of Y.
// Cauchy's formula gives it from values on a small circle, so that it needs nothing more
// of a source. The n-point rule for that formula has the error of the Taylor coefficient
// p + n, which the coefficients that it does give let one estimate.

// A weightPower is a power of the law's variable with an index.
type weightPower struct {
	index, power int
	radius       float64
}

// shrink is how much smaller a circle is than the disc in which the transform is moderate.
const shrink = 16

// points returns the number of points on the circle.
func (p weightPower) points(tolerance float64) int {
	return p.power + min(2+int(-math.Log2(tolerance)/math.Log2(shrink)), 13)
}

// findRadii sizes the circles for arguments with a real part, and reports whether they
// fit into the strip.
func (l *line) findRadii(c float64) bool {
	if c == l.radiiAt {
		return true
	}
	l.radiiAt = math.NaN()
	center := l.Log(c)
	for k := range l.powers {
		p := &l.powers[k]
		moderate := func(reach float64) bool {
			for _, shift := range [...]float64{reach, -reach} {
				l.aim(complex(c, 0))
				l.u[p.index] += complex(shift, 0)
				if !(math.Abs(l.realCumulant()-center) <= 1) {
					return false
				}
			}
			return true
		}
		reach := 1.0
		for !moderate(reach) {
			reach /= 4
			if reach < 1e-30 {
				return false
			}
		}
		for 1 <= reach && reach < 1e30 && moderate(4*reach) {
			reach *= 4
		}
		p.radius = reach / shrink
	}
	l.radiiAt = c
	return true
}

// weighted returns the mean, at the line's argument and with some powers and all
// complements, over exp(log).
func (l *line) weighted(log complex128, powers []weightPower, tolerance float64) (complex128, float64) {
	if len(powers) == 0 {
		return l.complemented(log, l.complements, tolerance)
	}
	p := powers[0]
	n := p.points(tolerance)
	center := l.u[p.index]
	var wanted, last, beforeLast complex128 // Taylor coefficients, in units of the radius
	var noise float64
	for j := range n {
		angle := 2 * math.Pi * float64(j) / float64(n)
		turn := cmplx.Rect(1, angle)
		l.u[p.index] = center + complex(p.radius, 0)*turn
		value, err := l.weighted(log, powers[1:], tolerance/math.Pow(shrink, float64(p.power)))
		wanted += value * cmplx.Rect(1, -float64(p.power)*angle)
		last += value * turn
		beforeLast += value * turn * turn
		// The argument itself is rounded, which moves the value by its slope.
		noise += err + ball.Unit*cmplx.Abs(value)*(8+cmplx.Abs(center)/(shrink*p.radius))
	}
	l.u[p.index] = center
	aliasing := (cmplx.Abs(last) + cmplx.Abs(beforeLast)/shrink) * math.Pow(0.5, float64(p.power))
	scale := math.Gamma(float64(p.power+1)) / math.Pow(p.radius, float64(p.power)) / float64(n)
	return complex(scale, 0) * wanted, scale * (noise + aliasing)
}
