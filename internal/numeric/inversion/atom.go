package inversion

import (
	"math"
	"math/cmplx"

	"github.com/polyjump/polyjump/internal/numeric/cplx"
)

// atom returns the mass at the lower end of the range (side -1), at 0 (side 0) or at
// the upper end (side 1).
//
// The mass at a point y is the limit of M(z) exp(-zy) as z goes to infinity: along the
// real axis for an end, and else along the imaginary one. The rest of the law dies away
// like a power of z or faster, so on a geometric sequence of arguments Aitken's
// extrapolation removes it.
func (l *Law) atom(side int) estimate {
	if known := l.atoms[side+1]; known != nil {
		return *known
	}
	z, y, tries := complex(0, l.step), 0.0, 8
	if side != 0 {
		z = complex(float64(side)*l.step, 0)
		y = [...]float64{l.support.Lower, 0, l.support.Upper}[side+1]
		tries = 24
	}
	best := estimate{err: math.Inf(1)}
	var older, old, oldLimit complex128
	var negligible float64
	for i := range tries {
		z *= 1000
		value, noise := l.transform.At(z, Finest.Tolerance()).over(cplx.Scale(y, z))
		if value == 0 && noise == 0 {
			best = estimate{err: math.Exp(underflow)}
			break
		}
		if !(noise < cplx.Norm(value)) {
			break
		}
		if i == 0 {
			negligible = 1e-20 * cplx.Norm(value)
		}
		limit := value
		change := value - old
		if ratio := change / (old - older); i >= 2 && cmplx.Abs(ratio) < 0.999 {
			limit += change * ratio / (1 - ratio)
			noise *= 4 / math.Pow(cmplx.Abs(1-ratio), 2)
		}
		drift := cplx.Norm(limit - oldLimit)
		if err := 2*drift + noise; i > 0 && err < best.err {
			best = estimate{real(limit), err}
		}
		if i > 0 && drift <= noise || best.err < negligible {
			break
		}
		older, old, oldLimit = old, value, limit
	}
	// A limit that does not settle inside the range is due to atoms elsewhere. Were
	// there one at 0 too, the integral along the contour would show it by not converging.
	if side == 0 && !(best.err < 1e-3*math.Abs(best.value)) {
		best = estimate{}
	}
	if math.Abs(best.value) <= best.err {
		best = estimate{err: best.err + math.Abs(best.value)}
	}
	l.atoms[side+1] = &best
	return best
}
