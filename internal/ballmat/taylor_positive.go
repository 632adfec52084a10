package ballmat

import (
	"math"
	"sync/atomic"

	"github.com/polyjump/polyjump/internal/ball"
)

// A positiveSeries is the float64 series for a matrix and a vector without
// negative entries, which is the usual case. It needs no radii, and is about
// twice as fast as the general one.
//
// Nothing cancels, so if the entries and the arithmetic of a row have a relative
// error of δ, then m terms and their sum S have one of mδ. Radii up to η on the
// diagonal add a factor between exp(-hη) and exp(hη). The terms bound their own
// tail as radii do in general: once x_m <= ε S in every entry, it is below 2ε√m S.
//
// The series declines if radii are too uneven for one bound, or if a term comes
// near underflow.
type positiveSeries struct {
	*plan
	values, diag, term, next, sums []float64

	suitable        bool
	least, valueErr float64
	floor, firstErr float64 // firstErr is from the diagonal and the first term
	ratio, ratioErr float64
	count           int
	underflow       atomic.Bool
}

const (
	positiveEpsilon = 2 * ball.Unit
	// A relative radius up to evenRadius may be charged to every entry.
	evenRadius = 0x1p-42
	// First-order bounds below maxPositiveErr hold when raised by a hundredth.
	maxPositiveErr = 0x1p-12
)

// relative returns the relative radius of a ball, or +Inf unless it is positive or exactly 0.
func relative(x ball.F64) float64 {
	switch {
	case x.Mid > 0 && x.Rad >= 0:
		return x.Rad / x.Mid
	case x.IsZero():
		return 0
	}
	return math.Inf(1)
}

func (s *positiveSeries) load(pl *plan, values []ball.F64) {
	s.plan, s.least, s.valueErr, s.values = pl, 1, 0, resized(s.values, len(values))
	for _, k := range pl.terms {
		x := values[k]
		s.values[k], s.least, s.valueErr = x.Mid, smaller(s.least, x.Mid), max(s.valueErr, relative(x))
	}
	if s.suitable = s.valueErr <= evenRadius/16; s.suitable {
		n := pl.Len()
		s.diag, s.sums = resized(s.diag, n), resized(s.sums, n)
		s.term, s.next = zeroed(s.term, n), zeroed(s.next, n)
	}
}

func (s *positiveSeries) start(rows []int32, diag []ball.F64, shift float64, h ball.F64, v []ball.F64) bool {
	if !s.suitable || !(h.Mid > 0) {
		return false
	}
	least, eta := s.least, 0.0
	leastFirst, best, worst := math.Inf(1), math.Inf(1), 0.0
	for _, i := range rows {
		d, e := ball.TwoSum(diag[i].Mid, shift)
		s.diag[i], least, eta = d, smaller(least, d), max(eta, diag[i].Rad+math.Abs(e))
		if x := v[i]; !x.IsZero() {
			r := relative(x)
			leastFirst, best, worst = smaller(leastFirst, x.Mid), min(best, r), max(worst, r)
		}
	}
	eta *= h.Mid + h.Rad
	s.floor, s.firstErr, s.ratioErr = underflowFloor(least, h.Mid), worst+eta, 0
	if !(worst <= max(evenRadius, 8*best) && worst < maxPositiveErr && eta <= 16*evenRadius && leastFirst >= s.floor) {
		return false
	}
	for _, i := range rows {
		s.next[i], s.sums[i] = v[i].Mid, v[i].Mid
	}
	s.underflow.Store(false)
	return true
}

func (s *positiveSeries) advance(k int, c ball.F64, _ float64) {
	s.term, s.next = s.next, s.term
	s.ratio, s.ratioErr, s.count = c.Mid, max(s.ratioErr, relative(c)), k
}

func (s *positiveSeries) step(rows []int32) bool {
	if s.underflow.Load() {
		return true
	}
	values, term, passed := s.values, s.term, true
	for _, i := range rows {
		sum := s.diag[i] * term[i]
		from, to := s.Start[i], s.Start[i+1]
		terms := s.Term[from:to]
		for k, j := range s.Col[from:to] {
			sum += values[terms[k]] * term[j]
		}
		x := float64(sum * s.ratio)
		if x < s.floor && sum != 0 {
			s.underflow.Store(true)
		}
		if x > positiveEpsilon*s.sums[i] {
			passed = false
		}
		s.next[i] = x
		s.sums[i] += x
	}
	return passed
}

func (s *positiveSeries) finish(rows []int32, dst []ball.F64, scale ball.F64, _ float64) bool {
	m := float64(s.count)
	delta := s.valueErr + s.ratioErr + float64(s.longest+2)*ball.Unit
	err := 1.01 * (s.firstErr + m*delta + 2*positiveEpsilon*math.Sqrt(m))
	ok := err < maxPositiveErr && !s.underflow.Load()
	for _, i := range rows {
		s.term[i], s.next[i] = 0, 0
		ok = ok && s.sums[i] <= math.MaxFloat64
	}
	if !ok {
		return false
	}
	scale = ball.Float64{}.Mul(scale, ball.F64{Mid: 1, Rad: err})
	for _, i := range rows {
		dst[i] = ball.Float64{}.Mul(scale, ball.F64{Mid: s.sums[i]})
	}
	return true
}
