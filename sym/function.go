package sym

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/polyjump/polyjump/internal/support/limit"
)

var errComplex = errors.New("a function other than exp has a complex argument")

// checkReal returns the error of a, or one if it is complex.
func (a Expr) checkReal() error {
	if a.num.find((*atom).isI) != nil {
		return errComplex
	}
	return a.err
}

// Exp returns e^a. The imaginary part of a comes out as a cosine and a sine.
func Exp(a Expr) Expr {
	re, im := a.ReIm()
	if err := cmp.Or(re.err, im.err); err != nil {
		return failed(err)
	}
	result := term{coef: one, exp: exponential(re)}.expr()
	if im.IsZero() {
		return result
	}
	return result.Mul(Cos(im).Add(I().Mul(Sin(im))))
}

// Log returns the natural logarithm of a. The logarithms of factors come apart as
// far as their signs are certain.
func Log(a Expr) Expr {
	if err := a.checkReal(); err != nil {
		return failed(err)
	}
	notPositive := func() Expr { return failed(fmt.Errorf("the logarithm of %v, which is not positive", a)) }
	if a.Neg().isNonNegative() {
		return notPositive()
	}
	coef, exp, factors := a.factor()
	parts := []Expr{exponentOf(exp), logInteger(coef.abs().numerator()), logInteger(coef.denominator()).Neg()}
	sign := integer(int64(coef.sign()))
	var doubtful []Power
	for _, f := range factors {
		size := magnitude(f.Base)
		switch {
		case f.Exp%2 == 0 || size.Equal(f.Base):
		case size.Equal(f.Base.Neg()):
			sign = sign.neg()
		default:
			doubtful = append(doubtful, f)
			continue
		}
		parts = append(parts, logFactor(size).scale(integer(int64(f.Exp))))
	}
	switch {
	case len(doubtful) == 1:
		parts = append(parts, call(kindLog, doubtful[0].Base.scale(sign)).scale(integer(int64(doubtful[0].Exp))))
	case len(doubtful) > 1:
		parts = append(parts, call(kindLog, multiply(doubtful).scale(sign)))
	case sign != one:
		return notPositive()
	}
	return Sum(parts...)
}

func logFactor(a Expr) Expr {
	if x := a.atom(); x != nil && x.isRoot() {
		return Log(x.args[0]).scale(ratio(1, 2))
	}
	return call(kindLog, a)
}

func multiply(factors []Power) Expr {
	result := Int(1)
	for _, f := range factors {
		result = result.Mul(f.Base.PowInt(f.Exp))
	}
	return result
}

func logInteger(n number) Expr {
	var parts []Expr
	for _, f := range primeFactors(n) {
		parts = append(parts, call(kindLog, f.base.expr()).scale(integer(int64(f.exp))))
	}
	return Sum(parts...)
}

// Sqrt returns the square root of a. Squares come out of it as absolute values.
func Sqrt(a Expr) Expr {
	if err := a.checkReal(); err != nil || a.IsZero() {
		return failed(err)
	}
	if a.constantSign() < 0 {
		return failed(fmt.Errorf("the square root of %v, which is negative", a))
	}
	coef, exp, factors := a.factor()
	outside := sqrtInteger(coef.abs().numerator()).Quo(sqrtInteger(coef.denominator()))
	outside = outside.Mul(Exp(exponentOf(exp).scale(ratio(1, 2))))
	var odd []Power
	for _, f := range factors {
		if f.Exp/2 != 0 {
			outside = outside.Mul(magnitude(f.Base).PowInt(f.Exp / 2))
		}
		if f.Exp%2 != 0 {
			odd = append(odd, Power{f.Base, f.Exp % 2})
		}
	}
	inside := multiply(odd).scale(integer(int64(coef.sign())))
	switch {
	case inside.Equal(Int(1)):
		return outside
	case inside.err == nil && inside.Neg().isNonNegative():
		return call(kindSqrt, a) // as sqrt(-x^2), real only where it is zero
	case len(odd) == 1 && odd[0].Exp < 0:
		return outside.Quo(call(kindSqrt, inside.inverse()))
	}
	return outside.Mul(call(kindSqrt, inside))
}

func sqrtInteger(n number) Expr {
	outside, inside := one, one
	for _, f := range primeFactors(n) {
		outside = outside.mul(f.base.pow(f.exp / 2))
		inside = inside.mul(f.base.pow(f.exp % 2))
	}
	if inside == one {
		return outside.expr()
	}
	return call(kindSurd, inside.expr()).scale(outside)
}

// Abs returns the absolute value of a, factor by factor.
func Abs(a Expr) Expr {
	if err := a.checkReal(); err != nil || a.IsZero() {
		return failed(err)
	}
	coef, exp, factors := a.factor()
	for i, f := range factors {
		if f.Exp%2 != 0 {
			factors[i].Base = magnitude(f.Base)
		}
	}
	return multiply(factors).Mul(term{coef: coef.abs(), exp: exp}.expr())
}

// magnitude returns the absolute value of one factor.
func magnitude(a Expr) Expr {
	switch {
	case a.isNonNegative():
		return a
	case a.Neg().isNonNegative():
		return a.Neg()
	}
	return call(kindAbs, a)
}

// Max returns the larger of a and b.
func Max(a, b Expr) Expr {
	d := a.Sub(b)
	if err := cmp.Or(a.checkReal(), b.checkReal(), d.err); err != nil {
		return failed(err)
	}
	switch {
	case d.isNonNegative():
		return a
	case d.Neg().isNonNegative():
		return b
	case d.num.sign() < 0:
		a, b = b, a
	}
	return call(kindMax, a, b)
}

// NormalCDF returns the standard normal distribution function at a.
func NormalCDF(a Expr) Expr {
	if err := a.checkReal(); err != nil {
		return failed(err)
	}
	switch {
	case a.IsZero():
		return ratio(1, 2).expr()
	case a.num.sign() < 0:
		return Int(1).Sub(call(kindNormalCDF, a.Neg()))
	}
	return call(kindNormalCDF, a)
}

// Pow returns a^b. If b is a multiple of one half, that is a power of a or of
// its square root. Otherwise it is exp(b log a), and a must be positive, or zero
// with b positive.
func Pow(a, b Expr) Expr {
	if err := cmp.Or(a.err, b.err); err != nil {
		return failed(err)
	}
	if x, ok := b.number(); ok && x.add(x).isInt() {
		return powHalves(a, x.add(x))
	}
	if a.IsZero() && b.constantSign() > 0 {
		return a
	}
	return Exp(b.Mul(Log(a)))
}

// powHalves returns a^(n/2) for an integer n.
func powHalves(a Expr, n number) Expr {
	whole := n.mul(ratio(1, 2)).floor()
	result := Int(1)
	if whole.add(whole).compare(n) != 0 {
		result = Sqrt(a)
		if a.IsZero() && n.sign() > 0 {
			return a
		}
	}
	if whole.big == nil && max(whole.n, -whole.n) <= math.MaxInt32 {
		return result.Mul(a.PowInt(int(whole.n)))
	}
	switch x, ok := a.number(); {
	case !ok:
		return failed(limit.ErrDegree)
	case x.sign() != 0 && x.abs() != one:
		return failed(limit.ErrBits)
	case whole.mul(ratio(1, 2)).isInt():
		return result.Mul(a.PowInt(2 * whole.sign()))
	}
	return result.Mul(a.PowInt(whole.sign()))
}
