package sym

import "github.com/polyjump/polyjump/internal/support/limit"

// divide returns p/f if f divides p, and false if it does not or if finding out
// would take too long.
//
// It is long division from the leading term down. The remainder is never formed:
// a heap holds, for each later term of f, its product with the next term of the
// quotient that it has not met, so the leading term of the remainder is always
// at hand. Exponents may be negative, so every term divides every other, and what
// ends a division that does not come out is a term of the quotient outside the
// bounds that follow from p = q f: the lowest and highest exponents of each atom
// add, and so do the last terms. The heap is Johnson's ("Sparse polynomial arithmetic",
// 1974), as Monagan and Pearce use it ("Sparse polynomial division using a heap", 2011).
func (p polynomial) divide(f polynomial) (q polynomial, ok bool) {
	switch {
	case len(p) == 0:
		return nil, true
	case len(f) == 1:
		// Only a sine or a cosine is a divisor of one term.
		return p.mulTerm(f[0].pow(-1)), !f[0].mono.exceeds(p.lowest().combine(nil, func(n, _ int) int { return max(n, 0) }), +1)
	case len(p) == 1:
		return nil, false
	}
	low, high := p.lowest().mul(f.lowest().pow(-1)), p.highest().mul(f.highest().pow(-1))
	if low.exceeds(high, +1) {
		return nil, false
	}
	inverse, last := f[0].pow(-1), p[len(p)-1].mul(f[len(f)-1].pow(-1))
	longest := min(8*len(p)+limit.Degree, 2*limit.Products/len(f))
	if f[0].exp != f[len(f)-1].exp {
		longest = min(longest, 4*len(p)+32) // the bounds do not hold exponentials in
	}
	content := p.content().quo(f.content())

	pending := newQueue(nil, func(x *product) *term { return &x.term })
	idle := make([]product, len(f)-1) // the terms of f that have met all of q
	for j := range idle {
		idle[j].j = j + 1
	}
	for len(p) > 0 || len(pending.items) > 0 {
		var lead term
		if len(pending.items) == 0 || len(p) > 0 && p[0].compare(&pending.items[0].term) >= 0 {
			lead, p = p[0], p[1:]
		} else {
			lead = pending.items[0].term
			lead.coef = integer(0)
		}
		for len(pending.items) > 0 && pending.items[0].compare(&lead) == 0 {
			top := &pending.items[0]
			lead.coef = lead.coef.sub(top.coef)
			top.i++
			if top.i < len(q) {
				top.term = q[top.i].mul(f[top.j])
				pending.sink(0)
			} else {
				idle = append(idle, pending.pop())
			}
		}
		if lead.coef.sign() == 0 {
			continue
		}
		// By Gauss's lemma the contents multiply too.
		t := lead.mul(inverse)
		if t.mono.exceeds(low, -1) || t.mono.exceeds(high, +1) || t.compare(&last) < 0 || !t.coef.quo(content).isInt() || len(q) == longest {
			return nil, false
		}
		q = append(q, t)
		for _, next := range idle {
			next.term = t.mul(f[next.j])
			pending.push(next)
		}
		idle = idle[:0]
	}
	return q, true
}

// A product is term i of a quotient times term j of the divisor.
type product struct {
	term
	i, j int
}
