package ballmat

import (
	"math"

	"github.com/polyjump/polyjump/internal/ball"
)

// A ddSeries is the series in double-double arithmetic.
//
// A row sums the high parts of its n products without error, and everything
// else in one float64. With P the sum of their magnitudes and u a unit, the low
// parts of the products are at most 3uP, with errors of 6u²P, and each addition
// sheds at most uP. Adding all those up errs by less than (n+5)² u² P / 2.
type ddSeries struct {
	*plan
	values, diag []ddEntry
	term, next   []ball.DD
	sums         []ddSum

	least, floor float64
	gamma        float64 // the relative rounding error of a row

	ratio            ddEntry
	theta, termFloor float64
	count            int
}

type ddEntry struct {
	hi, lo float64
	weight
}

type ddSum struct {
	hi, lo, rad float64
	slack       float64 // bounds the rounding errors in lo, in units
}

const ddUnit = ball.Unit * ball.Unit

func (s *ddSeries) entry(x ball.DD) ddEntry {
	return ddEntry{x.Hi, x.Lo, newWeight(x.Hi, x.Rad, s.gamma)}
}

func (s *ddSeries) load(pl *plan, values []ball.DD) {
	n, length := pl.Len(), float64(pl.longest+5)
	s.plan, s.least, s.gamma = pl, 1, length*length/2*ddUnit
	s.values, s.diag, s.sums = resized(s.values, len(values)), resized(s.diag, n), resized(s.sums, n)
	s.term, s.next = zeroed(s.term, n), zeroed(s.next, n)
	for _, k := range pl.terms {
		s.values[k] = s.entry(values[k])
		s.least = smaller(s.least, s.values[k].upper)
	}
}

func (s *ddSeries) start(rows []int32, diag []ball.DD, shift float64, h ball.DD, v []ball.DD) bool {
	least := s.least
	for _, i := range rows {
		s.diag[i] = s.entry(ball.DoubleDouble{}.Add(diag[i], ball.DD{Hi: shift}))
		least = smaller(least, s.diag[i].upper)
	}
	s.floor = underflowFloor(least, math.Abs(h.Hi)+h.Rad)
	for _, i := range rows {
		x := v[i]
		if !x.IsZero() {
			x.Rad += ddUnit*math.Abs(x.Hi) + s.floor
		}
		s.next[i], s.sums[i] = x, ddSum{hi: x.Hi, lo: x.Lo, rad: x.Rad}
	}
	return true
}

func (s *ddSeries) advance(k int, c ball.DD, theta float64) {
	s.term, s.next = s.next, s.term
	w, up := newWeight(c.Hi, c.Rad, 8*ddUnit), inflation(2*s.longest)
	s.ratio = ddEntry{c.Hi, c.Lo, weight{w.upper * up, w.err * up}}
	s.theta, s.termFloor, s.count = theta, floorAt(s.floor, k), k
}

// times returns the product with hi + lo, not normalised.
func (a *ddEntry) times(hi, lo float64) (p, e float64) {
	p, e = ball.TwoProduct(a.hi, hi)
	return p, e + (a.hi*lo + a.lo*hi)
}

func (s *ddSeries) step(rows []int32) bool {
	values, term, passed := s.values, s.term, true
	for _, i := range rows {
		a, x := &s.diag[i], &term[i]
		hi, lo := a.times(x.Hi, x.Lo)
		rad := a.upper*x.Rad + a.err*math.Abs(x.Hi)
		from, to := s.Start[i], s.Start[i+1]
		terms := s.Term[from:to]
		for k, j := range s.Col[from:to] {
			a, x := &values[terms[k]], &term[j]
			p, e := a.times(x.Hi, x.Lo)
			hi, p = ball.TwoSum(hi, p)
			lo += e + p
			rad += a.upper*x.Rad + a.err*math.Abs(x.Hi)
		}
		if rad != 0 {
			hi, lo = ball.TwoSum(hi, lo)
			rad = s.ratio.upper*rad + s.ratio.err*math.Abs(hi) + s.termFloor
			hi, lo = ball.TwoSum(s.ratio.times(hi, lo))
			sum := &s.sums[i]
			if math.Abs(hi)+rad > s.theta*sum.rad {
				passed = false
			}
			var e float64
			sum.hi, e = ball.TwoSum(sum.hi, hi)
			sum.lo += e + lo
			sum.rad += rad
			sum.slack += math.Abs(e+lo) + math.Abs(sum.lo)
		}
		s.next[i] = ball.DD{Hi: hi, Lo: lo, Rad: rad}
	}
	return passed
}

func (s *ddSeries) finish(rows []int32, dst []ball.DD, scale ball.DD, tail float64) bool {
	var ar ball.DoubleDouble
	for _, i := range rows {
		if sum := s.sums[i]; !ar.Finite(ball.DD{Hi: sum.hi, Lo: sum.lo, Rad: sum.rad}) {
			scale.Rad = math.Inf(1) // the test says nothing about any row
		}
	}
	up := inflation(s.count)
	for _, i := range rows {
		sum := s.sums[i]
		hi, lo := ball.TwoSum(sum.hi, sum.lo)
		dst[i] = ar.Mul(scale, ball.DD{Hi: hi, Lo: lo, Rad: (sum.rad*(1+tail) + ball.Unit*sum.slack) * up})
		s.term[i], s.next[i] = ball.DD{}, ball.DD{}
	}
	return true
}
