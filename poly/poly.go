package poly

import (
	"errors"
	"iter"
	"slices"
)

// A Poly is a polynomial with coefficients of type T. The zero value is the zero
// polynomial in no variables; it takes on the ring of any other operand.
//
// A term cannot be made in a nil ring. The attempt gives a polynomial whose [Poly.Err]
// is not nil, and so is that of every polynomial made from it.
type Poly[T any] struct {
	ring  Ring[T]
	vars  int
	terms []term[T] // in graded lexicographic order, none zero
	lost  bool      // whether a term was lost for want of a ring
}

var errNoRing = errors.New("the ring is nil")

// Err returns an error if p was made from a term in a nil ring. The methods that
// return errors then return this one.
func (p Poly[T]) Err() error {
	if p.lost {
		return errNoRing
	}
	return nil
}

// emptied returns p without its terms.
func (p Poly[T]) emptied() Poly[T] {
	p.terms = nil
	return p
}

type term[T any] struct {
	power Monomial // at most vars long
	coef  T
}

// Zero returns the zero polynomial in n variables.
func Zero[T any](r Ring[T], n int) Poly[T] { return Poly[T]{ring: r, vars: max(n, 0)} }

// Const returns the constant c as a polynomial in n variables.
func Const[T any](r Ring[T], n int, c T) Poly[T] { return Zero(r, n).with(nil, c) }

// Var returns variable i, counted from zero, of n variables, or of i + 1 if that
// is more. There is no variable with a negative i, and the result is then zero.
func Var[T any](r Ring[T], n, i int) Poly[T] {
	if i < 0 {
		return Zero(r, n)
	}
	if r == nil {
		return Poly[T]{vars: max(n, i+1), lost: true}
	}
	m := make(Monomial, max(n, i+1))
	m[i] = 1
	return Term(r, m, r.Int(1))
}

// Term returns c times m, in len(m) variables. The exponents must not be negative.
func Term[T any](r Ring[T], m Monomial, c T) Poly[T] {
	return Zero(r, len(m)).with(slices.Clone(m), c)
}

// FromTerms returns the sum of some terms, in n variables or as many as the
// longest monomial has. They may come in any order, and repeat. A nil sequence
// has no terms.
func FromTerms[T any](r Ring[T], n int, terms iter.Seq2[Monomial, T]) Poly[T] {
	if terms == nil {
		return Zero(r, n)
	}
	if r == nil {
		return Poly[T]{vars: max(n, 0), lost: true}
	}
	var list []term[T]
	for m, c := range terms {
		n = max(n, len(m))
		if !r.IsZero(c) {
			list = append(list, term[T]{slices.Clone(m), c})
		}
	}
	slices.SortStableFunc(list, func(s, t term[T]) int { return s.power.Compare(t.power) })
	p := Zero(r, n)
	for len(list) > 0 {
		sum := list[0]
		for list = list[1:]; len(list) > 0 && list[0].power.Compare(sum.power) == 0; list = list[1:] {
			sum.coef = r.Add(sum.coef, list[0].coef)
		}
		p = p.with(sum.power, sum.coef)
	}
	return p
}

// with appends a term, unless it is zero, to a polynomial under construction.
func (p Poly[T]) with(m Monomial, c T) Poly[T] {
	if p.ring == nil {
		p.lost = true
	} else if !p.ring.IsZero(c) {
		p.terms = append(p.terms, term[T]{m, c})
	}
	return p
}

// Ring returns the ring of the coefficients, which is nil for the zero value.
func (p Poly[T]) Ring() Ring[T] { return p.ring }

// Vars returns the number of variables.
func (p Poly[T]) Vars() int { return p.vars }

// Len returns the number of terms that are not zero.
func (p Poly[T]) Len() int { return len(p.terms) }

// IsZero reports whether p has no terms and no error.
func (p Poly[T]) IsZero() bool { return len(p.terms) == 0 && !p.lost }

// Equal reports whether p - q is zero.
func (p Poly[T]) Equal(q Poly[T]) bool { return p.Sub(q).IsZero() }

// Degree returns the total degree, or -1 for the zero polynomial.
func (p Poly[T]) Degree() int {
	if p.Len() == 0 {
		return -1
	}
	return p.terms[len(p.terms)-1].power.Degree()
}

// Coef returns the coefficient of m.
func (p Poly[T]) Coef(m Monomial) T {
	i, found := slices.BinarySearchFunc(p.terms, m, func(t term[T], m Monomial) int { return t.power.Compare(m) })
	if !found {
		return p.zero()
	}
	return p.terms[i].coef
}

func (p Poly[T]) zero() (c T) {
	if p.ring != nil {
		c = p.ring.Int(0)
	}
	return c
}

// Terms yields the terms that are not zero, in the order of [Monomial.Compare].
// Each monomial has Vars exponents and is the caller's to keep.
func (p Poly[T]) Terms() iter.Seq2[Monomial, T] {
	return func(yield func(Monomial, T) bool) {
		for _, t := range p.terms {
			if !yield(t.power.padded(p.vars), t.coef) {
				return
			}
		}
	}
}

// Map returns p with each coefficient taken into another ring by f.
func Map[T, U any](p Poly[T], r Ring[U], f func(T) U) Poly[U] {
	out := Zero(r, p.vars)
	out.lost = p.lost
	for _, t := range p.terms {
		out = out.with(t.power, f(t.coef))
	}
	return out
}
