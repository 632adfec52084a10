package sym

import (
	"slices"

	"github.com/polyjump/polyjump/internal/support/limit"
)

// A polynomial is a sum of unlike terms in descending order. Its arithmetic
// knows no relation but exp(a) exp(b) = exp(a + b); normalize applies the
// others. Multiplication by a term keeps the order.
type polynomial []term

func constant(x number) polynomial {
	if x.sign() == 0 {
		return nil
	}
	return polynomial{{coef: x}}
}

// sign returns that of the leading coefficient.
func (p polynomial) sign() int {
	if len(p) == 0 {
		return 0
	}
	return p[0].coef.sign()
}

// compare returns the sign of p - q.
func (p polynomial) compare(q polynomial) int {
	if len(p) == len(q) && (len(p) == 0 || &p[0] == &q[0]) {
		return 0
	}
	n := min(len(p), len(q))
	for i := range n {
		if c := p[i].compareSigned(q[i]); c != 0 {
			return c
		}
	}
	return p[n:].sign() - q[n:].sign()
}

func (p polynomial) add(q polynomial) polynomial {
	switch {
	case len(p) == 0:
		return q
	case len(q) == 0:
		return p
	}
	sum := make(polynomial, 0, len(p)+len(q))
	for len(p) > 0 && len(q) > 0 {
		switch c := p[0].compare(&q[0]); {
		case c > 0:
			sum = append(sum, p[0])
			p = p[1:]
		case c < 0:
			sum = append(sum, q[0])
			q = q[1:]
		default:
			if coef := p[0].coef.add(q[0].coef); coef.sign() != 0 {
				sum = append(sum, term{coef, p[0].mono, p[0].exp})
			}
			p, q = p[1:], q[1:]
		}
	}
	return append(append(sum, p...), q...)
}

func (p polynomial) sub(q polynomial) polynomial { return p.add(q.scale(integer(-1))) }

// merge adds polynomials that are not zero, in one pass over a heap of what is
// left of them. It takes ownership of the list.
func merge(parts []polynomial) polynomial {
	switch len(parts) {
	case 1:
		return parts[0]
	case 2:
		return parts[0].add(parts[1])
	}
	size := 0
	for _, p := range parts {
		size += len(p)
	}
	sum := make(polynomial, 0, size)
	pending := newQueue(parts, func(p *polynomial) *term { return &(*p)[0] })
	for len(pending.items) > 0 {
		top := &pending.items[0]
		if t, last := &(*top)[0], len(sum)-1; last < 0 || sum[last].compare(t) != 0 {
			sum = append(sum, *t)
		} else {
			sum[last].coef = sum[last].coef.add(t.coef)
			if sum[last].coef.sign() == 0 {
				sum = sum[:last]
			}
		}
		*top = (*top)[1:]
		if len(*top) == 0 {
			pending.pop()
		} else {
			pending.sink(0)
		}
	}
	return sum
}

// balanced combines f of each of some items, at least one, in a balanced tree.
func balanced[S, T any](items []S, f func(S) T, combine func(a, b T) T) T {
	if len(items) == 1 {
		return f(items[0])
	}
	half := len(items) / 2
	return combine(balanced(items[:half], f, combine), balanced(items[half:], f, combine))
}

func (p polynomial) scale(x number) polynomial { return p.mulTerm(term{coef: x}) }

func (p polynomial) mulTerm(u term) polynomial {
	if u.coef == one && u.isNumber() {
		return p
	}
	return appendMultiple(make(polynomial, 0, len(p)), p, u)
}

// appendMultiple appends the terms of p u.
func appendMultiple(sum, p polynomial, u term) polynomial {
	var powers arena
	for i, t := range p {
		t.coef = t.coef.mul(u.coef)
		t.mono = powers.product(t.mono, u.mono, len(p)-i)
		if i > 0 && compareExponentials(t.exp, p[i-1].exp) == 0 {
			t.exp = sum[len(sum)-1].exp
		} else {
			t.exp = mulExponentials(t.exp, u.exp)
		}
		sum = append(sum, t)
	}
	return sum
}

