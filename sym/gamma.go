package sym

import (
	"fmt"

	"github.com/polyjump/polyjump/internal/support/limit"
)

// Gamma returns the gamma function at a. By gamma(a + 1) = a gamma(a), the constant
// term of the argument is moved above 1 and to at most 2.
func Gamma(a Expr) Expr {
	base, passed, sign := reduceGamma(a)
	var value Expr
	switch {
	case base.Equal(Int(2)):
		value = Int(1)
	case base.Equal(ratio(3, 2).expr()):
		value = Sqrt(Pi()).scale(ratio(1, 2))
	default:
		value = call(kindGamma, base)
	}
	for _, x := range passed {
		value = value.Mul(x.PowInt(sign))
	}
	return value
}

// Polygamma returns the derivative of order n + 1 of the logarithm of the gamma function
// at a, for n ≥ 0. The argument is moved as in [Gamma].
func Polygamma(n int, a Expr) Expr {
	if n < 0 || n > limit.Degree {
		return failed(errOrder(FuncPolygamma, 0))
	}
	base, passed, sign := reduceGamma(a)
	weight := integer(int64(sign))
	for k := range n {
		weight = weight.mul(integer(int64(-k - 1)))
	}
	parts := []Expr{call(kindPolygamma, Int(int64(n)), base)}
	for _, x := range passed {
		parts = append(parts, x.PowInt(-n-1).scale(weight))
	}
	return Sum(parts...)
}

// reduceGamma returns an argument whose constant term is in (1, 2], such that gamma(a) is
// gamma(base) times the product of the passed numbers, each to the power of the sign.
func reduceGamma(a Expr) (base Expr, passed []Expr, sign int) {
	if err := a.checkReal(); err != nil {
		return failed(err), nil, 1
	}
	if len(a.den) > 0 {
		return a, nil, 1
	}
	constant := integer(0)
	for _, t := range a.num {
		if len(t.mono) == 0 && t.exp == nil {
			constant = t.coef
		}
	}
	shift := integer(2).add(constant.neg()).floor()
	if shift.abs().compare(integer(limit.Degree)) > 0 {
		return a, nil, 1
	}
	base = a.Add(shift.expr())
	lowest, sign := base, 1
	if shift.sign() > 0 {
		lowest, sign = a, -1
	}
	for k := range shift.abs().n {
		passed = append(passed, lowest.Add(Int(k)))
	}
	return base, passed, sign
}

// Exprel returns the relative exponential of order n ≥ 1 at a: the terms of the series of
// exp(a) from a^n on, divided by the first of them. For n = 1 that is (exp(a) - 1)/a, but
// the call is also defined at a = 0, where it is 1. It is written out only for a constant.
func Exprel(n int, a Expr) Expr {
	switch err := a.checkReal(); {
	case err != nil:
		return failed(err)
	case n < 1 || n > limit.Degree:
		return failed(errOrder(FuncExprel, 1))
	case a.IsZero():
		return Int(1)
	case a.constantSign() == 0:
		return call(kindExprel, Int(int64(n)), a)
	}
	value := Exp(a)
	for k := range n {
		value = value.Sub(Int(1)).scale(integer(int64(k + 1))).Quo(a)
	}
	return value
}

func errOrder(f Func, least int) error {
	return fmt.Errorf("the order of %v is a whole number from %d to the limit of %d", f, least, limit.Degree)
}

// orderOf returns the first argument of polygamma or exprel, or -1 if it is no order.
func orderOf(a Expr) int {
	if x, ok := a.number(); ok && x.isInt() && x.sign() >= 0 && x.compare(integer(limit.Degree)) <= 0 {
		return int(x.n)
	}
	return -1
}

// slope returns the derivative of gamma, polygamma or exprel in its last argument.
func (x *atom) slope() Expr {
	if x.kind == kindGamma {
		return x.expr().Mul(Polygamma(0, x.args[0]))
	}
	n, u := orderOf(x.args[0]), x.args[1]
	if x.kind == kindPolygamma {
		return Polygamma(n+1, u)
	}
	return x.expr().Sub(Exprel(n+1, u).scale(ratio(int64(n), int64(n+1))))
}
