package inversion

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/numeric/cplx"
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
		m.powers = append(m.powers, l.derivatives(rate, m.powers[0], level)...)
	}
	return m.powers[power]
}

// derivatives returns the moments of the powers 1 to maxPower. They are derivatives of
// M(z) exp(-z·origin), and are taken from its interpolant on a short vertical segment.
// That needs no room in the strip, of which a law with a heavy tail leaves none.
//
// Rare and large jumps make a peak in the middle of the segment, which may be too narrow
// for any node to meet. So the interpolant must also give the known value there.
func (l *Law) derivatives(rate float64, middle estimate, level Level) []estimate {
	out := slices.Repeat([]estimate{{value: math.NaN()}}, maxPower)
	tolerance := level.Tolerance() / 256
	for half := 2 * l.step; half > 1e-7*l.step; half /= 3 {
		var values [nodes]complex128
		var noise, size float64
		for j, x := range gauss().x[:nodes/2] {
			z := complex(rate, half*x)
			value, err := l.transform.At(z, tolerance).over(cplx.Scale(l.origin, z))
			values[j], values[nodes-1-j] = value, cmplx.Conj(value)
			noise = max(noise, err)
			size = max(size, cplx.Norm(value))
		}
		coefs := gauss().expand(&values)
		rest := remainder(&coefs)
		if !(rest <= max(32*noise, min(tolerance, 1e-12)*size)) {
			continue
		}
		err := 2*noise + rest
		if math.Abs(atCentre(&coefs)-middle.value) > 4*err+middle.err+64*ball.Unit*size {
			continue
		}
		// At 0 the p-th derivative of P_n is less than n^p.
		for p := range out {
			derive(&coefs, complex(0, half))
			err *= nodes / half
			out[p] = estimate{atCentre(&coefs), err}
		}
		break
	}
	return out
}

// atCentre returns the real part of a Legendre series at 0.
func atCentre(coefs *[nodes]complex128) (value float64) {
	legendre := 1.0
	for n := 0; n < nodes; n += 2 {
		value += legendre * real(coefs[n])
		legendre *= -float64(n+1) / float64(n+2)
	}
	return value
}

// derive replaces a Legendre series in x by its derivative in unit·x.
func derive(coefs *[nodes]complex128, unit complex128) {
	var sums [2]complex128 // of the later coefficients, by parity
	for n := nodes - 1; n >= 0; n-- {
		sums[n%2] += coefs[n]
		coefs[n] = cplx.Scale(float64(2*n+1), sums[1-n%2]) / unit
	}
}
