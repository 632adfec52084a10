package inversion

import (
	"math"
	"math/cmplx"

	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// moments holds E[w x^p exp(rate·x)] for the first few p, where x is the variable less
// the origin. Where they are infinite so is the value, and where unknown it is NaN.
type moments struct {
	rate   float64
	level  Level
	powers []estimate
}

// maxPower is the highest power of the variable in a term with a closed form.
const maxPower = 8

// moment returns one of the [moments].
func (l *Law) moment(rate float64, power int, level Level) estimate {
	i := 0
	for i < len(l.moments) && (l.moments[i].rate != rate || l.moments[i].level != level) {
		i++
	}
	if i == len(l.moments) {
		if i == maxKept {
			l.moments, i = nil, 0
		}
		first := estimate{value: l.transform.Log(rate)}
		if ball.Finite(first.value) {
			value, err := l.transform.At(complex(rate, 0), level.Tolerance()).over(complex(rate*l.origin, 0))
			first = estimate{real(value), err}
			if !ball.Finite(first.value) {
				first.value = math.NaN() // too large for a float64
			}
		}
		l.moments = append(l.moments, moments{rate, level, []estimate{first}})
	}
	m := &l.moments[i]
	if !ball.Finite(m.powers[0].value) {
		return m.powers[0]
	}
	if power >= len(m.powers) {
		m.powers = append(m.powers, l.derivatives(rate, level)...)
	}
	return m.powers[power]
}

// derivatives returns the moments of the powers 1 to maxPower. They are derivatives of
// M(z) exp(-z·origin), and Cauchy's formula gives them from its values on a circle.
func (l *Law) derivatives(rate float64, level Level) []estimate {
	const points = 32
	out := make([]estimate, maxPower)
	center := l.transform.Log(rate)
	radius := 0.0
	for r := l.step / 3; radius == 0 && r > 1e-12*l.step; r /= 3 {
		left, right := l.transform.Log(rate-3*r), l.transform.Log(rate+3*r)
		if left-2*center+right <= 2 && math.Abs(right-left-6*r*l.origin) <= 12 {
			radius = r
		}
	}
	if radius == 0 {
		for p := range out {
			out[p].value = math.NaN()
		}
		return out
	}

	// The lower half of the circle mirrors the upper one.
	var coefs [points]float64
	var noise float64
	for j := range points/2 + 1 {
		turn := cmplx.Rect(1, 2*math.Pi*float64(j)/points)
		z := complex(rate, 0) + scaled(radius, turn)
		value, err := l.transform.At(z, level.Tolerance()/16).over(scaled(l.origin, z))
		share := 2.0 / points
		if j%(points/2) == 0 {
			share /= 2
		}
		noise += share * (err + maxPower*epsilon*norm(value))
		for p := range coefs {
			coefs[p] += share * real(value)
			value *= cmplx.Conj(turn)
		}
	}
	aliasing := math.Abs(coefs[points-1]) + math.Abs(coefs[points-2])
	factor := 1.0
	for p := 1; p <= maxPower; p++ {
		factor *= float64(p) / radius
		out[p-1] = estimate{factor * coefs[p], factor * (noise + aliasing)}
	}
	return out
}
