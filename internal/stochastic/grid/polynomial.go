package grid

import (
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// A polynomial is a sum of terms in the factors, with distinct powers. These may be
// negative, as they become when a factor gives way to its logarithm. It is immutable.
type polynomial []term

type term struct {
	coef   float64
	powers []int // of each factor
}

// cancelled is the share of its parts below which a sum counts as zero.
const cancelled = 1e-14

// newPolynomial converts a polynomial in n factors.
func newPolynomial(p sde.Poly, n int) polynomial {
	q := make(polynomial, len(p))
	for k, t := range p {
		q[k] = term{t.Coef, make([]int, n)}
		for _, f := range t.Factors {
			q[k].powers[f]++
		}
	}
	return q
}

// plus returns p + c q.
func (p polynomial) plus(c float64, q polynomial) polynomial {
	sum := slices.Clone(p)
	for _, t := range q {
		t.coef *= c
		k := slices.IndexFunc(sum, func(s term) bool { return slices.Equal(s.powers, t.powers) })
		switch {
		case k < 0:
			sum = append(sum, t)
		case math.Abs(sum[k].coef+t.coef) <= cancelled*math.Abs(t.coef):
			sum[k].coef = 0
		default:
			sum[k].coef += t.coef
		}
	}
	return slices.DeleteFunc(sum, func(t term) bool { return t.coef == 0 })
}

// rewritten returns the sum of what edit makes of a copy of each term.
func (p polynomial) rewritten(edit func(t *term)) polynomial {
	q := make(polynomial, len(p))
	for k, t := range p {
		q[k] = term{t.coef, slices.Clone(t.powers)}
		edit(&q[k])
	}
	return polynomial(nil).plus(1, q)
}

// times returns p times a power of a factor.
func (p polynomial) times(factor, power int) polynomial {
	return p.rewritten(func(t *term) { t.powers[factor] += power })
}

// with returns p with a number in place of a factor.
func (p polynomial) with(factor int, x float64) polynomial {
	return p.rewritten(func(t *term) {
		t.coef *= math.Pow(x, float64(t.powers[factor]))
		t.powers[factor] = 0
	})
}

// derivative returns the derivative by a factor.
func (p polynomial) derivative(factor int) polynomial {
	return p.rewritten(func(t *term) {
		t.coef *= float64(t.powers[factor])
		t.powers[factor]--
	})
}

func (p polynomial) reads(factor int) bool {
	return slices.ContainsFunc(p, func(t term) bool { return t.powers[factor] != 0 })
}

// readsAny reports whether p reads a factor that is marked.
func (p polynomial) readsAny(marked []bool) bool {
	for f, ok := range marked {
		if ok && p.reads(f) {
			return true
		}
	}
	return false
}

// divisible reports whether each term has at least a power of a factor.
func (p polynomial) divisible(factor, power int) bool {
	return !slices.ContainsFunc(p, func(t term) bool { return t.powers[factor] < power })
}

// degree returns the degree in the marked factors.
func (t term) degree(marked []bool) (degree int) {
	for f, power := range t.powers {
		if marked[f] {
			degree += power
		}
	}
	return degree
}

func (p polynomial) at(x []float64) (sum float64) {
	for _, t := range p {
		value := t.coef
		for f, power := range t.powers {
			value = timesPower(value, x[f], power)
		}
		sum += value
	}
	return sum
}

// timesPower returns c x^power.
func timesPower(c, x float64, power int) float64 {
	for ; power > 0; power-- {
		c *= x
	}
	for ; power < 0; power++ {
		c /= x
	}
	return c
}
