package inversion

import (
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/numeric/shape"
)

// closedPieces returns the mean of the pieces that have closed forms, and their scale.
// An atom at a kink counts with the mean of the two limits.
//
// For a term t = x^p exp(rx), the mean of t·[Y > k] is an integral along Re z = c, plus
// the mean of t if c < r. So each kink has one integral, for the difference of the
// pieces that meet there, and a piece adds the means of those of its terms whose rates
// lie between the lines of its two ends.
func (l *Law) closedPieces(f Payoff, level Level) (sum estimate, scale float64, err error) {
	left := math.Inf(-1)
	for i, p := range l.pieces {
		right := math.Inf(1)
		if i+1 < len(l.pieces) {
			l.difference(p, l.pieces[i+1])
			if len(l.terms) == 0 {
				continue
			}
			var part estimate
			var size float64
			part, right, size, err = l.kink(p.Hi, l.slack(f, p.Hi), level)
			if err != nil {
				return sum, 0, err
			}
			sum.add(1, part)
			scale += size
		}
		for _, t := range closedTerms(p) {
			if (left < t.Rate) != (right < t.Rate) {
				mean := l.moment(t.Rate, t.Power, level)
				mean.err += (4*ball.Unit + math.Abs(t.Rate)*l.slack(f, 0)) * math.Abs(mean.value)
				sum.add(t.Coef*math.Copysign(1, right-left), mean)
			}
		}
		left = right
	}
	if scale > 0 {
		scale *= math.Abs(l.moment(0, 0, level).value)
	}
	return sum, scale, nil
}

func closedTerms(p shape.Piece) []shape.Term {
	if closed(p) {
		return p.Terms
	}
	return nil
}

// difference sets the law's terms to those of the right piece less the left one.
func (l *Law) difference(left, right shape.Piece) {
	l.terms = append(l.terms[:0], closedTerms(right)...)
	for _, t := range closedTerms(left) {
		t.Coef = -t.Coef
		l.collect(t)
	}
	l.terms = slices.DeleteFunc(l.terms, func(t shape.Term) bool { return t.Coef == 0 })
}

// collect adds a term to the law's.
func (l *Law) collect(t shape.Term) {
	for i := range l.terms {
		if u := &l.terms[i]; u.Rate == t.Rate && u.Power == t.Power {
			u.Coef += t.Coef
			return
		}
	}
	l.terms = append(l.terms, t)
}

// kink returns the integral for a kink at k, where the law's terms are the difference
// D of the pieces, with the place c of its line and its scale. It uses up the terms.
//
// The transform of D(y)·[y > k] is exp(-zk) times a rational function, with a pole at
// each rate of D. In Newton's form that is
//
//	Σ d_j / ((z - r_1)···(z - r_j)),   d_1 = D(k),   d_2 = (D' - r_1 D)(k),   ...
//
// The d_j are the jumps of the payoff and of its derivatives, so a call has d_2 alone,
// and the strike does not occur in the fractions.
func (l *Law) kink(k, slack float64, level Level) (sum estimate, c, scale float64, err error) {
	l.poles = l.poles[:0]
	for _, t := range l.terms {
		order := 0
		for _, pole := range l.poles {
			if pole == t.Rate {
				order++
			}
		}
		for ; order <= t.Power; order++ {
			l.poles = append(l.poles, t.Rate)
		}
	}
	slices.Sort(l.poles)
	g := l.kernel(l.poles)
	if g.central == nil {
		return sum, 0, 0, errNoStrip
	}
	r, _ := l.choose(g, k, level)
	reach := 1.0
	next, nextSize := valueAt(l.terms, k-l.origin)
	for j, pole := range g.poles {
		d, size := next, nextSize
		if j+1 < len(g.poles) {
			l.differentiate(pole)
			next, nextSize = valueAt(l.terms, k-l.origin)
		}
		if !ball.Finite(size) {
			return sum, 0, 0, errNoValue
		}
		// What is left of a jump that cancels is rounding, or the slack of the kink.
		if math.Abs(d) > 16*ball.Unit*size+4*slack*(nextSize+math.Abs(pole)*size) || j == len(g.poles)-1 {
			part := l.fraction(r, g.poles[:j+1], k, slack, level)
			sum.add(d, part)
			sum.err += 4 * ball.Unit * size * math.Abs(part.value)
			scale += math.Abs(d) * reach
		}
		reach *= min(l.sd, 1/math.Abs(g.poles[len(g.poles)-1]-g.poles[0]))
	}
	return sum, r.c, scale, nil
}

// fraction returns the integral of M(z) exp(-zk)/Π (z - pole) along a line, over 2πi.
func (l *Law) fraction(r *line, poles []float64, k, slack float64, level Level) estimate {
	if r.height(k) <= underflow {
		return estimate{err: math.Exp(l.weigh(underflow, k))}
	}
	var atom estimate
	if k == 0 && len(poles) == 1 {
		atom = l.atom(0)
	}
	return l.integrate(l.contour(r, poles, level, atom), k, slack)
}

// differentiate replaces the law's terms D by D' - rate·D.
func (l *Law) differentiate(rate float64) {
	// Lower powers first, so that each is scaled before a higher one adds to it.
	n := len(l.terms)
	for power := 0; n > 0; power++ {
		for i, t := range l.terms {
			if t.Power != power {
				continue
			}
			n--
			l.terms[i].Coef *= t.Rate - rate
			if power > 0 {
				l.collect(shape.Term{Coef: t.Coef * float64(power), Rate: t.Rate, Power: power - 1})
			}
		}
	}
}

// valueAt returns the sum of some terms at x, and the sum of their sizes.
func valueAt(terms []shape.Term, x float64) (value, size float64) {
	for _, t := range terms {
		v := t.Coef
		for range t.Power {
			v *= x
		}
		if t.Rate != 0 && v != 0 {
			v *= math.Exp(t.Rate * x)
		}
		value += v
		size += math.Abs(v)
	}
	return value, size
}
