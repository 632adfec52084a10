package inversion

import (
	"math"
	"math/cmplx"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/numeric/cplx"
)

// A panel is a function f on an interval, in a form that gives the integral of
// f(u) exp(-iuk) for any k at the same small cost.
//
// With u = mid + half·x, f is exp(i·slope·half·x) times a polynomial p(x). So the
// integral is half·exp(-i·mid·k) times that of p(x) exp(-iθx), with θ = (k - slope)·half.
// For a small θ that is a power series whose coefficients are the moments of p. For a
// large one, integration by parts ends after finitely many terms, and gives
//
//	exp(iθ) Σ p⁽ⁿ⁾(-1)/(iθ)ⁿ⁺¹ - exp(-iθ) Σ p⁽ⁿ⁾(1)/(iθ)ⁿ⁺¹.
type panel struct {
	from, to, slope float64
	series          []complex128 // in θ
	ends            []endTerm    // in 1/θ

	// err bounds the error of the integral, and abs is the integral of |f|.
	err, abs float64
}

type endTerm struct{ left, right complex128 }

// settle gives a panel the polynomial with some Legendre coefficients, less those at
// the end that add at most slack to the integral.
func (p *panel) settle(coefs []complex128, slack float64) {
	r := gauss()
	half := (p.to - p.from) / 2
	for len(coefs) > 1 {
		dropped := half * cplx.Norm(coefs[len(coefs)-1])
		if dropped > slack {
			break
		}
		slack -= dropped
		p.err += dropped
		coefs = coefs[:len(coefs)-1]
	}

	p.ends = make([]endTerm, len(coefs))
	turn := cmplx.Rect(1, p.slope*half)
	unit := complex(0, -half) // half/iⁿ⁺¹
	power := 1.0 / seriesLimit
	for j := range p.ends {
		var sums [2]complex128 // of the terms that are even in x, and odd
		for n := j; n < len(coefs); n++ {
			sums[(n-j)%2] += cplx.Scale(r.derivatives[j][n], coefs[n])
		}
		p.ends[j] = endTerm{unit * cmplx.Conj(turn) * (sums[0] - sums[1]), unit * turn * (sums[0] + sums[1])}
		p.err += 4 * ball.Unit * half * power * (cplx.Norm(sums[0]) + cplx.Norm(sums[1]))
		unit *= -1i
		power /= seriesLimit
	}

	p.series = make([]complex128, seriesTerms)
	unit = complex(half, 0) // half·(-i)ⁿ
	for j := range p.series {
		var sum complex128
		for n := j % 2; n <= j && n < len(coefs); n += 2 {
			sum += cplx.Scale(r.moments[j][n], coefs[n])
		}
		p.series[j] = unit * sum
		unit *= -1i
	}
	p.err += 64 * ball.Unit * p.abs
}

// near returns the integral by the series, for |θ| ≤ seriesLimit.
func (p *panel) near(k, theta float64) complex128 {
	series := p.series[:min(seriesTerms, 16+2*int(1+2.5*math.Abs(theta)))]
	square := theta * theta
	var even, odd complex128
	for j := len(series) - 1; j > 0; j -= 2 {
		even = cplx.Scale(square, even) + series[j-1]
		odd = cplx.Scale(square, odd) + series[j]
	}
	return (even + cplx.Scale(theta, odd)) * wave((p.from+p.to)/2*k)
}

// wave returns exp(-ix).
func wave(x float64) complex128 {
	sin, cos := math.Sincos(x)
	return complex(cos, -sin)
}

// far returns the sums at the two ends, for |θ| > seriesLimit. The integral is
// left·exp(-i·from·k) - right·exp(-i·to·k).
func (p *panel) far(theta float64) (left, right complex128) {
	x := 1 / theta
	for j := len(p.ends) - 1; j >= 0; j-- {
		left = cplx.Scale(x, left) + p.ends[j].left
		right = cplx.Scale(x, right) + p.ends[j].right
	}
	return cplx.Scale(x, left), cplx.Scale(x, right)
}

// frequency returns θ.
func (p *panel) frequency(k float64) float64 { return (k - p.slope) * (p.to - p.from) / 2 }

// A tally adds up the integrals over consecutive panels. Neighbors share the wave at
// their common end, so the term for the last end is left pending.
type tally struct {
	sum, pending complex128
	end          float64
	err, abs     float64
	moment       float64 // the integral of u·|f|, at most
}

func (t *tally) add(panels []panel, k float64) {
	for i := range panels {
		p := &panels[i]
		var right complex128
		if theta := p.frequency(k); math.Abs(theta) <= seriesLimit {
			t.sum += p.near(k, theta)
		} else {
			var left complex128
			left, right = p.far(theta)
			t.pending += left
		}
		t.sum = t.total(k)
		t.pending = -right
		t.end = p.to
		t.err += p.err
		t.abs += p.abs
		t.moment += p.to * p.abs
	}
}

func (t *tally) total(k float64) complex128 {
	if t.pending == 0 {
		return t.sum
	}
	return t.sum + t.pending*wave(t.end*k)
}
