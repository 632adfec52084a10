package transform

import (
	"context"
	"math"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// A Verdict says whether a mean is finite.
type Verdict int

// The verdicts. Finite and Infinite have been shown.
const (
	Undecided Verdict = iota
	Finite
	Infinite
)

// ExponentialMoment tells whether the mean of exp(Σ u[d][i] X_i(dates[d])) is finite. It
// is undecided if the source does not apply, or if a factor in the sum is a price, whose
// logarithm is what the transform knows. Its only errors are those of the context.
func (s *Solver) ExponentialMoment(ctx context.Context, m *sde.Model, dates []float64, u [][]float64) (Verdict, error) {
	s.begin(ctx)
	verdict := s.exponentialMoment(m, dates, u)
	return verdict, s.end(nil)
}

func (s *Solver) exponentialMoment(m *sde.Model, dates []float64, u [][]float64) Verdict {
	c, err := s.coordinates(m, dates)
	if err != nil {
		return Undecided
	}
	var exponent form
	for date, coefs := range u {
		for i, coef := range coefs {
			if coef == 0 || !c.random[i] {
				continue
			}
			if c.charts[i].price {
				return Undecided
			}
			exponent = append(exponent, entry{variable{date, i, alone}, coef})
		}
	}
	l, err := s.line(s.ctx, c, dates, lineForms{exponent: exponent})
	if err != nil {
		return Undecided
	}
	switch log := l.Log(0); {
	case math.IsInf(log, 1):
		return Infinite
	case !math.IsNaN(log) && l.traits.Decisive:
		return Finite
	}
	return Undecided
}
