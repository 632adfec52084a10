package sym

import (
	"errors"
	"slices"

	"github.com/polyjump/polyjump/internal/support/limit"
)

// Dot returns the sum of the products a[i] b[i]. It is faster than multiplying and then
// adding, since it forms only the terms of the result.
func Dot(a, b []Expr) Expr {
	if len(a) != len(b) {
		return failed(errors.New("a dot product of lists with different lengths"))
	}
	var multiples []multiple
	var others []Expr // products with denominators or errors, or too long to be gathered
	work := 0.0
	for i, x := range a {
		y := b[i]
		cost := x.num.productWork(y.num)
		if x.err != nil || y.err != nil || len(x.den) > 0 || len(y.den) > 0 || work+cost > limit.Products {
			others = append(others, x.Mul(y))
			continue
		}
		work += cost
		multiples = appendMultiples(multiples, x.num, y.num)
	}
	sum := addMultiples(multiples).expr()
	if others == nil {
		return sum
	}
	return Sum(append(others, sum)...)
}

// A multiple is a polynomial times a term. It yields the terms of that product one by one.
type multiple struct {
	rest    polynomial // from the term that gave head
	by      *term
	head    term
	scratch monomial // holds the monomial of head, if both factors have one
}

// appendMultiples writes p q as multiples of the longer by the terms of the shorter.
func appendMultiples(list []multiple, p, q polynomial) []multiple {
	if len(p) > len(q) {
		p, q = q, p
	}
	list = slices.Grow(list, len(p))
	for i := range p {
		list = append(list, multiple{rest: q, by: &p[i]})
	}
	return list
}

// load sets head from the first remaining term, but for its exponential.
func (m *multiple) load() {
	t := &m.rest[0]
	m.head.coef = t.coef.mul(m.by.coef)
	if len(t.mono) == 0 || len(m.by.mono) == 0 {
		m.head.mono = t.mono.mul(m.by.mono)
		return
	}
	m.scratch = appendProduct(m.scratch[:0], t.mono, m.by.mono)
	m.head.mono = m.scratch
}

// advance moves to the next term, and reports whether there is one.
func (m *multiple) advance() bool {
	before := m.rest[0].exp
	m.rest = m.rest[1:]
	if len(m.rest) == 0 {
		return false
	}
	if compareExponentials(m.rest[0].exp, before) != 0 {
		m.head.exp = mulExponentials(m.rest[0].exp, m.by.exp)
	}
	m.load()
	return true
}

// maxMerged bounds the multiples in one heap. Beyond it, adding partial sums is faster,
// as their like terms have merged already.
const maxMerged = 16

// addMultiples returns the sum of some multiples, and uses them up.
func addMultiples(list []multiple) polynomial {
	switch {
	case len(list) == 0:
		return nil
	case len(list) == 1:
		return list[0].rest.mulTerm(*list[0].by)
	case slices.ContainsFunc(list, func(m multiple) bool { return len(m.rest) > shortMultiple }):
		if sum, ok := concatenate(list); ok {
			return sum
		}
	}
	return mergeMultiples(list)
}

// shortMultiple is the length up to which it does not pay to look for a shortcut.
const shortMultiple = 32

// concatenate adds multiples that can be put in an order in which each ends before the
// next begins, as those by different exponentials or powers of a new symbol can.
func concatenate(list []multiple) (sum polynomial, ok bool) {
	type span struct {
		*multiple
		first, last term
	}
	spans, total := make([]span, len(list)), 0
	for i := range list {
		m := &list[i]
		spans[i] = span{m, m.rest[0].mul(*m.by), m.rest[len(m.rest)-1].mul(*m.by)}
		if i > 0 && spans[i].first.compare(&spans[i-1].last) >= 0 && spans[i-1].first.compare(&spans[i].last) >= 0 {
			return nil, false
		}
		total += len(m.rest)
	}
	slices.SortFunc(spans, func(a, b span) int { return b.first.compare(&a.first) })
	for i := range spans[1:] {
		if spans[i].last.compare(&spans[i+1].first) <= 0 {
			return nil, false
		}
	}
	sum = make(polynomial, 0, total)
	for _, s := range spans {
		sum = appendMultiple(sum, s.rest, *s.by)
	}
	return sum, true
}

// mergeMultiples adds in one pass over a heap of the multiples.
func mergeMultiples(list []multiple) polynomial {
	if len(list) > maxMerged {
		half := len(list) / 2
		return mergeMultiples(list[:half]).add(mergeMultiples(list[half:]))
	}
	total, longest := 0, 0
	items := make([]*multiple, len(list))
	for i := range list {
		m := &list[i]
		m.head.exp = mulExponentials(m.rest[0].exp, m.by.exp)
		m.load()
		items[i] = m
		total += len(m.rest)
		longest = max(longest, len(m.rest))
	}
	sum := make(polynomial, 0, min(total, 2*longest))
	var powers arena
	pending := newQueue(items, func(m **multiple) *term { return &(*m).head })
	for ; len(pending.items) > 0; total-- {
		top := pending.items[0]
		if last := len(sum) - 1; last >= 0 && sum[last].compare(&top.head) == 0 {
			sum[last].coef = sum[last].coef.add(top.head.coef)
			if sum[last].coef.sign() == 0 {
				sum = sum[:last]
			}
		} else {
			t := top.head
			if len(top.rest[0].mono) > 0 && len(top.by.mono) > 0 {
				t.mono = append(powers.reserve(len(t.mono), min(total, longest)), t.mono...)
			}
			sum = append(sum, t)
		}
		if top.advance() {
			pending.sink(0)
		} else {
			pending.pop()
		}
	}
	return sum
}
