package sym

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/expansion"
)

var errComplex = errors.New("a function other than exp has a complex argument")

// checkReal returns the error of a, or one if it is complex.
func (a Expr) checkReal() error {
	if a.num.find(func(x *atom) bool { return x.kind == kindI }) != nil {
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

// Log returns the natural logarithm of a. The logarithms of factors that are
// positive for certain come apart.
func Log(a Expr) Expr {
	if err := a.checkReal(); err != nil {
		return failed(err)
	}
	if a.IsZero() || a.isNegative() {
		return failed(fmt.Errorf("the logarithm of %v, which is not positive", a))
	}
	t, p := a.num.primitive()
	if len(p) > 1 {
		t.exp = nil // log(1 + exp(x)) reads better as it is
		p = a.num.mulTerm(t.pow(-1))
	}
	parts := []Expr{exponentOf(t.exp), logInteger(t.coef.abs().numerator()), logInteger(t.coef.denominator()).Neg()}
	positive, mono := t.mono.partition(func(f power) bool { return f.atom.isNonNegative() })
	for _, f := range positive {
		if k := f.atom.kind; k == kindSurd || k == kindSqrt {
			parts = append(parts, Log(f.atom.args[0]).scale(ratio(int64(f.n), 2)))
		} else {
			parts = append(parts, call(kindLog, f.atom.expr()).scale(integer(int64(f.n))))
		}
	}
	sign := integer(int64(t.coef.sign()))
	rest := normalize(p.mulTerm(term{coef: sign, mono: mono}), a.den)
	switch _, isOne := rest.number(); {
	case isOne:
	case len(p) == 1 && len(a.den) == 0 && len(mono) == 1 && mono[0].n != 1:
		base := mono[0].atom.expr().scale(sign)
		if mono[0].n%2 == 0 {
			base = Abs(base)
		}
		parts = append(parts, Log(base).scale(integer(int64(mono[0].n))))
	default:
		parts = append(parts, call(kindLog, rest))
	}
	return Sum(parts...)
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
	if a.isNegative() {
		return failed(fmt.Errorf("the square root of %v, which is negative", a))
	}
	t, factors := a.num.factor()
	result := sqrtInteger(t.coef.abs().numerator()).Quo(sqrtInteger(t.coef.denominator()))
	result = result.Mul(Exp(exponentOf(t.exp).scale(ratio(1, 2))))
	for _, f := range t.mono {
		if f.n/2 != 0 {
			result = result.Mul(Abs(f.atom.expr()).PowInt(f.n / 2))
		}
	}
	for sign, list := range []divisors{factors, a.den} {
		for _, f := range list {
			if f.n >= 2 {
				result = result.Mul(Abs(f.base.expr()).PowInt((1 - 2*sign) * (f.n / 2)))
			}
		}
	}
	parity := func(n, _ int) int { return n % 2 }
	odd := term{coef: integer(int64(t.coef.sign())), mono: t.mono.combine(nil, parity)}
	rest := unfactor(polynomial{odd}, factors.combine(nil, parity), a.den.combine(nil, parity))
	switch x, constant := rest.number(); {
	case rest.err != nil:
		return rest
	case constant && x == one:
		return result
	case rest.IsZero() || rest.isNegative():
		// As in sqrt(-x^2), which is real at x = 0 alone.
		return call(kindSqrt, a)
	}
	return result.Mul(call(kindSqrt, rest))
}

func sqrtInteger(n number) Expr {
	outside, inside := one, one
	for _, f := range primeFactors(n) {
		outside, inside = outside.mul(f.base.pow(f.exp/2)), inside.mul(f.base.pow(f.exp%2))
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
	t, factors := a.num.factor()
	result := term{coef: t.coef.abs(), exp: t.exp}.expr()
	for _, f := range t.mono {
		result = result.Mul(absPower(f.atom.expr(), f.n))
	}
	for _, f := range factors {
		result = result.Mul(absPower(f.base.expr(), f.n))
	}
	for _, f := range a.den {
		result = result.Mul(absPower(f.base.expr(), -f.n))
	}
	return result
}

// absPower returns |x|^n.
func absPower(x Expr, n int) Expr {
	switch {
	case x.err != nil || n%2 == 0 || x.isNonNegative():
	case x.Neg().isNonNegative():
		x = x.Neg()
	default:
		x = call(kindAbs, x)
	}
	return x.PowInt(n)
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
	if a.IsZero() && b.Neg().isNegative() {
		return a
	}
	return Exp(b.Mul(Log(a)))
}

// powHalves returns a^(n/2) for an integer n.
func powHalves(a Expr, n number) Expr {
	whole := n.mul(ratio(1, 2)).floor()
	result := Int(1)
	if whole.add(whole).compare(n) != 0 {
		if result = Sqrt(a); a.IsZero() && n.sign() > 0 {
			return a
		}
	}
	if whole.big == nil && max(whole.n, -whole.n) <= math.MaxInt32 {
		return result.Mul(a.PowInt(int(whole.n)))
	}
	switch x, ok := a.number(); {
	case !ok:
		return failed(expansion.ErrDegree)
	case x.sign() != 0 && x.abs() != one:
		return failed(expansion.ErrBits)
	case whole.mul(ratio(1, 2)).isInt():
		return result.Mul(a.PowInt(2 * whole.sign()))
	}
	return result.Mul(a.PowInt(whole.sign()))
}

// isNonNegative reports whether that is evident: from the form of a, or from its
// value if it is a constant.
func (a Expr) isNonNegative() bool {
	return a.num.isNonNegative() && !slices.ContainsFunc(a.den, func(d divisor) bool { return d.n%2 == 1 && !d.base.isNonNegative() }) ||
		constantSign(a) > 0
}

// isNegative reports whether a is a constant that is negative for certain.
func (a Expr) isNegative() bool { return constantSign(a) < 0 }

func (p polynomial) isNonNegative() bool {
	return !slices.ContainsFunc(p, func(t term) bool {
		return t.coef.sign() < 0 || slices.ContainsFunc(t.mono, func(f power) bool { return f.n%2 != 0 && !f.atom.isNonNegative() })
	})
}

func (a *atom) isNonNegative() bool {
	switch a.kind {
	case kindPi, kindSurd, kindSqrt, kindAbs:
		return true
	case kindMax:
		return slices.ContainsFunc(a.args, Expr.isNonNegative)
	}
	return false
}
