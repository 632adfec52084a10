package ballmat

import (
	"math/big"

	"github.com/polyjump/polyjump/internal/ball"
)

// A bigSeries is the series in big floats.
type bigSeries struct {
	*plan
	prec                     uint
	values, diag, term, next []long
	sums                     []accumulator
	radii                    []ball.Mag // the sums of the terms' radii

	ratio   long
	theta   ball.Mag
	scratch big.Float
}

// spareBits make up for the rounding errors of a long series.
const spareBits = 6

// bigFloor is the least radius of a first term. It keeps the sums of radii well
// above the bottom of the exponent range, where terms stop falling.
var bigFloor = ball.NewMag(1, -1<<28)

func (s *bigSeries) load(pl *plan, values []ball.Big) {
	n := pl.Len()
	s.plan, s.values = pl, appendLongs(s.values[:0], values)
	s.diag, s.term, s.next, s.radii = resized(s.diag, n), resized(s.term, n), resized(s.next, n), resized(s.radii, n)
	s.sums = newAccumulators(n, s.prec+spareBits)
	for i := range n {
		s.forget(int32(i))
	}
}

func (s *bigSeries) forget(i int32) {
	s.term[i], s.next[i] = long{words: s.term[i].words[:0]}, long{words: s.next[i].words[:0]}
}

func (s *bigSeries) start(rows []int32, diag []ball.Big, shift float64, _ ball.Big, v []ball.Big) bool {
	ar := ball.Precision(s.prec + wordBits)
	by := ar.Float(shift, 0)
	for _, i := range rows {
		s.diag[i].set(ar.Add(diag[i], by), &s.scratch)
		x := &s.next[i]
		x.set(v[i], &s.scratch)
		if !x.upper.IsZero() {
			x.widen(x.upper.Shift(-int(s.prec)).Add(bigFloor))
		}
		s.sums[i].addProduct(x, &longOne)
		s.radii[i] = x.rad
	}
	return true
}

func (s *bigSeries) advance(_ int, c ball.Big, theta float64) {
	s.term, s.next = s.next, s.term
	s.ratio.set(c, &s.scratch)
	s.theta = ball.NewMag(theta, 0)
}

func (s *bigSeries) step(rows []int32) bool {
	row, passed := &newAccumulators(1, s.prec+spareBits)[0], true
	for _, i := range rows {
		row.addProduct(&s.diag[i], &s.term[i])
		for k := s.Start[i]; k < s.Start[i+1]; k++ {
			row.addProduct(&s.values[s.Term[k]], &s.term[s.Col[k]])
		}
		x := &s.next[i]
		if row.take(x); x.upper.IsZero() {
			continue
		}
		row.addProduct(x, &s.ratio)
		row.take(x)
		passed = passed && !s.radii[i].Mul(s.theta).Less(x.upper)
		s.radii[i] = s.radii[i].Add(x.rad)
		s.sums[i].addProduct(x, &longOne)
	}
	return passed
}

func (s *bigSeries) finish(rows []int32, dst []ball.Big, scale ball.Big, tail float64) bool {
	var factor long
	factor.set(scale, &s.scratch)
	for _, i := range rows {
		if s.radii[i].IsInf() {
			factor.widen(s.radii[i]) // the test says nothing about any row
		}
	}
	for _, i := range rows {
		x, sum := &s.next[i], &s.sums[i]
		sum.take(x)
		x.widen(s.radii[i].Scale(tail))
		sum.addProduct(x, &factor)
		sum.take(x)
		dst[i] = x.ball(s.prec)
		s.forget(i)
	}
	return true
}
