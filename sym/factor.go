package sym

import "slices"

const (
	// maxFactored bounds the terms of a polynomial whose factors are looked for.
	maxFactored = 2000
	// maxFactorWork bounds the terms that one search for factors visits.
	maxFactorWork = 100_000
	// maxCandidates bounds the divisors tried at either end of a linear factor.
	maxCandidates = 64
)

// primitive writes p, which is not zero, as a term times a primitive polynomial.
func (p polynomial) primitive() (term, polynomial) {
	if len(p) == 1 {
		return p[0], constant(one)
	}
	t := term{p.content(), p.lowest(), p[0].exp}
	if t.coef == one && t.isNumber() {
		return t, p
	}
	return t, p.mulTerm(t.pow(-1))
}

// factor writes p, which is not zero, as a term times the divisors that are
// cheap to find.
func (p polynomial) factor() (term, divisors) {
	s := search{work: maxFactorWork}
	return s.factor(p)
}

// A search looks for factors until its work is spent.
type search struct{ work int }

func (s *search) spend(terms int) bool {
	s.work -= terms
	return s.work >= 0
}

func (s *search) factor(p polynomial) (term, divisors) {
	t, p := p.primitive()
	return t, s.split(p)
}

// split factors a primitive polynomial.
func (s *search) split(p polynomial) divisors {
	switch {
	case len(p) == 1:
		return nil
	case p.isLinear() || len(p) > maxFactored:
		return divisors{{p, 1}}
	}
	c := p.census()
	if p.isIrreducible(c) {
		return divisors{{p, 1}}
	}
	for _, k := range []int{2, 3, 5} {
		if root, ok := s.root(p, k); ok {
			return s.split(root).pow(k)
		}
	}
	found := s.sharedFactors(p, c)
	if found == nil {
		found = s.linearFactor(p, c)
	}
	rest, left := cancel(p, found)
	if left.equal(found) || len(rest) == 1 && rest.compare(constant(one)) != 0 {
		return divisors{{p, 1}}
	}
	return found.without(left).mul(s.split(rest))
}

func is(x *atom) func(*atom) bool { return func(a *atom) bool { return a.compare(x) == 0 } }

// sharedFactors finds the factors of p that lack one of its atoms, or its
// exponentials. Such a factor divides every coefficient in that atom, so it is
// among the factors of the shortest.
func (s *search) sharedFactors(p polynomial, c census) divisors {
	for _, test := range p.absentFromFactors(c) {
		if !s.spend(len(p)) {
			break
		}
		groups := p.groupBy(test)
		shortest := slices.MinFunc(groups, func(g, h group) int { return len(g.rest) - len(h.rest) }).rest
		if len(groups) == 1 || len(shortest) == 1 {
			continue
		}
		_, candidates := s.factor(shortest)
		if _, left := cancel(p, candidates); !left.equal(candidates) {
			return candidates.without(left)
		}
	}
	return nil
}

// linearFactor looks for a factor u x + v of p, in the atom x of lowest degree.
// As in the rational root test, u and v divide the outer coefficients of p in x.
func (s *search) linearFactor(p polynomial, c census) divisors {
	if len(c) == 0 || p.find((*atom).hasRelations) != nil {
		return nil
	}
	x := slices.MinFunc(c, func(a, b usage) int { return a.high - b.high })
	if x.high == 1 || p.lacksLinearFactor(c, slices.Index(c, x)) {
		return nil
	}
	groups := p.groupBy(is(x.atom))
	leads, tails := s.candidates(groups[0].rest), s.candidates(groups[len(groups)-1].rest)
	for _, u := range leads {
		u = u.mulTerm(x.atom.pow(1)[0])
		for _, v := range tails {
			for _, f := range []polynomial{u.add(v), u.sub(v)} {
				if !s.spend(4 * len(p)) {
					return nil
				}
				_, f = f.primitive()
				if _, ok := p.divide(f); ok {
					return divisors{{f, x.high}} // at most
				}
			}
		}
	}
	return nil
}

// candidates returns some of the polynomials that divide p, which has integer
// coefficients, up to their sign.
func (s *search) candidates(p polynomial) []polynomial {
	t, factors := s.factor(p)
	for _, f := range t.mono {
		factors = append(factors, divisor{f.atom.pow(1), f.n})
	}
	if t.coef.bitLen() < 24 {
		for _, f := range primeFactors(t.coef.abs()) {
			factors = append(factors, divisor{constant(f.base), f.exp})
		}
	}
	list := []polynomial{constant(one)}
	for _, f := range factors {
		for i, n := 0, f.n*len(list); i < n && len(list) < maxCandidates; i++ {
			if next, err := list[i].mul(f.base); err == nil && s.spend(len(next)) {
				list = append(list, next)
			} else {
				return list
			}
		}
	}
	return list
}

// root returns the k-th root of a primitive polynomial, if it has one. If r holds
// the first terms of the root, then p - r^k leads with k r[0]^(k-1) times the next.
func (s *search) root(p polynomial, k int) (polynomial, bool) {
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
		if err != nil || len(power) > 4*len(p) || !s.spend((k-1)*len(r)*len(power)/16) {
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
