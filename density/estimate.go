package density

import (
	"context"
	"fmt"
	"math"

	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// An estimate is what one method gives at one order.
type estimate struct {
	value float64
	// err is the distance to the truth that remains with exact moments, and
	// noise what their radii add.
	err, noise float64
	method     Method
	order      int
}

// none stands for a method that gave nothing.
var none = estimate{err: math.Inf(1)}

func (e estimate) found() bool    { return e.method != Auto }
func (e estimate) total() float64 { return e.err + e.noise }

// contradicts reports whether the truth cannot lie within both errors.
func (e estimate) contradicts(other estimate) bool {
	return math.Abs(e.value-other.value) > e.total()+other.total()
}

// judgedBy returns e with the error that another estimate vouches for, if that
// is smaller or the two contradict each other.
func (e estimate) judgedBy(judge estimate) estimate {
	if err := math.Abs(e.value-judge.value) + judge.total(); err < e.err || e.contradicts(judge) {
		e.err = err
	}
	return e
}

var errInfinite = fmt.Errorf("%w: it may be infinite", ErrUndetermined)

// estimate values the loaded problems from n moments.
//
// Each method judges its own error, and vouches for another's value with that
// error plus the distance between the two. The methods are consulted from the
// cheapest on, until the error is as small as can be of use.
func (s *search) estimate(ctx context.Context, n int) (estimate, error) {
	if len(s.open) == 0 {
		return s.settled, nil
	}
	if err := s.checkGrowth(); err != nil {
		return none, err
	}
	if s.boundsOnly {
		if bounds := s.byBounds(); bounds.found() {
			return s.complete(bounds), nil
		}
		return none, ErrUndetermined
	}

	if p := s.open[0]; s.Method == Auto && len(p.kinks) == 0 && !p.shape.Closed() {
		// For a smooth payoff the bounds are often tight, and far cheaper.
		if bounds := s.byBounds(); s.enough(none, bounds) {
			return s.complete(bounds), nil
		}
	}

	// own is the estimate that the options prescribe.
	own, err := none, error(nil)
	if s.Method == MaxEnt {
		own, err = s.byMaxEnt(n)
	} else if s.Method == Fourier && n < s.order {
		own, _, err = s.byFourier(ctx, n)
		own.err = math.Inf(1)
	}
	if err != nil {
		return none, err
	}
	best, unseen, err := s.byFourier(ctx, s.order)
	if err != nil {
		return none, err
	}
	if s.Method == Fourier && n == s.order {
		own = best
	}

	if !s.enough(own, best) {
		fitted := s.judgedMaxEnt(unseen)
		if fitted.total() < best.total() {
			best, fitted = fitted, best
		}
		if best.contradicts(fitted) {
			best = best.judgedBy(fitted)
		}
	}
	if !s.enough(own, best) {
		// The bounds hold for every law. A value from a density is likely
		// nearer the truth than their middle, unless it is far vaguer.
		if bounds := s.byBounds(); best.total() > 10*bounds.total() || !best.found() || math.Abs(best.value-bounds.value) > bounds.total() {
			best = bounds
		} else if best.found() {
			best = best.judgedBy(bounds)
		}
	}

	if s.Method != Auto {
		if !own.found() {
			return none, fmt.Errorf("%w: the Padé approximants of order %d are unsound", ErrUndetermined, n)
		}
		own.err = math.Abs(own.value-best.value) + best.err
		if own.method != best.method || own.order != best.order {
			own.err += best.noise
		}
		best = own
	}
	if !ball.Finite(best.total()) {
		return none, fmt.Errorf("%w: no method bounds its error at order %d", ErrUndetermined, n)
	}
	return s.complete(best), nil
}

// enough reports whether a better judge than the best so far would be of no use.
func (s *search) enough(own, best estimate) bool {
	limit := s.goal(best.value + s.settled.value)
	if own.found() {
		limit = max(limit, math.Abs(own.value-best.value))
	}
	if s.lowOrder() {
		limit = max(limit, 0.1*math.Abs(best.value))
	}
	return best.total() <= limit
}

// lowOrder reports whether so few moments are prescribed that errors are coarse
// in any case, and speed matters more than sharpening them.
func (s *search) lowOrder() bool { return s.Method == MaxEnt && s.Moments > 0 && s.order <= 6 }

// complete adds the settled terms and the noise that every method shares.
func (s *search) complete(e estimate) estimate {
	size := e.value
	for _, p := range s.open {
		if len(s.open) == 1 && p.Weight != 0 {
			size /= p.Weight
		} else {
			size = p.scale
		}
		e.noise += math.Abs(p.Weight) * p.locationNoise(size)
	}
	e.value += s.settled.value
	e.err += s.settled.err
	e.noise += s.settled.noise
	return e
}

// endAtoms returns the error that a density makes by overlooking an atom at an
// end of the range, where the payoff differs from its limit.
func (s *search) endAtoms() (err float64) {
	for _, p := range s.open {
		for i, end := range [...]float64{p.lower, p.upper} {
			if step := p.ends[i].Step; step != 0 {
				err += math.Abs(p.Weight*step) * p.recurrence.Mass(end)
			}
		}
	}
	return err
}

// checkGrowth refuses payoffs that outgrow what the moments can vouch for.
func (s *search) checkGrowth() error {
	for _, p := range s.open {
		switch g := p.growth(); {
		case math.IsInf(g.Rate, 1):
			return fmt.Errorf("%w, since the payoff grows faster than any exponential", errInfinite)
		case math.IsInf(g.Pole, 1):
			return fmt.Errorf("%w, since the payoff grows faster than any power at an end of the range", errInfinite)
		case p.hasInnerPole():
			return fmt.Errorf("%w, since the payoff is unbounded inside the range", errInfinite)
		case g.Degree > float64(s.order):
			return fmt.Errorf("%w: the payoff grows like a power of %.3g, above the order %d", ErrUndetermined, g.Degree, s.order)
		}
	}
	return nil
}

// A sum adds up an error of nearby problems. The errors cancel as the values
// do, but the sum of their estimates might cancel by accident, so the relative
// error of the problems is kept as well.
type sum struct{ value, err, absValue, absErr float64 }

func (s *sum) add(weight, value, err float64) {
	s.value += weight * value
	s.absValue += math.Abs(weight * value)
	s.err += weight * err
	s.absErr += math.Abs(weight) * err
}

func (s *sum) error() float64 {
	return min(s.absErr, 2*(math.Abs(s.err)+s.absErr*(math.Abs(s.value)+1e-300)/(s.absValue+1e-300)))
}
