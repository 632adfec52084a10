package monomial

import (
	"cmp"
	"encoding/binary"
	"iter"

	"github.com/polyjump/polyjump/poly"
)

// A Power is a variable, counted from zero, with a positive exponent.
type Power struct{ Var, Exp uint16 }

// A Monomial is a product of powers of distinct variables, in their order.
type Monomial []Power

// Variable returns the monomial that is variable v.
func Variable(v int) Monomial { return Monomial{{uint16(v), 1}} }

// Sparse returns the monomial with the given exponents.
func Sparse(exponents poly.Monomial) Monomial {
	var m Monomial
	for v, e := range exponents {
		if e > 0 {
			m = append(m, Power{uint16(v), uint16(e)})
		}
	}
	return m
}

// Dense returns the exponents of all n variables.
func (m Monomial) Dense(n int) poly.Monomial {
	exponents := make(poly.Monomial, n)
	for _, p := range m {
		exponents[p.Var] = int(p.Exp)
	}
	return exponents
}

// Degree returns the sum of the exponents.
func (m Monomial) Degree() int {
	sum := 0
	for _, p := range m {
		sum += int(p.Exp)
	}
	return sum
}

// WeightedDegree returns the sum of the exponents, each times its variable's weight.
func (m Monomial) WeightedDegree(weights []int) int {
	sum := 0
	for _, p := range m {
		sum += int(p.Exp) * weights[p.Var]
	}
	return sum
}

// Exponent returns that of variable v.
func (m Monomial) Exponent(v int) int {
	for _, p := range m {
		if int(p.Var) == v {
			return int(p.Exp)
		}
	}
	return 0
}

// Cut returns the powers of the first n variables, and those of the others.
func (m Monomial) Cut(n int) (first, others Monomial) {
	k := len(m)
	for k > 0 && int(m[k-1].Var) >= n {
		k--
	}
	return m[:k:k], m[k:]
}

// Compare orders monomials as [poly.Monomial.Compare] does.
func (m Monomial) Compare(o Monomial) int {
	if c := cmp.Compare(m.Degree(), o.Degree()); c != 0 {
		return c
	}
	for k := range min(len(m), len(o)) {
		if m[k] != o[k] {
			return cmp.Or(cmp.Compare(m[k].Var, o[k].Var), cmp.Compare(o[k].Exp, m[k].Exp))
		}
	}
	return 0
}

// Key returns m in comparable form.
func (m Monomial) Key() string {
	key := make([]byte, 0, 4*len(m))
	for _, p := range m {
		key = binary.LittleEndian.AppendUint32(key, uint32(p.Var)<<16|uint32(p.Exp))
	}
	return string(key)
}

// AppendProduct appends the powers of a times b to dst. Exponents add modulo 2^16,
// which lets a [Shift] divide.
func AppendProduct(dst, a, b Monomial) Monomial {
	k := 0
	for _, p := range b {
		for ; k < len(a) && a[k].Var < p.Var; k++ {
			dst = append(dst, a[k])
		}
		if k < len(a) && a[k].Var == p.Var {
			p.Exp += a[k].Exp
			k++
		}
		if p.Exp != 0 {
			dst = append(dst, p)
		}
	}
	for ; k < len(a); k++ {
		dst = append(dst, a[k])
	}
	return dst
}

// Graded yields the monomials of weighted degree up to n, in the order of
// [Monomial.Compare]. It yields the same storage again and again.
func Graded(weights []int, n int) iter.Seq[Monomial] {
	return func(yield func(Monomial) bool) {
		// extend yields each way to give the variables from v on a plain degree, within the
		// weighted degree room.
		var extend func(m Monomial, v, degree, room int) bool
		extend = func(m Monomial, v, degree, room int) bool {
			if degree == 0 {
				return yield(m)
			}
			for ; v < len(weights) && degree <= room; v++ {
				least := 1
				if v == len(weights)-1 {
					least = degree
				}
				for e := min(degree, room/weights[v]); e >= least; e-- {
					if !extend(append(m, Power{uint16(v), uint16(e)}), v+1, degree-e, room-e*weights[v]) {
						return false
					}
				}
			}
			return true
		}
		storage := make(Monomial, 0, min(n, len(weights)))
		for degree := range n + 1 {
			if !extend(storage, 0, degree, n) {
				return
			}
		}
	}
}
