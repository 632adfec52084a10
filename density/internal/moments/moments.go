package moments

import (
	"math"

	"github.com/polyjump/polyjump/internal/numeric/dd"
)

// Max is the highest order that a Sequence holds.
const Max = 40

// A Sequence is the moments of orders 0 to N of a positive measure.
type Sequence struct {
	N      int
	M      [Max + 1]dd.Float
	Radius [Max + 1]float64
}

// Perturb moves each moment by its radius. The signs follow the coefficients of
// an oscillating polynomial, so that the effects add up rather than cancel.
func (s *Sequence) Perturb() {
	for k := 3; k <= s.N; k++ {
		s.M[k] = s.M[k].Add(dd.Float{Hi: float64(1-k&2) * s.Radius[k]})
	}
}

// Times multiplies the measure by sign (y - root), at the cost of one order.
func (s *Sequence) Times(sign, root float64) {
	s.N--
	for k := 0; k <= s.N; k++ {
		s.M[k] = s.M[k+1].Sub(s.M[k].Scale(root)).Scale(sign)
		s.Radius[k] = s.Radius[k+1] + math.Abs(root)*s.Radius[k]
	}
}

// Fits reports whether the moments up to order n suit a law on [lower, upper]
// as far as their radii tell: whether the measure stays positive when it is
// multiplied by the polynomials that are positive there (Hausdorff).
func (s *Sequence) Fits(n int, lower, upper float64) bool {
	a := *s
	a.N = n
	b := a
	a.Times(1, lower)
	if n%2 == 0 {
		a.Times(-1, upper)
	} else {
		b.Times(-1, upper)
	}
	var ra, rb Recurrence
	ra.Set(&a)
	rb.Set(&b)
	return !ra.Negative && !rb.Negative
}
