package ballmat

import (
	"math"

	"github.com/polyjump/polyjump/internal/ball"
)

// An f64Series is the general series in float64.
type f64Series struct {
	*plan
	values, diag []f64Entry
	term, next   []ball.F64
	sums         []f64Sum

	least, floor float64
	gamma        float64 // the relative rounding error of a row

	ratio            f64Entry
	theta, termFloor float64
	count            int
}

type f64Entry struct {
	mid float64
	weight
}

type f64Sum struct {
	mid, rad float64
	slack    float64 // bounds the rounding errors in mid, in units
}

func (s *f64Series) entry(x ball.F64) f64Entry {
	return f64Entry{x.Mid, newWeight(x.Mid, x.Rad, s.gamma)}
}

func (s *f64Series) load(pl *plan, values []ball.F64) {
	n := pl.Len()
	s.plan, s.least, s.gamma = pl, 1, float64(pl.longest)*ball.Unit
	s.values, s.diag, s.sums = resized(s.values, len(values)), resized(s.diag, n), resized(s.sums, n)
	s.term, s.next = zeroed(s.term, n), zeroed(s.next, n)
	for _, k := range pl.terms {
		s.values[k] = s.entry(values[k])
		s.least = smaller(s.least, s.values[k].upper)
	}
}

func (s *f64Series) start(rows []int32, diag []ball.F64, shift float64, h ball.F64, v []ball.F64) bool {
	least := s.least
	for _, i := range rows {
		s.diag[i] = s.entry(ball.Float64{}.Add(diag[i], ball.F64{Mid: shift}))
		least = smaller(least, s.diag[i].upper)
	}
	s.floor = underflowFloor(least, math.Abs(h.Mid)+h.Rad)
	for _, i := range rows {
		x := v[i]
		if !x.IsZero() {
			x.Rad += ball.Unit*math.Abs(x.Mid) + s.floor
		}
		s.next[i], s.sums[i] = x, f64Sum{mid: x.Mid, rad: x.Rad}
	}
	return true
}

func (s *f64Series) advance(k int, c ball.F64, theta float64) {
	s.term, s.next = s.next, s.term
	w, up := newWeight(c.Mid, c.Rad, ball.Unit), inflation(2*s.longest)
	s.ratio = f64Entry{c.Mid, weight{w.upper * up, w.err * up}}
	s.theta, s.termFloor = theta, floorAt(s.floor, k)
	s.count = k
}

func (s *f64Series) step(rows []int32) bool {
	values, term, passed := s.values, s.term, true
	for _, i := range rows {
		a, x := &s.diag[i], term[i]
		mid, rad := a.mid*x.Mid, a.upper*x.Rad+a.err*math.Abs(x.Mid)
		from, to := s.Start[i], s.Start[i+1]
		terms := s.Term[from:to]
		for k, j := range s.Col[from:to] {
			a, x := &values[terms[k]], term[j]
			mid += a.mid * x.Mid
			rad += a.upper*x.Rad + a.err*math.Abs(x.Mid)
		}
		if rad != 0 {
			mid, rad = float64(s.ratio.mid*mid), s.ratio.upper*rad+s.ratio.err*math.Abs(mid)+s.termFloor
			sum := &s.sums[i]
			if math.Abs(mid)+rad > s.theta*sum.rad {
				passed = false
			}
			sum.mid += mid
			sum.rad += rad
			sum.slack += math.Abs(sum.mid)
		}
		s.next[i] = ball.F64{Mid: mid, Rad: rad}
	}
	return passed
}

func (s *f64Series) finish(rows []int32, dst []ball.F64, scale ball.F64, tail float64) bool {
	var ar ball.Float64
	for _, i := range rows {
		if !ar.Finite(ball.F64{Mid: s.sums[i].mid, Rad: s.sums[i].rad}) {
			scale.Rad = math.Inf(1) // the test says nothing about any row
		}
	}
	up := inflation(s.count)
	for _, i := range rows {
		sum := s.sums[i]
		dst[i] = ar.Mul(scale, ball.F64{Mid: sum.mid, Rad: (sum.rad*(1+tail) + ball.Unit*sum.slack) * up})
		s.term[i], s.next[i] = ball.F64{}, ball.F64{}
	}
	return true
}
