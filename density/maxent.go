package density

import (
	"fmt"
	"math"

	"github.com/polyjump/polyjump/density/internal/maxent"
)

const defaultWidth = 12

// Values makes the problem a maxent.Integrand.
func (p *problem) Values(dst, y []float64, piece int) {
	for i, y := range y {
		dst[i] = p.original(y)
	}
	p.shape.Values(dst, piece)
}

// width returns the half-width of the support for n moments. The default is the
// first one from least on that leaves them room.
func (s *search) width(n int, least float64) float64 {
	if s.Width > 0 {
		return s.Width
	}
	p, width := s.open[0], least
	for width < 1e6 && !p.moments.Fits(n, max(p.lower, -0.95*width), min(p.upper, 0.95*width)) {
		width *= 1.125
	}
	return width
}

// integrate fits the density to n moments and integrates the payoff.
func (p *problem) integrate(n int, width float64, retry bool) (maxent.Integral, error) {
	lower, upper := max(p.lower, -width), min(p.upper, width)
	if !p.fit.Solve(&p.moments, n, lower, upper, retry) {
		reason := "the fit of maximum entropy does not converge"
		if !p.moments.Fits(n, lower, upper) {
			reason = "no density has them"
		}
		return maxent.Integral{}, fmt.Errorf("%w: with %d moments and a width of %.3g, %s", ErrUndetermined, n, width, reason)
	}
	integral, ok := p.fit.Integrate(&p.moments, p.kinks, p)
	if !ok {
		return integral, fmt.Errorf("%w: the payoff has no finite integral under the density of maximum entropy", ErrUndetermined)
	}
	return integral, nil
}

// byMaxEnt returns the value under the densities fitted to n moments, with no
// opinion on its error. On a support far wider than the law, the density can
// have modes too narrow to find; then a smaller support is tried.
func (s *search) byMaxEnt(n int) (estimate, error) {
	width := s.width(n, defaultWidth)
	e, err := s.onSupport(n, width)
	if err != nil {
		if narrow := s.width(n, 2); narrow < 0.9*width {
			return s.onSupport(n, narrow)
		}
	}
	return e, err
}

func (s *search) onSupport(n int, width float64) (estimate, error) {
	e := estimate{err: math.Inf(1), method: MaxEnt, order: n}
	for _, p := range s.open {
		integral, err := p.integrate(n, width, true)
		if err != nil {
			return none, err
		}
		e.value += p.Weight * integral.Value
		e.noise += math.Abs(p.Weight) * integral.Noise
	}
	return e, nil
}

// judgedMaxEnt returns the estimate of maximum entropy with an error of its
// own, where that can be trusted. unseen is the allowance for a lattice.
//
// The fit f and the true density t share their moments, so the error is the
// integral of R (t - f), where R is the payoff less its best polynomial. By
// Cauchy-Schwarz that is at most the norm of R under f times the χ distance
// from f to t. The last two moments show the size of that distance: the entropy
// that they removed is half the square of the step that they caused.
func (s *search) judgedMaxEnt(unseen float64) estimate {
	n := s.order
	for _, p := range s.open {
		n = min(n, 2*p.recurrence.Norms-1)
		if p.upper-p.lower > 2*defaultWidth {
			n = min(n, maxEntOrders[len(maxEntOrders)-1])
		}
		if g := p.growth(); g.Rate > 0 || g.Pole > logarithmic || n < 6 {
			return none
		}
	}
	e, width := estimate{method: MaxEnt, order: n}, s.width(n, defaultWidth)
	if width > 2*defaultWidth {
		return none
	}
	var residual sum
	var step float64
	for _, p := range s.open {
		var values, entropies [3]float64
		var last maxent.Integral
		for i := range values {
			var err error
			last, err = p.integrate(n-4+2*i, width, n <= 16 && p.upper-p.lower <= width)
			if err != nil || i > 0 && p.dependsOnSupport(n-4+2*i) {
				return none
			}
			values[i], entropies[i] = last.Value, p.fit.Entropy
		}
		distance := math.Sqrt(2 * max(entropies[1]-entropies[2], (entropies[0]-entropies[1])/16, 1e-15))
		residual.add(p.Weight, last.Value, last.Residual*distance)
		step += p.Weight * (values[2] - values[1])
		e.noise += math.Abs(p.Weight) * last.Noise
		e.err += math.Abs(p.Weight) * 1e-11 * (math.Abs(last.Value) + last.Residual)
	}
	e.value = residual.value
	safety := 2.5 + float64(n)/32
	if p := s.open[0]; p.lower < -width && p.upper > width {
		safety *= 4 // free tails can absorb the last moments at little cost in entropy
	}
	e.err += safety*max(residual.error(), math.Abs(step)) + unseen + s.endAtoms()
	return e
}

// dependsOnSupport reports whether the fit to n moments would change much if its
// support were wider, or has next to no mass at a kink in the range. Its
// tails then tell nothing about the true ones.
func (p *problem) dependsOnSupport(n int) bool {
	for _, k := range p.kinks {
		if p.fit.Density(k) < 1e-2*p.recurrence.Mass(k) {
			return true
		}
	}
	for _, end := range [...]float64{p.fit.Lower, p.fit.Upper} {
		if end != p.lower && end != p.upper && p.fit.Density(end)*math.Pow(math.Abs(end), float64(n)) > 1e-2*p.moments.M[n&^1].Hi {
			return true
		}
	}
	return false
}