// mul returns p q, unless that would take too long.
func (p polynomial) mul(q polynomial) (polynomial, error) {
	switch {
	case p.productWork(q) > limit.Products:
		return nil, limit.ErrWork
	case len(p) == 1:
		return q.mulTerm(p[0]), nil
	case len(q) == 1:
		return p.mulTerm(q[0]), nil
	}
	return addMultiples(appendMultiples(nil, p, q)), nil
}

// pow returns p^k for k >= 1, unless that would take too long.
func (p polynomial) pow(k int) (polynomial, error) {
	if k == 1 {
		return p, nil
	}
	if err := p.checkPower(k); err != nil {
		return nil, err
	}
	if len(p) == 1 {
		return polynomial{p[0].pow(k)}, nil
	}
	// Integers multiply faster than fractions, and for sparse polynomials k
	// small products cost less than repeated squaring.
	content := p.content()
	p = p.scale(content.inv())
	result := p
	for range k - 1 {
		result = addMultiples(appendMultiples(nil, p, result))
	}
	return result.scale(content.pow(k)), nil
}

// content returns the rational that leaves coprime integer coefficients, the
// first of them positive.
func (p polynomial) content() number {
	c := p[0].coef.abs()
	for i := 1; i < len(p); i++ {
		if c != one || p[i].coef.d != 1 {
			c = c.gcd(p[i].coef)
		}
	}
	if p.sign() < 0 {
		return c.neg()
	}
	return c
}

// lowest returns each atom with its lowest exponent in any term.
func (p polynomial) lowest() monomial {
	if len(p) == 0 {
		return nil
	}
	m := p[0].mono
	for i := 1; i < len(p); i++ {
		if p[i].mono.exceeds(m, -1) {
			m = m.combine(p[i].mono, func(i, j int) int { return min(i, j) })
		}
	}
	return m
}

// highest returns each atom with its highest exponent in any term.
func (p polynomial) highest() monomial {
	c := p.census()
	m := make(monomial, 0, len(c))
	for _, u := range c {
		if u.high != 0 {
			m = append(m, power{u.atom, u.high})
		}
	}
	return m
}

// exceeds reports whether some exponent of m lies beyond that of o: above it
// for the direction +1, and below for -1.
func (m monomial) exceeds(o monomial, direction int) bool {
	for len(m) > 0 || len(o) > 0 {
		var order, gap int
		if len(m) == 0 || len(o) == 0 {
			order = len(o) - len(m)
		} else {
			order = m[0].atom.compare(o[0].atom)
		}
		if order <= 0 {
			gap, m = m[0].n, m[1:]
		}
		if order >= 0 {
			gap, o = gap-o[0].n, o[1:]
		}
		if gap*direction > 0 {
			return true
		}
	}
	return false
}

// partition returns the elements that pass a test, and the others.
func partition[S ~[]E, E any](s S, test func(E) bool) (pass, fail S) {
	for _, e := range s {
		if test(e) {
			pass = append(pass, e)
		} else {
			fail = append(fail, e)
		}
	}
	return pass, fail
}

// find returns the last atom of p, in their order, that passes a test, or nil.
func (p polynomial) find(test func(*atom) bool) (found *atom) {
	for i := range p {
		for a := range p[i].atoms {
			if test(a) && (found == nil || a.compare(found) > 0) {
				found = a
			}
		}
	}
	return found
}

// isLinear reports whether p has degree one at most, and so has no factors.
func (p polynomial) isLinear() bool {
	return !slices.ContainsFunc(p, func(t term) bool { return t.exp != nil || t.mono.degree() > 1 })
}

func (p polynomial) expr() Expr { return normalize(p, nil) }
