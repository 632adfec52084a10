package poly

import (
	"errors"
	"fmt"

	"github.com/polyjump/polyjump/internal/support/limit"
)

// common returns the zero of the ring and the variables that p and q share.
func (p Poly[T]) common(q Poly[T]) Poly[T] {
	if p.ring == nil {
		p.ring = q.ring
	}
	return Poly[T]{ring: p.ring, vars: max(p.vars, q.vars), lost: p.lost || q.lost}
}

// Add returns p + q.
func (p Poly[T]) Add(q Poly[T]) Poly[T] {
	sum, a, b := p.common(q), p.terms, q.terms
	sum.terms = make([]term[T], 0, len(a)+len(b))
	for len(a) > 0 && len(b) > 0 {
		switch a[0].power.Compare(b[0].power) {
		case -1:
			sum.terms = append(sum.terms, a[0])
			a = a[1:]
		case +1:
			sum.terms = append(sum.terms, b[0])
			b = b[1:]
		default:
			sum = sum.with(a[0].power, sum.ring.Add(a[0].coef, b[0].coef))
			a, b = a[1:], b[1:]
		}
	}
	sum.terms = append(append(sum.terms, a...), b...)
	return sum
}

// Sub returns p - q.
func (p Poly[T]) Sub(q Poly[T]) Poly[T] { return p.Add(q.Neg()) }

// Neg returns -p.
func (p Poly[T]) Neg() Poly[T] {
	if p.Len() == 0 {
		return p
	}
	return p.Scale(p.ring.Int(-1))
}

// Scale returns c p.
func (p Poly[T]) Scale(c T) Poly[T] {
	if p.Len() == 0 || p.ring.IsZero(c) {
		return p.emptied()
	}
	return Map(p, p.ring, func(a T) T { return p.ring.Mul(c, a) })
}

// Mul returns p q. It takes time in proportion to p.Len() q.Len(), times a logarithm.
func (p Poly[T]) Mul(q Poly[T]) Poly[T] {
	if p.Len() > q.Len() {
		p, q = q, p
	}
	zero := p.common(q)
	return sumOf(zero, p.terms, func(s term[T]) Poly[T] {
		row := zero
		row.terms = make([]term[T], 0, q.Len())
		for _, t := range q.terms {
			row = row.with(s.power.mul(t.power), zero.ring.Mul(s.coef, t.coef))
		}
		return row
	})
}

// sumOf adds f of each item in a balanced tree.
func sumOf[T, U any](zero Poly[T], items []U, f func(U) Poly[T]) Poly[T] {
	switch len(items) {
	case 0:
		return zero
	case 1:
		return f(items[0])
	}
	half := len(items) / 2
	return sumOf(zero, items[:half], f).Add(sumOf(zero, items[half:], f))
}

// Pow returns p^k for k >= 0. It refuses a degree over 1000, and an expansion
// that would take more than a few million products of terms.
func (p Poly[T]) Pow(k int) (Poly[T], error) {
	switch {
	case p.lost:
		return p, errNoRing
	case k < 0:
		return Poly[T]{}, fmt.Errorf("the power %d of a polynomial is negative", k)
	case p.ring == nil && k == 0:
		return Poly[T]{}, errors.New("the power 0 of a polynomial without a ring")
	case p.ring == nil || k == 1:
		return p, nil
	case k > limit.Degree/max(p.Degree(), 1):
		return Poly[T]{}, limit.ErrDegree
	case limit.PowerWork(p.Len(), p.degrees(), k) > limit.Products:
		return Poly[T]{}, limit.ErrWork
	}
	// For sparse polynomials, k small products cost less than repeated squaring.
	power := Const(p.ring, p.vars, p.ring.Int(1))
	for range k {
		power = power.Mul(p)
	}
	return power, nil
}

// degrees returns the highest exponent of each variable.
func (p Poly[T]) degrees() []int {
	highest := make([]int, p.vars)
	for _, t := range p.terms {
		for i, e := range t.power {
			highest[i] = max(highest[i], e)
		}
	}
	return highest
}

// mulWithin is Mul, unless that would take too long.
func (p Poly[T]) mulWithin(q Poly[T]) (Poly[T], error) {
	if float64(p.Len())*float64(q.Len()) > limit.Products {
		return Poly[T]{}, limit.ErrWork
	}
	return p.Mul(q), nil
}

// Diff returns the partial derivative in variable i. It is zero if there is no
// such variable.
func (p Poly[T]) Diff(i int) Poly[T] {
	out := p.emptied()
	for _, t := range p.terms {
		if i >= 0 && t.power.at(i) != 0 {
			m := t.power.padded(p.vars)
			m[i]--
			out = out.with(m, p.ring.Mul(p.ring.Int(int64(t.power[i])), t.coef))
		}
	}
	return out
}
