package expect

import (
	"math"
	"strconv"

	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// secant returns where the last samples put the quantile, or NaN. The width is the distance
// from there at which a probability with the given error should decide.
func (b *bracket) secant(err float64) (x, width float64) {
	goal := b.score(b.level)
	run := b.extent.spread // per unit of the score
	if chord := (b.last.x - b.before.x) / (b.last.score - b.before.score); b.before.ok && chord > 0 && ball.Finite(chord) {
		run = chord
	}
	width = 2.5 * err * run * math.Sqrt(2*math.Pi) * math.Exp(goal*goal/2)
	if !b.last.ok {
		return math.NaN(), width
	}
	x = b.last.x + (goal-b.last.score)*run
	if ratio := b.before.x / b.last.x; b.before.ok && b.extent.Lo >= 0 && (ratio > 2 || ratio < 0.5) {
		// Over orders of magnitude, the logarithm of a positive variable is the straighter.
		x = b.last.x * math.Pow(ratio, (goal-b.last.score)/(b.before.score-b.last.score))
		width *= x * math.Log(ratio) / (b.before.x - b.last.x)
	}
	return x, width
}

// inside returns x if it lies in the bracket, and otherwise a point that splits the
// bracket well. Toward an infinite end, and toward 0, the strides grow quickly.
func (b *bracket) inside(x float64) float64 {
	lo, hi := b.lower.x, b.upper.x
	if lo < x && x < hi {
		return x
	}
	near, far := min(math.Abs(lo), math.Abs(hi)), max(math.Abs(lo), math.Abs(hi))
	switch {
	case math.IsInf(near, 0):
		return b.extent.centre
	case math.IsInf(hi, 0):
		return lo + b.stride()*b.extent.spread
	case math.IsInf(lo, 0):
		return hi - b.stride()*b.extent.spread
	case lo < 0 && 0 < hi:
		return 0
	case near == 0:
		return math.Copysign(max(far/b.stride(), min(far/2, 1e-291)), lo+hi)
	case far > 8*near:
		return math.Copysign(math.Sqrt(near)*math.Sqrt(far), lo)
	}
	return lo/2 + hi/2
}

// stride returns 2, 4, 16, 128, 2048 and so on.
func (b *bracket) stride() float64 {
	b.strides++
	return math.Ldexp(1, min(1+b.strides*(b.strides-1)/2, 900))
}

// shortest returns a number with few digits in an interval, as an atom is likely to be.
func shortest(lo, hi float64) float64 {
	if lo <= 0 && 0 <= hi {
		return 0
	}
	middle := lo/2 + hi/2
	for digits := range 16 {
		if x, _ := strconv.ParseFloat(strconv.FormatFloat(middle, 'e', digits, 64), 64); lo <= x && x <= hi {
			return x
		}
	}
	return middle
}
