package ballmat

import (
	"math"
	"sync/atomic"

	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// A positiveSeries is the float64 series for a matrix and a vector without
// negative entries, which is the usual case. It needs no radii, which halves
// its time and memory.
//
// Nothing cancels, so if the entries and the arithmetic of a row have a relative
// error of δ, then m terms and their sum S have one of mδ. Radii up to η on the
// diagonal add a factor between exp(-hη) and exp(hη). The terms bound their own
// tail as radii do in general: once x_m <= ε S in every entry, it is below 2ε√m S.
//
// The series declines if radii are too uneven for one bound, or if a term comes
// near underflow.
type positiveSeries struct {
	*layout
	longest            int
	values, term, next []float64
	state              []positiveBundle
	entries            []vector // the values of each quad

	least, floor     float64
	rowErr, firstErr float64 // δ, and the error from the diagonal and the first term
	valueErr         float64
	h, count, ratio  float64
	underflow        atomic.Bool
	abandoned        bool // an earlier term underflowed
}

type positiveBundle struct{ diag, sum vector }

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
	s.longest = pl.longest
	s.least = 1
	s.valueErr = 0
	s.values = resized(s.values, 1+len(values))
	for _, k := range pl.terms {
		x := values[k]
		s.values[1+k], s.least = x.Mid, smaller(s.least, x.Mid)
		if r := relative(x); r > s.valueErr {
			s.valueErr = r
		}
	}
}

func (s *positiveSeries) start(l *layout, diag []ball.F64, shift float64, h ball.F64, v []ball.F64) bool {
	// The bound on h keeps h/k from underflowing.
	if !(s.valueErr+relative(h) <= evenRadius/16 && h.Mid > ball.ExactProduct) {
		return false
	}
	s.layout = l
	s.h = h.Mid
	s.state = zeroed(s.state, l.bundles())
	s.term, s.next = zeroed(s.term, l.vectorLen()), zeroed(s.next, l.vectorLen())
	least, eta := s.least, 0.0
	leastFirst, best, worst := math.Inf(1), math.Inf(1), 0.0
	for p, i := range l.rows {
		d, e := ball.TwoSum(diag[i].Mid, shift)
		x, b := v[i], &s.state[p/lanes]
		b.diag[p%lanes], b.sum[p%lanes], s.next[lanes+p] = d, x.Mid, x.Mid
		least, leastFirst = smaller(least, d), smaller(leastFirst, x.Mid)
		e = diag[i].Rad + math.Abs(e)
		if e > eta {
			eta = e
		}
		r := relative(x)
		best = smaller(best, r)
		if !(r <= worst) {
			worst = r
			if !(r < maxPositiveErr) {
				return false
			}
		}
	}
	eta *= h.Mid + h.Rad
	s.floor, s.firstErr = underflowFloor(least, h.Mid), worst+eta
	s.rowErr = s.valueErr + relative(h) + float64(s.longest+3)*ball.Unit
	s.underflow.Store(false)
	if !(worst <= max(evenRadius, 8*best) && eta <= 16*evenRadius && leastFirst >= s.floor) {
		return false
	}
	s.entries = resized(s.entries, len(l.quads))
	for k := range l.quads {
		q := &l.quads[k]
		s.entries[k] = vector{s.values[q[0]], s.values[q[1]], s.values[q[2]], s.values[q[3]]}
	}
	return true
}

func (s *positiveSeries) advance(k, _ float64) {
	s.term, s.next = s.next, s.term
	s.ratio = s.h / k
	s.count = k
	s.abandoned = s.underflow.Load()
}

func (s *positiveSeries) step(from, to int) bool {
	if s.abandoned {
		return true
	}
	step := positivePortable
	if vectorized {
		step = positiveStep
	}
	passed, normal := step(s, from, to, positiveEpsilon)
	if !normal {
		s.underflow.Store(true)
	}
	return passed
}

func positivePortable(s *positiveSeries, from, to int, epsilon float64) (passed, normal bool) {
	passed, normal = true, true
	entries, term := s.entries, s.term
	for n := from; n < to; n++ {
		b, x := &s.state[n], (*vector)(term[lanes*(n+1):])
		s0, s1, s2, s3 := b.diag[0]*x[0], b.diag[1]*x[1], b.diag[2]*x[2], b.diag[3]*x[3]
		groups := s.groupsOf(n)
		for k := range groups {
			g := &groups[k]
			a := &entries[g.quad]
			s0 += a[0] * term[g.col[0]]
			s1 += a[1] * term[g.col[1]]
			s2 += a[2] * term[g.col[2]]
			s3 += a[3] * term[g.col[3]]
		}
		next := (*vector)(s.next[lanes*(n+1):])
		for lane, sum := range (vector{s0, s1, s2, s3}) {
			x := float64(sum * s.ratio)
			normal = normal && !(x < s.floor && sum != 0)
			passed = passed && !(x > epsilon*b.sum[lane])
			next[lane] = x
			b.sum[lane] += x
		}
	}
	return passed, normal
}

func (s *positiveSeries) finish(dst []ball.F64, scale ball.F64, _ float64) bool {
	err := 1.01 * (s.firstErr + s.count*s.rowErr + 2*positiveEpsilon*math.Sqrt(s.count))
	total := 0.0
	for i := range s.state {
		sum := &s.state[i].sum
		total += (sum[0] + sum[1]) + (sum[2] + sum[3])
	}
	if !(err < maxPositiveErr && total <= math.MaxFloat64) || s.underflow.Load() {
		return false
	}
	scale = ball.Float64{}.Mul(scale, ball.F64{Mid: 1, Rad: err + 2*ball.Unit})
	for p, i := range s.rows {
		x := s.state[p/lanes].sum[p%lanes]
		dst[i] = ball.F64{Mid: x * scale.Mid, Rad: x * scale.Rad}
		if x != 0 {
			dst[i].Rad += ball.Tiny
		}
	}
	return true
}
