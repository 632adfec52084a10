package ballmat

import (
	"math"

	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// A ddSeries is the series in double-double arithmetic.
//
// A row sums the high parts of its n products without error, and everything
// else in one float64. With P the sum of their magnitudes and u a unit, the low
// parts of the products are at most 3uP, with errors of 6u²P, and each addition
// sheds at most uP. Adding all those up errs by less than (n+5)² u² P / 2.
type ddSeries struct {
	flatSeries
	values, term, next []ball.DD
	state              []ddBundle
	h                  ball.DD
	ratioHi, ratioLo   float64
}

type ddBundle struct {
	diagHi, diagLo, diagRad vector
	hi, lo, rad             vector // the sum, not normalised
	slack                   vector // bounds the rounding errors in lo, in units
}

const ddUnit = ball.Unit * ball.Unit

func (s *ddSeries) entry(x ball.DD) ball.DD {
	n := float64(s.longest + 5)
	x.Rad = entryRadius(x.Hi, x.Rad, n*n/2*ddUnit)
	return x
}

func (s *ddSeries) load(pl *plan, values []ball.DD) {
	s.longest = pl.longest
	s.least = 1
	s.values = zeroed(s.values, 1+len(values))
	for _, k := range pl.terms {
		a := s.entry(values[k])
		s.values[1+k], s.least = a, smaller(s.least, math.Abs(a.Hi)+a.Rad)
	}
}

func (s *ddSeries) start(l *layout, diag []ball.DD, shift float64, h ball.DD, v []ball.DD) bool {
	s.layout = l
	s.h = h
	s.state = zeroed(s.state, l.bundles())
	s.term, s.next = zeroed(s.term, l.vectorLen()), zeroed(s.next, l.vectorLen())
	least := s.least
	for p, i := range l.rows {
		a, b, lane := s.entry(ball.DoubleDouble{}.Add(diag[i], ball.DD{Hi: shift})), &s.state[p/lanes], p%lanes
		b.diagHi[lane], b.diagLo[lane], b.diagRad[lane] = a.Hi, a.Lo, a.Rad
		least = smaller(least, math.Abs(a.Hi)+a.Rad)
	}
	s.floor = underflowFloor(least, math.Abs(h.Hi)+h.Rad)
	for p, i := range l.rows {
		if x, b, lane := v[i], &s.state[p/lanes], p%lanes; !x.IsZero() {
			x.Rad += ddUnit*math.Abs(x.Hi) + s.floor
			s.next[lanes+p], b.hi[lane], b.lo[lane], b.rad[lane] = x, x.Hi, x.Lo, x.Rad
		}
	}
	return true
}

// advance divides h by k within 4u², and a product with that adds 8u².
func (s *ddSeries) advance(k, theta float64) {
	q := s.h.Hi / k
	s.term, s.next = s.next, s.term
	s.ratioHi, s.ratioLo = ball.TwoSum(q, (math.FMA(-q, k, s.h.Hi)+s.h.Lo)/k)
	s.prepare(k, theta, s.h.Hi, s.h.Rad+k*ball.Tiny, 12*ddUnit)
}

// times multiplies two double-doubles, and does not normalise the result.
func times(aHi, aLo, xHi, xLo float64) (hi, lo float64) {
	hi, lo = ball.TwoProduct(aHi, xHi)
	return hi, lo + (aHi*xLo + aLo*xHi)
}

func (s *ddSeries) step(from, to int) bool {
	if vectorized {
		return ddStep(s, from, to)
	}
	passed := true
	for p := from * lanes; p < to*lanes; p++ {
		b, lane := &s.state[p/lanes], p%lanes
		var hi, lo, rad float64
		add := func(a, x ball.DD) {
			product, e := times(a.Hi, a.Lo, x.Hi, x.Lo)
			hi, product = ball.TwoSum(hi, product)
			lo += e + product
			rad += math.Abs(a.Hi)*x.Rad + a.Rad*(math.Abs(x.Hi)+x.Rad)
		}
		add(ball.DD{Hi: b.diagHi[lane], Lo: b.diagLo[lane], Rad: b.diagRad[lane]}, s.term[lanes+p])
		groups := s.groupsOf(p / lanes)
		for g := range groups {
			add(s.values[s.quads[groups[g].quad][lane]], s.term[groups[g].col[lane]])
		}
		if rad != 0 {
			hi, lo = ball.TwoSum(hi, lo)
			rad = s.ratioUpper*rad + s.ratioErr*math.Abs(hi) + s.termFloor
			hi, lo = ball.TwoSum(times(s.ratioHi, s.ratioLo, hi, lo))
		}
		if math.Abs(hi)+rad > s.theta*b.rad[lane] {
			passed = false
		}
		s.next[lanes+p] = ball.DD{Hi: hi, Lo: lo, Rad: rad}
		b.hi[lane], hi = ball.TwoSum(b.hi[lane], hi)
		b.lo[lane] += hi + lo
		b.rad[lane] += rad
		b.slack[lane] += math.Abs(hi+lo) + math.Abs(b.lo[lane])
	}
	return passed
}

func (s *ddSeries) finish(dst []ball.DD, scale ball.DD, tail float64) bool {
	var ar ball.DoubleDouble
	for p := range s.rows {
		if b, lane := &s.state[p/lanes], p%lanes; !ar.Finite(ball.DD{Hi: b.hi[lane], Lo: b.lo[lane], Rad: b.rad[lane]}) {
			scale.Rad = math.Inf(1) // the test says nothing about any row
		}
	}
	for p, i := range s.rows {
		b, lane := &s.state[p/lanes], p%lanes
		hi, lo := ball.TwoSum(b.hi[lane], b.lo[lane])
		dst[i] = ar.Mul(scale, ball.DD{Hi: hi, Lo: lo, Rad: s.radius(b.rad[lane], b.slack[lane], tail)})
	}
	return true
}
