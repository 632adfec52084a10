package sym

import (
	"cmp"
	"slices"
)

// minNested is the number of terms from which a polynomial is collected by its symbols.
const minNested = 5

// maxSearched bounds the work of looking for factors in one formula.
const maxSearched = 5 * maxFactorWork

// isLong reports whether p is a plain polynomial with enough terms to be nested.
func (p polynomial) isLong() bool {
	return len(p) >= minNested && p.find(collects(byCall)) == nil && p.find((*atom).isExp) == nil
}

// nested writes key p/d as a product, whose longest factor is collected by symbols.
func (l *layout) nested(key term, p polynomial, d divisors) summand {
	t, q := p.primitive()
	if len(q) == 1 {
		return l.summand(key.mul(t), nil, d)
	}
	t, factors := key.mul(t), divisors{{q, 1}}
	if (len(q) <= maxWhole && !l.skipFactors || len(d) > 0) && l.searched < maxSearched {
		allowed := min(maxFactorWork, 200*len(q))
		s := search{work: allowed}
		factors = s.split(q)
		l.searched += allowed - s.work
	}
	last := len(factors) - 1
	if len(d) == 0 || factors[last].n > 1 {
		return l.summand(t, factors, d)
	}
	parts := fractions(factors[last].base, d)
	if len(parts) == 1 {
		return l.summand(t, factors, d)
	}
	common := d
	for _, x := range parts {
		common = common.without(common.without(x.den))
	}
	var sum row
	for _, x := range parts {
		sum = append(sum, l.nested(unit, x.num, x.den.without(common)))
	}
	value := Expr{num: factors[last].base, den: d.without(common)}
	s := l.summand(t, factors[:last], common, newRoot(value, sum.flat(), one))
	if len(q) > maxWhole {
		return s
	}
	return shorter(l.summand(t, factors, d), s)
}

// fractions writes p/d as a sum of fractions with different denominators, the
// shortest first. It takes p apart by the symbols that d lacks: they tend to be
// initial values and levels, and their coefficients cancel much of d.
func fractions(p polynomial, d divisors) (parts []Expr) {
	var below polynomial
	for _, x := range d {
		below = append(below, x.base...)
	}
	atoms := below.census()
	lacks := func(x *atom) bool {
		_, found := atoms.search(x, 0)
		return !found
	}
	for _, g := range p.groupBy(lacks) {
		q, e := cancel(g.rest, d)
		i := slices.IndexFunc(parts, func(x Expr) bool { return x.den.equal(e) })
		if i < 0 {
			i = len(parts)
			parts = append(parts, Expr{den: e})
		}
		parts[i].num = parts[i].num.add(q.mulTerm(g.key))
	}
	slices.SortStableFunc(parts, func(x, y Expr) int { return len(x.den) - len(y.den) })
	return parts
}

// collect writes a long polynomial as a sum of products, if that is much shorter.
func (l *layout) collect(p polynomial) row {
	p, c := p.joined()
	if len(p) < minNested {
		return l.terms(p)
	}
	var sum row
	if parts := p.components(c); parts != nil && c.date() == nil {
		sum = make(row, 0, len(p))
		for _, part := range parts {
			sum = l.appendPart(sum, part)
		}
	} else {
		for _, g := range p.groupBy(is(cmp.Or(c.date(), c.commonest()))) {
			sum = append(sum, l.nested(g.key, g.rest, nil))
		}
	}
	if len(p) <= 4*minNested && 8*sum.cost() > 7*l.termsCost(p, c) {
		return l.terms(p)
	}
	return sum.flat()
}

// termsCost returns the cost of p term by term. Among symbols alone it can be counted
// without writing them.
func (l *layout) termsCost(p polynomial, c census) (n int) {
	if c[len(c)-1].atom.kind != kindSymbol {
		return l.terms(p).cost()
	}
	for i := range p {
		n += p[i].coef.cost(p[i].isNumber()) + len(p[i].mono)
		for _, f := range p[i].mono {
			if f.n != 1 && f.n != -1 {
				n++
			}
		}
	}
	return n
}

// appendPart appends a part of a sum, as a product if it is long or has a common atom.
func (l *layout) appendPart(sum row, part polynomial) row {
	if len(part) >= minNested || len(part) > 2 && len(part.lowest()) > 0 {
		return append(sum, l.nested(unit, part, nil))
	}
	for _, t := range part {
		sum = append(sum, l.summand(t, nil, nil))
	}
	return sum
}

// date returns the symbol T or t, if its exponent varies.
func (c census) date() *atom {
	for _, u := range c {
		if u.span() > 0 && (u.atom.name == "T" || u.atom.name == "t") {
			return u.atom
		}
	}
	return nil
}

// commonest returns an atom with the fewest powers, and then in the most terms.
func (c census) commonest() *atom {
	var best usage
	for _, u := range c {
		if u.span() > 0 && (best.atom == nil || u.span() < best.span() || u.span() == best.span() && u.terms > best.terms) {
			best = u
		}
	}
	return best.atom
}

// joined brackets the sums of two symbols that occur in no other way, as r - q does
// in the moments of a return. That is so if the derivatives in them are proportional.
// It also returns the census of the result.
func (p polynomial) joined() (polynomial, census) {
	c := p.census()
	for i, x := range c {
		if x.high < 2 || x.low != 0 || x.terms < 2 {
			continue
		}
		for _, y := range c[i+1:] {
			if x.high != y.high || y.low != 0 || x.terms != y.terms || x.highest != y.highest {
				continue
			}
			ratio, ok := p.slopeRatio(x.atom, y.atom)
			if !ok {
				continue
			}
			both := Bracket(x.atom.expr().Add(y.atom.expr().scale(ratio))).atom()
			var parts []polynomial
			for _, g := range slices.DeleteFunc(slices.Clone(p), func(t term) bool { return t.mono.exponent(y.atom) != 0 }).groupBy(is(x.atom)) {
				if n := g.key.mono.exponent(x.atom); n != 0 {
					g.rest = g.rest.mulTerm(both.pow(n)[0])
				}
				parts = append(parts, g.rest)
			}
			return merge(parts).joined()
		}
	}
	return p, c
}

// slopeRatio returns the derivative of p in y over that in x, if it is a number. It
// treats the other atoms as constants, and stops at the first terms that differ.
func (p polynomial) slopeRatio(x, y *atom) (ratio number, ok bool) {
	inX, inY := p, p
	var powersX, powersY [8]power
	for first := true; ; first = false {
		var dx, dy term
		dx, inX = inX.nextSlope(x, powersX[:0])
		dy, inY = inY.nextSlope(y, powersY[:0])
		if dx.coef.sign() == 0 || dy.coef.sign() == 0 {
			return ratio, dx.coef.sign() == dy.coef.sign()
		}
		if first {
			ratio = dy.coef.quo(dx.coef)
		}
		if dx.compare(&dy) != 0 || dx.coef.mul(ratio).compare(dy.coef) != 0 {
			return ratio, false
		}
	}
}

// nextSlope returns the derivative in x of the first term that holds x, and the terms
// after it. If there is none, the coefficient is zero.
func (p polynomial) nextSlope(x *atom, scratch monomial) (term, polynomial) {
	for i := range p {
		if n := p[i].mono.exponent(x); n != 0 {
			return term{p[i].coef.mul(integer(int64(n))), appendProduct(scratch, p[i].mono, monomial{{x, -1}}), p[i].exp}, p[i+1:]
		}
	}
	return term{coef: integer(0)}, nil
}
