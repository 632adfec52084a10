package sym

import (
	"errors"
	"math/big"
	"slices"
)

// An Expr is an exact function of named symbols, in normal form. It is immutable
// and safe for concurrent use. The zero value is 0.
type Expr struct {
	num polynomial
	den divisors
	err error
}

// Int returns the integer n.
func Int(n int64) Expr { return integer(n).expr() }

// Rat returns the rational x.
func Rat(x *big.Rat) Expr {
	if x == nil {
		return failed(errors.New("a nil rational"))
	}
	return fromRat(new(big.Rat).Set(x)).expr()
}

func (x number) expr() Expr { return constant(x).expr() }

// Symbol returns the real variable of that name. Names are opaque: "kappa",
// "σ_1", "X(0)" and "E[z1*z2]" are all symbols, and print as they are.
func Symbol(name string) Expr { return newAtom(kindSymbol, name).expr() }

// Pi returns the constant π.
func Pi() Expr { return newAtom(kindPi, "").expr() }

// I returns the imaginary unit, which prints as sqrt(-1). Of the functions, only
// [Exp] takes a complex argument.
func I() Expr { return newAtom(kindI, "", Int(-1)).expr() }

func failed(err error) Expr { return Expr{err: err} }

// Err returns the first error in the making of a, such as a division by zero or
// a passed limit.
func (a Expr) Err() error { return a.err }

// IsZero reports whether a is zero wherever it is defined. True is a proof. False
// is not, since some relations between functions are beyond the normal form.
func (a Expr) IsZero() bool { return len(a.num) == 0 && a.err == nil }

// Equal reports whether a - b is zero, in the sense of [Expr.IsZero].
func (a Expr) Equal(b Expr) bool {
	return a.err == nil && b.err == nil && compare(a, b) == 0
}

// Compare orders formulas by their normal forms, for sorting and searching. It is 0 if
// those are the same, and says nothing about which value is greater. A formula with an
// error counts as 0.
func Compare(a, b Expr) int {
	if order := a.num.compare(b.num); order != 0 {
		return order
	}
	return slices.CompareFunc(a.den, b.den, divisor.compare)
}

// Rat returns the value of a, if it is a rational number.
func (a Expr) Rat() (*big.Rat, bool) {
	x, ok := a.number()
	if !ok {
		return nil, false
	}
	return x.copyRat(), true
}

func (a Expr) number() (number, bool) {
	if t, ok := a.term(); ok && t.isNumber() {
		return t.coef, true
	}
	return integer(0), a.IsZero()
}

func (a Expr) isNumber() bool {
	_, ok := a.number()
	return ok
}

// term returns a as one term, if it is one.
func (a Expr) term() (term, bool) {
	if len(a.num) != 1 || len(a.den) != 0 {
		return term{}, false
	}
	return a.num[0], true
}

// Size returns the number of terms in the numerator and in the factors of the
// denominator.
func (a Expr) Size() int {
	n := len(a.num)
	for _, d := range a.den {
		n += len(d.base)
	}
	return n
}

// atoms yields each occurrence of an atom in a, but not those within atoms.
func (a Expr) atoms(yield func(*atom) bool) {
	for i, p := -1, a.num; i < len(a.den); i++ {
		if i >= 0 {
			p = a.den[i].base
		}
		for _, t := range p {
			for x := range t.atoms {
				if !yield(x) {
					return
				}
			}
		}
	}
}

// Symbols returns the names of the symbols in a, sorted.
func (a Expr) Symbols() []string {
	var names []string
	add := func(x *atom) {
		if x.kind == kindSymbol {
			names = append(names, x.name)
		}
		names = append(names, x.symbols...)
	}
	const short = 4
	if a.Size() <= short {
		for x := range a.atoms {
			add(x)
		}
	} else {
		a.num.distinctAtoms(add)
		for _, d := range a.den {
			d.base.distinctAtoms(add)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// Has reports whether the symbol of that name occurs in a.
func (a Expr) Has(name string) bool {
	for x := range a.atoms {
		if x.has(name) {
			return true
		}
	}
	return false
}

// ReIm returns the real and imaginary parts of a.
func (a Expr) ReIm() (re, im Expr) {
	if a.err != nil {
		return a, a
	}
	i := a.num.find((*atom).isI)
	if i == nil {
		return a, Expr{}
	}
	with, without := partition(a.num, func(t term) bool { return t.mono.exponent(i) != 0 })
	return lowest(without, a.den), lowest(with.mulTerm(i.pow(-1)[0]), a.den)
}

// Ring is the ring of formulas, for the coefficients of package poly.
type Ring struct{}

// Rat returns the rational x.
func (Ring) Rat(x *big.Rat) (Expr, error) {
	a := Rat(x)
	return a, a.err
}

// Int returns the integer n.
func (Ring) Int(n int64) Expr { return Int(n) }

// Add returns a + b.
func (Ring) Add(a, b Expr) Expr { return a.Add(b) }

// Mul returns a b.
func (Ring) Mul(a, b Expr) Expr { return a.Mul(b) }

// IsZero returns a.IsZero().
func (Ring) IsZero(a Expr) bool { return a.IsZero() }

// Format returns a.String().
func (Ring) Format(a Expr) string { return a.String() }
