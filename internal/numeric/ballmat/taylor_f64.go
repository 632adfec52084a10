package ballmat

import (
	"math"

	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// An f64Series is the general series in float64.
type f64Series struct {
	flatSeries
	values, term, next []ball.F64
	state              []f64Bundle
	h                  ball.F64
	ratio              float64
}

type f64Bundle struct {
	diag, diagRad vector
	sum, rad      vector
	slack         vector // bounds the rounding errors in sum, in units
}

func (s *f64Series) entry(x ball.F64) ball.F64 {
	return ball.F64{Mid: x.Mid, Rad: entryRadius(x.Mid, x.Rad, float64(s.longest)*ball.Unit)}
}

func (s *f64Series) load(pl *plan, values []ball.F64) {
	s.longest = pl.longest
	s.least = 1
	s.values = zeroed(s.values, 1+len(values))
	for _, k := range pl.terms {
		a := s.entry(values[k])
		s.values[1+k], s.least = a, smaller(s.least, math.Abs(a.Mid)+a.Rad)
	}
}

func (s *f64Series) start(l *layout, diag []ball.F64, shift float64, h ball.F64, v []ball.F64) bool {
	s.layout = l
	s.h = h
	s.state = zeroed(s.state, l.bundles())
	s.term, s.next = zeroed(s.term, l.vectorLen()), zeroed(s.next, l.vectorLen())
	least := s.least
	for p, i := range l.rows {
		a, b := s.entry(ball.Float64{}.Add(diag[i], ball.F64{Mid: shift})), &s.state[p/lanes]
		b.diag[p%lanes], b.diagRad[p%lanes], least = a.Mid, a.Rad, smaller(least, math.Abs(a.Mid)+a.Rad)
	}
	s.floor = underflowFloor(least, math.Abs(h.Mid)+h.Rad)
	for p, i := range l.rows {
		if x, b := v[i], &s.state[p/lanes]; !x.IsZero() {
			x.Rad += ball.Unit*math.Abs(x.Mid) + s.floor
			s.next[lanes+p], b.sum[p%lanes], b.rad[p%lanes] = x, x.Mid, x.Rad
		}
	}
	return true
}

func (s *f64Series) advance(k, theta float64) {
	s.term, s.next = s.next, s.term
	s.ratio = s.h.Mid / k
	s.prepare(k, theta, s.h.Mid, s.h.Rad+k*ball.Tiny, 2*ball.Unit)
}

func (s *f64Series) step(from, to int) bool {
	if vectorized {
		return f64Step(s, from, to)
	}
	passed := true
	for p := from * lanes; p < to*lanes; p++ {
		b, lane := &s.state[p/lanes], p%lanes
		var mid, rad float64
		add := func(a, x ball.F64) {
			mid += a.Mid * x.Mid
			rad += math.Abs(a.Mid)*x.Rad + a.Rad*(math.Abs(x.Mid)+x.Rad)
		}
		add(ball.F64{Mid: b.diag[lane], Rad: b.diagRad[lane]}, s.term[lanes+p])
		groups := s.groupsOf(p / lanes)
		for g := range groups {
			add(s.values[s.quads[groups[g].quad][lane]], s.term[groups[g].col[lane]])
		}
		if rad != 0 {
			mid, rad = float64(s.ratio*mid), s.ratioUpper*rad+s.ratioErr*math.Abs(mid)+s.termFloor
		}
		if math.Abs(mid)+rad > s.theta*b.rad[lane] {
			passed = false
		}
		s.next[lanes+p] = ball.F64{Mid: mid, Rad: rad}
		b.sum[lane] += mid
		b.rad[lane] += rad
		b.slack[lane] += math.Abs(b.sum[lane])
	}
	return passed
}

func (s *f64Series) finish(dst []ball.F64, scale ball.F64, tail float64) bool {
	var ar ball.Float64
	for p := range s.rows {
		if b := &s.state[p/lanes]; !ar.Finite(ball.F64{Mid: b.sum[p%lanes], Rad: b.rad[p%lanes]}) {
			scale.Rad = math.Inf(1) // the test says nothing about any row
		}
	}
	for p, i := range s.rows {
		b, lane := &s.state[p/lanes], p%lanes
		dst[i] = ar.Mul(scale, ball.F64{Mid: b.sum[lane], Rad: s.radius(b.rad[lane], b.slack[lane], tail)})
	}
	return true
}
