package sym

import (
	"cmp"
	"slices"
)

// A power is an atom with an exponent that is not zero, but may be negative.
type power struct {
	atom *atom
	n    int
}

// A monomial is a product of powers of distinct atoms, in their order.
type monomial []power

// compare orders monomials lexicographically by their exponents.
func (m monomial) compare(o monomial) int {
	for i, p := range m {
		if i == len(o) {
			return cmp.Compare(p.n, 0)
		}
		switch c := p.atom.compare(o[i].atom); {
		case c < 0:
			return cmp.Compare(p.n, 0)
		case c > 0:
			return cmp.Compare(0, o[i].n)
		case p.n != o[i].n:
			return cmp.Compare(p.n, o[i].n)
		}
	}
	if len(o) > len(m) {
		return cmp.Compare(0, o[len(m)].n)
	}
	return 0
}

// appendProduct appends the powers of m o to dst.
func appendProduct(dst, m, o monomial) monomial {
	for len(m) > 0 && len(o) > 0 {
		switch c := m[0].atom.compare(o[0].atom); {
		case c < 0:
			dst = append(dst, m[0])
			m = m[1:]
		case c > 0:
			dst = append(dst, o[0])
			o = o[1:]
		default:
			if n := m[0].n + o[0].n; n != 0 {
				dst = append(dst, power{m[0].atom, n})
			}
			m, o = m[1:], o[1:]
		}
	}
	return append(append(dst, m...), o...)
}

func (m monomial) mul(o monomial) monomial {
	switch {
	case len(o) == 0:
		return m
	case len(m) == 0:
		return o
	}
	return appendProduct(make(monomial, 0, len(m)+len(o)), m, o)
}

// combine returns the monomial whose exponents are f of those of m and o.
func (m monomial) combine(o monomial, f func(i, j int) int) (out monomial) {
	for len(m) > 0 || len(o) > 0 {
		var p power
		switch {
		case len(o) == 0 || len(m) > 0 && m[0].atom.compare(o[0].atom) < 0:
			p, m = power{m[0].atom, f(m[0].n, 0)}, m[1:]
		case len(m) == 0 || m[0].atom.compare(o[0].atom) > 0:
			p, o = power{o[0].atom, f(0, o[0].n)}, o[1:]
		default:
			p, m, o = power{m[0].atom, f(m[0].n, o[0].n)}, m[1:], o[1:]
		}
		if p.n != 0 {
			out = append(out, p)
		}
	}
	return out
}

func (m monomial) pow(k int) monomial {
	return m.combine(nil, func(n, _ int) int { return n * k })
}

// exponent returns that of a in m.
func (m monomial) exponent(a *atom) int {
	for _, p := range m {
		if p.atom.key == a.key && p.atom.compare(a) == 0 {
			return p.n
		}
	}
	return 0
}

// partition returns the powers that pass a test, and the others. Where none
// passes it allocates nothing.
func (m monomial) partition(test func(power) bool) (pass, fail monomial) {
	if !slices.ContainsFunc(m, test) {
		return nil, m
	}
	return partition(m, test)
}

func (m monomial) degree() int {
	sum := 0
	for _, p := range m {
		sum += max(p.n, -p.n)
	}
	return sum
}

// A term is a rational other than zero, times a monomial, times at most one
// exponential.
type term struct {
	coef number
	mono monomial
	exp  *atom
}

var unit = term{coef: one}

// exponential returns the atom exp(a), unreduced, or nil if a is zero.
func exponential(a Expr) *atom {
	if a.IsZero() {
		return nil
	}
	return newAtom(kindExp, "", a)
}

// exponentOf is the inverse of exponential.
func exponentOf(exp *atom) Expr {
	if exp == nil {
		return Expr{}
	}
	return exp.args[0]
}

func mulExponentials(a, b *atom) *atom {
	if a == nil || b == nil {
		return cmp.Or(a, b)
	}
	return exponential(a.args[0].Add(b.args[0]))
}

func compareExponentials(a, b *atom) int {
	if a == b {
		return 0
	}
	return compare(exponentOf(a), exponentOf(b))
}

// compare orders terms by their exponentials and then their monomials. It is
// zero for like terms.
func (t *term) compare(u *term) int {
	if t.exp != u.exp {
		if c := compareExponentials(t.exp, u.exp); c != 0 {
			return c
		}
	}
	return t.mono.compare(u.mono)
}

// compareSigned returns the sign of the leading coefficient of t - u.
func (t term) compareSigned(u term) int {
	switch c := t.compare(&u); {
	case c > 0:
		return t.coef.sign()
	case c < 0:
		return -u.coef.sign()
	}
	return t.coef.compare(u.coef)
}

func (t term) mul(u term) term {
	return term{t.coef.mul(u.coef), t.mono.mul(u.mono), mulExponentials(t.exp, u.exp)}
}

func (t term) pow(k int) term {
	return term{t.coef.pow(k), t.mono.pow(k), exponential(exponentOf(t.exp).scale(integer(int64(k))))}
}

func (t term) isNumber() bool { return len(t.mono) == 0 && t.exp == nil }

// atoms yields the atoms of t, but not those within them.
func (t term) atoms(yield func(*atom) bool) {
	for _, p := range t.mono {
		if !yield(p.atom) {
			return
		}
	}
	if t.exp != nil {
		yield(t.exp)
	}
}

func (t term) expr() Expr { return normalize(polynomial{t}, nil) }
