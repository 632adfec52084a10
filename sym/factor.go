package sym

import "slices"

// maxFactored bounds the terms of a polynomial whose factors are looked for.
const maxFactored = 2000

// primitive writes p, which is not zero, as a term times a primitive polynomial.
func (p polynomial) primitive() (term, polynomial) {
	if len(p) == 1 {
		return p[0], constant(one)
	}
	t := term{p.content(), p.lowest(), p[0].exp}
	return t, p.mulTerm(t.pow(-1))
}

// factor writes p, which is not zero, as a term times the divisors that are
// cheap to find.
func (p polynomial) factor() (term, divisors) {
	t, p := p.primitive()
	return t, p.factorPrimitive()
}

func (p polynomial) factorPrimitive() divisors {
	switch {
	case len(p) == 1:
		return nil
	case p.isLinear() || len(p) > maxFactored:
		return divisors{{p, 1}}
	}
	if found, rest := p.sharedFactors(); found != nil {
		return found.mul(rest.factorPrimitive())
	}
	for _, k := range []int{2, 3, 5} {
		if root, ok := p.root(k); ok {
			return root.factorPrimitive().pow(k)
		}
	}
	return divisors{{p, 1}}
}

// sharedFactors finds the factors of a primitive polynomial that lack one of its
// atoms, or its exponentials. Such a factor divides every coefficient in that atom,
// so it is among the factors of the shortest.
func (p polynomial) sharedFactors() (found divisors, rest polynomial) {
	tests := []func(*atom) bool{func(a *atom) bool { return a.kind == kindExp }}
	for _, x := range p.highest() {
		tests = append(tests, func(a *atom) bool { return a.compare(x.atom) == 0 })
	}
	for _, test := range tests {
		groups := p.groupBy(test)
		shortest := slices.MinFunc(groups, func(g, h group) int { return len(g.rest) - len(h.rest) }).rest
		if len(groups) == 1 || len(shortest) == 1 {
			continue
		}
		_, candidates := shortest.factor()
		if q, left := cancel(p, candidates); !left.equal(candidates) {
			return candidates.without(left), q
		}
	}
	return nil, p
}

// root returns the k-th root of a primitive polynomial, if it has one. If r holds
// the first terms of the root, then p - r^k leads with k r[0]^(k-1) times the next.
func (p polynomial) root(k int) (polynomial, bool) {
	first, ok := p[0].root(k)
	if !ok {
		return nil, false
	}
	last, ok := p[len(p)-1].root(k)
	if !ok {
		return nil, false
	}
	r, step := polynomial{first}, first.pow(1-k).mul(term{coef: ratio(1, int64(k))})
	for len(r) < len(p) {
		power, err := r.pow(k)
		if err != nil || len(power) > 4*len(p) {
			break
		}
		gap := p.sub(power)
		if len(gap) == 0 {
			return r, true
		}
		next := gap[0].mul(step)
		if !next.coef.isInt() || next.compare(&last) < 0 || next.mono.exceeds(nil, -1) {
			break
		}
		r = append(r, next)
	}
	return nil, false
}

// root returns the k-th root of |t|, which has an integer coefficient, if that
// is a term.
func (t term) root(k int) (term, bool) {
	if slices.ContainsFunc(t.mono, func(p power) bool { return p.n%k != 0 }) {
		return t, false
	}
	coef, ok := t.coef.abs().root(k)
	mono := t.mono.combine(nil, func(n, _ int) int { return n / k })
	return term{coef, mono, exponential(exponentOf(t.exp).scale(ratio(1, int64(k))))}, ok
}
