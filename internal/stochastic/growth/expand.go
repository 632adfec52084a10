package growth

import (
	"math"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// Expand returns the series of a function, given those of its variables. The function's
// constants have a relative error of accuracy.
func Expand(f sde.Function, accuracy float64, variable func(sde.Step) Series) Series {
	series, err := sde.Fold(f, expansions{accuracy, variable})
	if err != nil {
		return Series{fault: Unknown}
	}
	return series[f.Last()]
}

// expansions is the algebra of series.
type expansions struct {
	accuracy float64
	variable func(sde.Step) Series
}

func (e expansions) Constant(c float64) Series { return Constant(c, e.accuracy*math.Abs(c)) }

func (e expansions) Variable(s sde.Step) Series { return e.variable(s) }

func (expansions) Unary(op dag.Op, k int, a Series) (Series, error) {
	if a.fault != Finite {
		return a, nil
	}
	sign, known := a.sign()
	switch op {
	case dag.OpPowInt:
		return a.pow(float64(k)), nil
	case dag.OpSqrt:
		return a.pow(0.5), nil
	case dag.OpExp:
		return a.exp(), nil
	case dag.OpLog:
		return a.log(), nil
	case dag.OpSin:
		return a.wave(0), nil
	case dag.OpCos:
		return a.wave(1), nil
	case dag.OpNormalCDF:
		return a.normalCDF(), nil
	case dag.OpAbs:
		if sign < 0 {
			return a.neg(), nil
		}
		return a, nil
	case dag.OpStep:
		if !known {
			return atMost(scale{}), nil
		}
		return Constant([]float64{0, float64(k), 1}[sign+1], 0), nil
	}
	return a, op.Unsupported("a series")
}

func (expansions) Binary(op dag.Op, a, b Series) (Series, error) {
	switch op {
	case dag.OpAdd:
		return a.add(b), nil
	case dag.OpMul:
		return a.mul(b), nil
	case dag.OpMax:
		difference := a.add(b.neg())
		switch sign, known := difference.sign(); {
		case !known:
			return a.add(difference), nil
		case sign < 0:
			return b, nil
		}
		return a, nil
	case dag.OpPow:
		if large, c, small := b.parts(); len(large) == 0 && small.zero() && a.fault == Finite {
			return a.pow(c.mid), nil
		}
		if power := a.log().mul(b); power.fault == Finite {
			return power.exp(), nil
		}
		return Series{fault: Unknown}, nil // the exponent may be whole, or the base zero
	}
	return a, op.Unsupported("a series")
}

// parts returns the terms that grow, the constant term, and all else.
func (a Series) parts() (large []term, constant number, small Series) {
	n := 0
	for n < len(a.terms) && a.terms[n].compare(scale{}) > 0 {
		n++
	}
	small = Series{a.terms[n:], a.rest, a.fault}
	if len(small.terms) > 0 && small.terms[0].compare(scale{}) == 0 {
		constant = small.terms[0].coef
		small.terms = small.terms[1:]
	}
	return a.terms[:n], constant, small
}

// vanishes reports whether the function is known to tend to zero.
func (a Series) vanishes() bool { return a.zero() || a.top().compare(scale{}) < 0 }

// taylor returns the sum of coefficient(k) a^k over all k, for an a that vanishes.
func (a Series) taylor(coefficient func(k int) number) Series {
	const order = 7
	sum := atMost(scale{})
	for k := order; k >= 0; k-- {
		sum = single(term{coef: coefficient(k)}).add(a.mul(sum))
	}
	return sum
}

// relative returns u such that the series is its leading term times 1 + u.
func (a Series) relative() Series {
	lead := a.terms[0]
	inverse := term{rounded(1/lead.coef.mid, lead.coef.rad/lead.coef.mid/lead.coef.mid), lead.pow(-1)}
	return Series{terms: a.terms[1:], rest: a.rest}.mul(truncated([]term{inverse}, nil))
}

func (a Series) pow(p float64) Series {
	sign, known := a.sign()
	whole := p == math.Trunc(p)
	switch {
	case p == 0:
		return Constant(1, 0)
	case p == 1:
		return a
	case whole && 0 < p && p <= maxTerms:
		return a.mul(a.pow(p - 1)) // which leaves no rest where a has none
	case !known && whole && p > 0:
		return atMost(a.rest.pow(p))
	case !known:
		return Series{fault: Unknown}
	case sign == 0 && p > 0:
		return Series{}
	case sign == 0 || sign < 0 && !whole:
		return Series{fault: Undefined}
	}
	lead := a.terms[0]
	c := math.Pow(lead.coef.mid, p)
	power := term{rounded(c, math.Abs(p*c/lead.coef.mid)*lead.coef.rad), lead.pow(p)}
	return truncated([]term{power}, nil).mul(a.relative().taylor(func(k int) number {
		binomial := number{mid: 1}
		for j := range k {
			binomial = binomial.times((p - float64(j)) / float64(j+1))
		}
		return binomial
	}))
}

func (a Series) log() Series {
	switch sign, known := a.sign(); {
	case !known:
		return Series{fault: max(a.fault, Unknown)}
	case sign <= 0:
		return Series{fault: Undefined}
	}
	lead := a.terms[0]
	sum := Series{terms: lead.exponent}.
		add(single(term{rounded(lead.degree, 0), scale{logs: 1}})).
		add(Constant(math.Log(lead.coef.mid), lead.coef.rad/lead.coef.mid))
	if lead.logs != 0 {
		return sum.add(atMost(scale{logs: logDegree})) // log log t has no scale of its own
	}
	return sum.add(a.relative().taylor(func(k int) number {
		if k == 0 {
			return number{}
		}
		return rounded(float64(k%2*2-1)/float64(k), 0)
	}))
}

func (a Series) exp() Series {
	large, constant, small := a.parts()
	var growth scale
	for i, t := range large {
		switch t.compare(scale{logs: 1}) {
		case 1:
			growth.exponent = large[:i+1]
		case 0:
			growth.degree = t.coef.mid
		default:
			return Series{fault: Unknown}
		}
	}
	switch {
	case small.vanishes():
		c := math.Exp(constant.mid)
		lead := truncated([]term{{rounded(c, c*constant.rad), growth}}, nil)
		return lead.mul(small.taylor(func(k int) number { return rounded(1/factorial(k), 0) }))
	case small.top().compare(scale{}) == 0:
		return atMost(growth)
	case len(growth.exponent) > 0:
		lead := growth.exponent[0]
		lead.coef.mid += math.Abs(lead.coef.mid) * margin // to cover all that follows it
		return atMost(scale{exponent: []term{lead}})
	}
	return Series{fault: Unknown}
}

// wave returns the derivative of some order of the sine, at a.
func (a Series) wave(order int) Series {
	large, constant, small := a.parts()
	if len(large) > 0 || !small.vanishes() {
		return atMost(scale{})
	}
	sin, cos := math.Sincos(constant.mid)
	derivatives := [4]float64{sin, cos, -sin, -cos}
	return small.taylor(func(k int) number {
		return rounded(derivatives[(order+k)%4], constant.rad).times(1 / factorial(k))
	})
}

// normalCDF returns the standard normal distribution function Φ at a. Toward either end it
// is its limit less φ(a)/a (1 - 1/a² + 3/a⁴ - ...), with the density φ. Elsewhere its
// derivative of order k + 1 is (-1)^k He_k φ, for the Hermite polynomials He.
func (a Series) normalCDF() Series {
	large, constant, small := a.parts()
	if len(large) > 0 {
		mills := a.pow(-2).taylor(func(k int) number {
			coef := number{mid: 1}
			for j := range k {
				coef = coef.times(float64(-2*j - 1))
			}
			return coef
		})
		tail := a.mul(a).mul(Constant(-0.5, 0)).exp().mul(a.pow(-1)).mul(mills).mul(Constant(-ball.NormalDensity(0), 0))
		if tail.fault != Finite {
			return atMost(scale{})
		}
		return Constant(float64(max(large[0].coef.sign(), 0)), 0).add(tail)
	}
	if !small.vanishes() {
		return atMost(scale{})
	}
	c := constant.mid
	return small.taylor(func(k int) number {
		if k == 0 {
			return rounded(ball.NormalCDF(c), constant.rad*ball.NormalDensity(c))
		}
		before, derivative := 0.0, ball.NormalDensity(c)
		for j := range k - 1 {
			before, derivative = derivative, -c*derivative-float64(j)*before
		}
		return rounded(derivative/factorial(k), constant.rad*ball.NormalDensity(c/2))
	})
}

func factorial(k int) float64 { return math.Gamma(float64(k + 1)) }
