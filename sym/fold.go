package sym

import "math/big"

// An Algebra gives a meaning to the parts of a formula, for [Fold].
type Algebra[T any] interface {
	Rat(x *big.Rat) T
	Symbol(name string) T
	Pi() T
	Add(a, b T) T
	Mul(a, b T) T
	Quo(a, b T) T
	// PowInt is called with n >= 2.
	PowInt(a T, n int) T
	Call(f Func, args ...T) T
}

// Fold evaluates a in an algebra: in floating point, in intervals, as markup.
// Each distinct atom is evaluated once. [I] is the square root of -1, and a
// formula with an error is 0/0. A nil algebra gives the zero T.
func Fold[T any](a Expr, alg Algebra[T]) T {
	if alg == nil {
		var zero T
		return zero
	}
	return (&folder[T]{alg: alg}).expr(a)
}

type folder[T any] struct {
	alg   Algebra[T]
	atoms atomMap[map[int]T] // the powers of each atom
}

func (f *folder[T]) expr(a Expr) T {
	if a.err != nil {
		return f.alg.Quo(f.polynomial(nil), f.polynomial(nil))
	}
	num, poles := a.num.clearPoles()
	value := f.polynomial(num)
	var below []T
	for _, p := range poles {
		below = append(below, f.power(p))
	}
	for _, d := range a.den {
		base := f.polynomial(d.base)
		if d.n > 1 {
			base = f.alg.PowInt(base, d.n)
		}
		below = append(below, base)
	}
	if len(below) == 0 {
		return value
	}
	return f.alg.Quo(value, f.product(below))
}

func (f *folder[T]) product(factors []T) T {
	return balanced(factors, func(x T) T { return x }, f.alg.Mul)
}

func (f *folder[T]) polynomial(p polynomial) T {
	if len(p) == 0 {
		return f.alg.Rat(new(big.Rat))
	}
	return balanced(p, f.term, f.alg.Add)
}

func (f *folder[T]) term(t term) T {
	var factors []T
	if t.coef != one || t.isNumber() {
		factors = append(factors, f.alg.Rat(t.coef.copyRat()))
	}
	for _, p := range t.mono {
		factors = append(factors, f.power(p))
	}
	if t.exp != nil {
		factors = append(factors, f.power(power{t.exp, 1}))
	}
	return f.product(factors)
}

func (f *folder[T]) power(p power) T {
	powers := f.atoms.get(p.atom, func(x *atom) map[int]T { return map[int]T{1: f.atom(x)} })
	if _, ok := powers[p.n]; !ok {
		powers[p.n] = f.alg.PowInt(powers[1], p.n)
	}
	return powers[p.n]
}

func (f *folder[T]) atom(x *atom) T {
	switch x.kind {
	case kindSymbol:
		return f.alg.Symbol(x.name)
	case kindPi:
		return f.alg.Pi()
	case kindBracket:
		return f.expr(x.args[0])
	}
	return balanced(x.calls(), func(c application) T {
		args := make([]T, len(c.args))
		for i, arg := range c.args {
			args[i] = f.expr(arg)
		}
		return f.alg.Call(c.f, args...)
	}, f.alg.Mul)
}
