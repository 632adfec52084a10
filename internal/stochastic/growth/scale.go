package growth

import (
	"cmp"
	"math"

	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// A number is a coefficient with an estimate of its error.
type number struct{ mid, rad float64 }

// rounded returns the result of an operation, whose operands' errors move it by rad.
func rounded(mid, rad float64) number { return number{mid, rad + 2*ball.Unit*math.Abs(mid)} }

func (a number) add(b number) number { return rounded(a.mid+b.mid, a.rad+b.rad) }

func (a number) mul(b number) number {
	return rounded(a.mid*b.mid, a.rad*math.Abs(b.mid)+b.rad*math.Abs(a.mid))
}

func (a number) times(x float64) number { return a.mul(rounded(x, 0)) }

// sign is zero for a number that cannot be told from zero.
func (a number) sign() int {
	if math.Abs(a.mid) <= a.rad {
		return 0
	}
	return cmp.Compare(a.mid, 0)
}

// A scale is the function t^degree (log t)^logs exp(exponent) of a large t. The terms
// of the exponent descend, and each grows faster than log t. The zero value is 1.
type scale struct {
	exponent     []term
	degree, logs float64
}

type term struct {
	coef number
	scale
}

// powerAccuracy is the relative error within which two powers are the same.
const powerAccuracy = 0x1p-43

func addPowers(a, b float64) float64 {
	if math.Abs(a+b) <= powerAccuracy*math.Abs(a) {
		return 0
	}
	return a + b
}

// compare returns 1 if a/b tends to infinity, -1 if it tends to zero, and 0 if it is 1.
func (a scale) compare(b scale) int {
	for i := range max(len(a.exponent), len(b.exponent)) {
		switch {
		case i == len(a.exponent):
			return -b.exponent[i].coef.sign()
		case i == len(b.exponent):
			return a.exponent[i].coef.sign()
		}
		p, q := a.exponent[i], b.exponent[i]
		switch p.compare(q.scale) {
		case 1:
			return p.coef.sign()
		case -1:
			return -q.coef.sign()
		}
		if sign := p.coef.add(q.coef.times(-1)).sign(); sign != 0 {
			return sign
		}
	}
	return cmp.Or(cmp.Compare(addPowers(a.degree, -b.degree), 0), cmp.Compare(addPowers(a.logs, -b.logs), 0))
}

func (a scale) mul(b scale) scale {
	return scale{merge(a.exponent, b.exponent), addPowers(a.degree, b.degree), addPowers(a.logs, b.logs)}
}

func (a scale) pow(p float64) scale {
	return scale{multiply(a.exponent, term{coef: rounded(p, 0)}), a.degree * p, a.logs * p}
}

// log returns the logarithm of the scale where log t has a value.
func (a scale) log(logT float64) float64 {
	sum := a.degree * logT
	if a.logs != 0 {
		sum += a.logs * math.Log(logT)
	}
	for _, t := range a.exponent {
		sum += t.coef.mid * math.Exp(t.log(logT))
		if math.IsInf(sum, 0) {
			break
		}
	}
	return sum
}

// merge adds two descending lists of terms.
func merge(a, b []term) []term {
	if len(a) == 0 {
		return b
	}
	if len(b) == 0 {
		return a
	}
	sum := make([]term, 0, len(a)+len(b))
	for len(a) > 0 && len(b) > 0 {
		order := a[0].compare(b[0].scale)
		switch order {
		case 1:
			sum = append(sum, a[0])
		case -1:
			sum = append(sum, b[0])
		default:
			if c := a[0].coef.add(b[0].coef); c.sign() != 0 {
				sum = append(sum, term{c, a[0].scale})
			}
		}
		if order >= 0 {
			a = a[1:]
		}
		if order <= 0 {
			b = b[1:]
		}
	}
	return append(append(sum, a...), b...)
}

// multiply returns each of the terms times another.
func multiply(terms []term, by term) []term {
	product := make([]term, len(terms))
	for i, t := range terms {
		product[i] = term{t.coef.mul(by.coef), t.mul(by.scale)}
	}
	return product
}
