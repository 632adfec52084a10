package ballmat

import (
	"math/big"

	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// A bigSeries is the series in big floats. Since these do not overflow, it keeps
// the powers B^k v, and applies the coefficient h^k/k! as it adds them up.
type bigSeries struct {
	*layout
	prec                     uint
	values, diag, term, next []long
	sums                     []accumulator
	radii                    []ball.MagSum // the sums of the terms' radii

	h, coefficient ball.Big
	factor         long     // the coefficient
	upper, theta   ball.Mag // upper bounds the coefficient
	scratch        big.Float
}

// spareBits make up for the rounding errors of a long series.
const spareBits = 6

// Bounds on powers and on h are raised to these. That keeps the sums of radii
// well above the bottom of the exponent range, where terms stop falling.
var leastPower, leastStep = ball.NewMag(1, -1<<28), ball.NewMag(1, -1<<20)

func (s *bigSeries) load(pl *plan, values []ball.Big) {
	s.values, s.sums = resized(s.values, 1+len(values)), newAccumulators(pl.Len(), s.prec+spareBits)
	for _, k := range pl.terms {
		s.values[1+k].set(values[k], &s.scratch)
	}
}

func (s *bigSeries) start(l *layout, diag []ball.Big, shift float64, h ball.Big, v []ball.Big) bool {
	s.layout = l
	s.h = h
	s.coefficient = ball.Precision(s.prec).Int(1)
	s.upper = longOne.upper
	s.diag, s.radii = resized(s.diag, len(l.rows)), zeroed(s.radii, len(l.rows))
	s.term, s.next = resized(s.term, l.vectorLen()), resized(s.next, l.vectorLen())
	ar := ball.Precision(s.prec + wordBits)
	by := ar.Float(shift, 0)
	for p, i := range l.rows {
		s.diag[p].set(ar.Add(diag[i], by), &s.scratch)
		x := &s.next[lanes+p]
		x.set(v[i], &s.scratch)
		if !x.upper.IsZero() {
			x.widen(x.upper.Shift(-int(s.prec)).Add(leastPower))
		}
		s.sums[p].addProduct(x, &longOne)
		s.radii[p].AddProduct(x.rad, s.upper)
	}
	return true
}

func (s *bigSeries) advance(k, theta float64) {
	ar := ball.Precision(s.prec + 2*spareBits)
	s.term, s.next = s.next, s.term
	s.theta = ball.NewMag(theta, 0)
	s.coefficient = ar.Quo(ar.Mul(s.coefficient, s.h), ball.Precision(53).Float(k, 0))
	s.factor.set(s.coefficient, &s.scratch)
	s.upper = s.upper.Mul(s.h.Upper().Add(leastStep)).Scale(ball.Up / k)
}

func (s *bigSeries) step(from, to int) bool {
	row, passed := &newAccumulators(1, s.prec+spareBits)[0], true
	for p := from * lanes; p < min(to*lanes, len(s.rows)); p++ {
		row.addProduct(&s.diag[p], &s.term[lanes+p])
		groups := s.groupsOf(p / lanes)
		for g := range groups {
			if j := groups[g].col[p%lanes]; j != 0 {
				row.addProduct(&s.values[s.quads[groups[g].quad][p%lanes]], &s.term[j])
			}
		}
		x := &s.next[lanes+p]
		row.take(x)
		if x.upper.IsZero() {
			continue
		}
		if x.upper.Less(leastPower) {
			x.widen(leastPower)
		}
		passed = passed && !s.radii[p].Mag().Mul(s.theta).Less(x.upper.Mul(s.upper))
		s.radii[p].AddProduct(x.rad, s.upper)
		s.sums[p].addProduct(x, &s.factor)
	}
	return passed
}

func (s *bigSeries) finish(dst []ball.Big, scale ball.Big, tail float64) bool {
	var x, factor long
	factor.set(scale, &s.scratch)
	for p := range s.radii {
		if rad := s.radii[p].Mag(); rad.IsInf() {
			factor.widen(rad) // the test says nothing about any row
		}
	}
	for p, i := range s.rows {
		sum := &s.sums[p]
		sum.take(&x)
		x.widen(s.radii[p].Mag().Scale(tail))
		sum.addProduct(&x, &factor)
		sum.take(&x)
		dst[i] = x.ball(s.prec)
	}
	return true
}
