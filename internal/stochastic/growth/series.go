package growth

import (
	"math"

	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// A Series is the expansion of a function of t as t tends to infinity. The zero value
// is the function 0.
type Series struct {
	terms []term // descending
	// rest, unless it is nil, bounds what the terms leave out, up to a constant. It is
	// below them all.
	rest  *scale
	fault Verdict // Finite, or else Unknown or Undefined, and then there are no terms
}

const maxTerms = 11

// Constant returns the series of a number with an error.
func Constant(x, err float64) Series { return single(term{coef: number{x, err}}) }

// Near returns x + side/t, which approaches x, a number with an error, from one side.
func Near(x, err, side float64) Series {
	return Constant(x, err).add(single(term{number{mid: side}, scale{degree: -1}}))
}

// Far returns side t.
func Far(side float64) Series { return single(term{number{mid: side}, scale{degree: 1}}) }

func single(t term) Series {
	if t.coef.sign() == 0 && ball.Finite(t.coef.mid) {
		return Series{}
	}
	return truncated([]term{t}, nil)
}

// atMost returns the series of a function of which only a bound is known.
func atMost(s scale) Series { return Series{rest: &s} }

// truncated returns a series of the terms that are above the rest and few enough. A
// coefficient that has left the range of float64 ends it.
func truncated(terms []term, rest *scale) Series {
	for i, t := range terms {
		switch {
		case rest != nil && t.compare(*rest) <= 0:
			return Series{terms: terms[:i], rest: rest}
		case i == maxTerms || t.coef.sign() == 0 || !ball.Finite(t.coef.mid+t.coef.rad):
			return Series{terms: terms[:i], rest: &terms[i].scale}
		}
	}
	return Series{terms: terms, rest: rest}
}

func (a Series) zero() bool { return a.fault == Finite && len(a.terms) == 0 && a.rest == nil }

// sign returns the sign for large t, if that is known.
func (a Series) sign() (sign int, known bool) {
	if len(a.terms) == 0 {
		return 0, a.zero()
	}
	return a.terms[0].coef.sign(), true
}

// top returns the largest scale of a series that is neither zero nor at fault.
func (a Series) top() scale {
	if len(a.terms) == 0 {
		return *a.rest
	}
	return a.terms[0].scale
}

func higher(a, b *scale) *scale {
	if a == nil || b != nil && b.compare(*a) > 0 {
		return b
	}
	return a
}

func (a Series) add(b Series) Series {
	if fault := max(a.fault, b.fault); fault != Finite {
		return Series{fault: fault}
	}
	return truncated(merge(a.terms, b.terms), higher(a.rest, b.rest))
}

func (a Series) neg() Series { return a.mul(Constant(-1, 0)) }

func (a Series) mul(b Series) Series {
	switch {
	case a.zero() || b.zero():
		return Series{}
	case a.fault != Finite && len(b.terms) == 0 && b.fault != Undefined,
		b.fault != Finite && len(a.terms) == 0 && a.fault != Undefined:
		return Series{fault: Unknown} // the other factor may be a zero that guards the fault
	case a.fault != Finite || b.fault != Finite:
		return Series{fault: max(a.fault, b.fault)}
	}
	var product Series
	if a.rest != nil {
		product = atMost(a.rest.mul(b.top()))
	}
	if b.rest != nil {
		product = product.add(atMost(b.rest.mul(a.top())))
	}
	for _, t := range a.terms {
		product = truncated(merge(product.terms, multiply(b.terms, t)), product.rest)
	}
	return product
}

// A Verdict says what becomes of an integral.
type Verdict uint8

// The verdicts, from the weakest to the one that overrides all others.
const (
	Finite Verdict = iota
	Unknown
	PlusInfinity
	MinusInfinity
	BothInfinities
	Undefined // the function has no value on an interval
)

// And returns the verdict on the sum of two integrals.
func (v Verdict) And(w Verdict) Verdict {
	if min(v, w) == PlusInfinity && max(v, w) == MinusInfinity {
		return BothInfinities
	}
	return max(v, w)
}

// Integral judges the integral of the function against weight(t) dt/t toward infinity.
// The weight need only be right up to a constant factor.
func (a Series) Integral(weight Order) Verdict {
	if a.fault != Finite || a.zero() {
		return a.fault
	}
	w := scale{degree: weight.Degree}
	if weight.Rate != 0 {
		w.exponent = []term{{number{weight.Rate, powerAccuracy * math.Abs(weight.Rate)}, scale{degree: weight.Power}}}
	}
	if a.top().mul(w).compare(scale{logs: -1}) < 0 {
		return Finite
	}
	switch sign, _ := a.sign(); sign {
	case 1:
		return PlusInfinity
	case -1:
		return MinusInfinity
	}
	return Unknown
}

// At returns the sum of the terms at t = exp(logT) > 1, times exp(logWeight). It is NaN
// if the function is not zero and no term is known.
func (a Series) At(logT, logWeight float64) (sum float64) {
	if _, known := a.sign(); !known {
		return math.NaN()
	}
	for _, t := range a.terms {
		sum += t.coef.mid * math.Exp(t.log(logT)+logWeight)
	}
	return sum
}
