package quadrature

import (
	"math"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/stochastic/growth"
)

// solve returns the zero in an interval at whose ends the decider has opposite signs. It
// takes the steps of the Illinois method, and splits the interval when they are slow.
func (s *search) solve(a, b, atA, atB float64) float64 {
	if atA == 0 {
		return a
	}
	width := math.Inf(1)
	for i := 0; atB != 0 && math.Abs(b-a) > 4*ball.Unit*math.Abs(b)+growth.Tiny; i++ {
		x := b - atB*((b-a)/(atB-atA))
		if x == b && ball.Finite(atA) {
			x = math.Nextafter(b, a)
		}
		slow := false
		if i%3 == 2 {
			slow = math.Abs(b-a) > width/4
			width = math.Abs(b - a)
		}
		if slow || !(min(a, b) < x && x < max(a, b)) {
			x = s.law.split(min(a, b), max(a, b))
		}
		atX := s.valueAt(s.d, x)
		if atX < 0 == (atB < 0) {
			atA /= 2
		} else {
			a, atA = b, atB
		}
		b, atB = x, atX
	}
	return b
}

// addZero adds a cut at a zero of the decider, with the distance at which its sign is sure.
func (s *search) addZero(x float64) {
	if s.d.kind == exponent {
		s.cuts = append(s.cuts, cut{x: x})
		return
	}
	least := 4 * ball.Unit * math.Abs(x)
	_, noise := s.noiseAt(s.d, x, 0)
	slack := least + noise/s.on(s.d, x, x).slope.Size()
	if near := 1e-12 * s.law.Width; !(slack < near) || min(x-s.lo, s.hi-x) < near {
		// The slope may vanish, or be infinite next to an earlier cut, so try one distance
		// after another.
		unsure := func(x float64) bool {
			size, noise := s.noiseAt(s.d, x, 0)
			return s.lo <= x && x <= s.hi && size <= noise && (!s.extreme[s.d.level] || noise > growth.Tiny && ball.Finite(noise))
		}
		if s.law.Lower < 0 && !(slack < near) {
			least = max(least, nearZero*s.law.Width)
		}
		slack = max(least, math.SmallestNonzeroFloat64)
		for slack < s.law.Width && (unsure(x-slack) || unsure(x+slack)) {
			slack *= 2
		}
	}
	s.cuts = append(s.cuts, cut{x: x, slack: slack, zero: true})
}
