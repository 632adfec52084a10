package sym

import "slices"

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
	for _, g := range p.groupBy(func(x *atom) bool { return d.find(is(x)) == nil }) {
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
	p = p.joined()
	if len(p) < minNested {
		return l.terms(p)
	}
	var sum row
	for _, g := range p.collected() {
		sum = append(sum, l.nested(g.key, g.rest, nil))
	}
	if len(p) <= 4*minNested {
		if terms := l.terms(p); 8*sum.cost() > 7*terms.cost() {
			return terms
		}
	}
	return sum.flat()
}

// collected groups p by the powers of the date, or else of an atom with the fewest
// powers and then in the most terms.
func (p polynomial) collected() []group {
	var best *atom
	var span, count int
	for _, x := range p.highest().mul(p.lowest().pow(-1)) {
		if x.atom.name == "T" || x.atom.name == "t" {
			return p.groupBy(is(x.atom))
		}
		if best != nil && x.n > span {
			continue
		}
		if n := p.count(x.atom); best == nil || x.n < span || n > count {
			best, span, count = x.atom, x.n, n
		}
	}
	return p.groupBy(is(best))
}

// count returns the number of terms that hold x.
func (p polynomial) count(x *atom) (n int) {
	for _, t := range p {
		if t.mono.exponent(x) != 0 {
			n++
		}
	}
	return n
}

// joined brackets the sums of two symbols that occur in no other way, as r - q does
// in the moments of a return. That is so if the derivatives in them are proportional.
func (p polynomial) joined() polynomial {
	low, high := p.lowest(), p.highest()
	for i, x := range high {
		for _, y := range high[i+1:] {
			if x.n != y.n || x.n < 2 || low.exponent(x.atom) != 0 || low.exponent(y.atom) != 0 || p.count(x.atom) != p.count(y.atom) {
				continue
			}
			dx, dy := p.derivative(x.atom), p.derivative(y.atom)
			c := dy[0].coef.quo(dx[0].coef)
			if dx[0].compare(&dy[0]) != 0 || dx.scale(c).compare(dy) != 0 {
				continue
			}
			both := Bracket(x.atom.expr().Add(y.atom.expr().scale(c))).atom()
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
	return p
}

// derivative treats the other atoms as constants.
func (p polynomial) derivative(x *atom) (d polynomial) {
	for _, t := range p {
		if n := t.mono.exponent(x); n != 0 {
			t.coef = t.coef.mul(integer(int64(n)))
			d = append(d, t)
		}
	}
	return d.mulTerm(x.pow(-1)[0])
}
