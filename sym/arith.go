package sym

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/support/limit"
)

// ErrDivisionByZero is the error of a quotient whose divisor is zero.
var ErrDivisionByZero = errors.New("division by zero")

// Add returns a + b.
func (a Expr) Add(b Expr) Expr {
	if a.err == nil && b.err == nil && a.den.equal(b.den) {
		return lowest(a.num.add(b.num), a.den)
	}
	return Sum(a, b)
}

// Sub returns a - b.
func (a Expr) Sub(b Expr) Expr { return a.Add(b.Neg()) }

// Neg returns -a.
func (a Expr) Neg() Expr { return a.scale(integer(-1)) }

// scale returns x a for a small x.
func (a Expr) scale(x number) Expr {
	if x.sign() == 0 {
		return Expr{err: a.err}
	}
	return Expr{a.num.scale(x), a.den, a.err}
}

// A class holds the numerators of the summands that share a denominator.
type class struct {
	nums []polynomial
	den  divisors
}

// Sum returns the sum of its arguments. It is faster than adding them one by one.
func Sum(terms ...Expr) Expr {
	var classes []class
	var known divisors
	for _, a := range terms {
		if a.err != nil {
			return a
		}
		if a.IsZero() {
			continue
		}
		i, found := slices.BinarySearchFunc(classes, a.den, func(c class, den divisors) int {
			return slices.CompareFunc(c.den, den, divisor.compare)
		})
		if !found {
			classes = slices.Insert(classes, i, class{den: a.den})
			known = known.lcm(a.den)
		}
		classes[i].nums = append(classes[i].nums, a.num)
	}
	switch {
	case len(classes) == 0:
		return Expr{}
	case len(classes) == 1 && len(classes[0].nums) == 1:
		return Expr{num: classes[0].nums[0], den: classes[0].den}
	}
	sum := balanced(classes, func(c class) Expr {
		return Expr{num: merge(c.nums), den: c.den.splitBy(known)}
	}, addFractions)
	if sum.err != nil {
		return sum
	}
	return lowest(sum.num, sum.den)
}

// addFractions adds over the least common denominator, and neither reduces nor cancels.
func addFractions(a, b Expr) Expr {
	p, errP := b.den.without(a.den).times(a.num)
	q, errQ := a.den.without(b.den).times(b.num)
	if err := cmp.Or(a.err, b.err, errP, errQ); err != nil {
		return failed(err)
	}
	return Expr{num: p.add(q), den: a.den.lcm(b.den)}
}

// Mul returns a b.
func (a Expr) Mul(b Expr) Expr {
	if err := cmp.Or(a.err, b.err); err != nil || len(a.num) == 0 || len(b.num) == 0 {
		return failed(err)
	}
	d, e := a.den.splitBy(b.den), b.den.splitBy(a.den)
	p, e := cancel(a.num, e)
	q, d := cancel(b.num, d)
	num, err := p.mul(q)
	if err != nil {
		return failed(err)
	}
	den := d.mul(e)
	if len(p) > 1 && len(q) > 1 && !den.isLinear() {
		return lowest(num, den) // a divisor may have factors in both
	}
	return normalize(num, den)
}

// Quo returns a/b.
func (a Expr) Quo(b Expr) Expr {
	if a.err != nil {
		return a
	}
	if len(b.num) > 1 && len(a.num) > 0 {
		if q, ok := a.num.divide(b.num); ok {
			return unfactor(q, b.den, a.den)
		}
	}
	inverse := Expr{num: b.num, err: b.err}.inverse()
	if len(b.den) == 0 {
		return a.Mul(inverse)
	}
	return unfactor(constant(one), b.den, a.den).Mul(Expr{num: a.num}.Mul(inverse))
}

// unfactor returns p times above, over below.
func unfactor(p polynomial, above, below divisors) Expr {
	p, err := above.without(below).times(p)
	if err != nil {
		return failed(err)
	}
	return lowest(p, below.without(above))
}

// inverse returns 1/a.
func (a Expr) inverse() Expr {
	switch {
	case a.err != nil:
		return a
	case a.IsZero():
		return failed(ErrDivisionByZero)
	}
	t, factors := a.num.factor()
	waves, rest := t.mono.partition(func(p power) bool { return p.atom.isWave() })
	t.mono = rest
	for _, w := range waves {
		factors = factors.mul(divisors{{w.atom.pow(1), w.n}})
	}
	result := unfactor(polynomial{t.pow(-1)}, a.den, nil)
	for _, f := range factors {
		if conjugate, norm, ok := f.base.rationalize(); ok {
			result = result.Mul(conjugate.Mul(norm.inverse()).PowInt(f.n))
		} else {
			result = result.Mul(divisors{f}.inverse())
		}
	}
	return result
}

// PowInt returns a^n, where 0^0 is 1.
func (a Expr) PowInt(n int) Expr {
	switch {
	case a.err != nil || n == 1:
		return a
	case n == 0:
		return Int(1)
	case n == math.MinInt:
		return a.PowInt(n / 2).PowInt(2)
	case n < 0:
		return a.inverse().PowInt(-n)
	case a.IsZero():
		return a
	case len(a.den) > 0 && n > limit.Degree/slices.MaxFunc(a.den, func(x, y divisor) int { return x.n - y.n }).n:
		return failed(limit.ErrDegree)
	}
	if n > 2 && a.num.find(func(x *atom) bool { return x.kind >= kindI }) != nil {
		// Relations keep the powers short, if they are applied on the way.
		if n > limit.Degree && !a.num.isAlgebraic() {
			return failed(limit.ErrDegree)
		}
		half := a.PowInt(n / 2)
		return half.Mul(half).Mul(a.PowInt(n % 2))
	}
	num, err := a.num.pow(n)
	if err != nil {
		return failed(err)
	}
	return normalize(num, a.den.pow(n))
}
