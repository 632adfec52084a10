package sym

import "slices"

// lowest returns p/d in normal form.
func lowest(p polynomial, d divisors) Expr { return normalize(cancel(p, d)) }

// normalize returns p/d in normal form, given that nothing cancels as it stands.
// It checks the limits and applies the relations between atoms.
func normalize(p polynomial, d divisors) Expr {
	if len(p) == 0 {
		return Expr{}
	}
	if slices.ContainsFunc(d, func(x divisor) bool { return x.n > maxExponent }) {
		return failed(errExponent)
	}
	reduced := true
	for i := range p {
		if err := p[i].check(); err != nil {
			return failed(err)
		}
		reduced = reduced && p[i].isReduced()
	}
	if reduced {
		return Expr{num: p, den: d}
	}
	plain, others := partition(p, term.isReduced)
	parts := []Expr{{num: plain}}
	for _, g := range others.groupBy((*atom).hasRelations) {
		parts = append(parts, g.key.reduce().Mul(Expr{num: g.rest}))
	}
	sum := Sum(parts...)
	if sum.err != nil || len(d) == 0 {
		return sum
	}
	// What the relations brought in is cancelled only if that leaves nothing to reduce.
	d = d.splitBy(sum.den).mul(sum.den.splitBy(d))
	if q, e := cancel(sum.num, d); !slices.ContainsFunc(q, func(t term) bool { return !t.isReduced() }) {
		return Expr{num: q, den: e}
	}
	return Expr{num: sum.num, den: d}
}

// isReduced reports whether no relation applies to t: roots, absolute values and
// I come as first powers, with at most one surd and one wave, and the
// exponential hides no algebraic factor.
func (t term) isReduced() bool {
	var after *atom
	for _, p := range slices.Backward(t.mono) {
		if p.atom.kind < kindI {
			break
		}
		if p.n != 1 || after != nil && (p.atom.isWave() || after.kind == kindSurd && p.atom.kind == kindSurd) {
			return false
		}
		after = p.atom
	}
	arg := exponentOf(t.exp)
	return len(arg.den) > 0 || !slices.ContainsFunc(arg.num, func(u term) bool { return halvesOfLog(u).sign() != 0 })
}

// halvesOfLog returns the floor of 2 c if t is c log(x), and otherwise zero.
func halvesOfLog(t term) number {
	if t.exp != nil || len(t.mono) != 1 || t.mono[0].n != 1 || t.mono[0].atom.kind != kindLog {
		return integer(0)
	}
	return t.coef.add(t.coef).floor()
}

// reduce applies the relations to a term.
func (t term) reduce() Expr {
	result := t.coef.expr()
	var simple monomial
	radicand, waves := one, Int(1)
	for _, p := range t.mono {
		pairs, odd := p.n>>1, p.n&1 == 1
		switch x := p.atom.args[0]; p.atom.kind {
		case kindCos, kindSin:
			if p.n < 0 {
				result = result.Mul(p.atom.expr().PowInt(p.n))
			}
			for range p.n {
				waves = mulWave(waves, p.atom)
			}
			continue
		case kindSurd:
			if result = result.Mul(x.PowInt(pairs)); odd {
				n, _ := x.number()
				g := radicand.gcd(n)
				result, radicand = result.Mul(g.expr()), radicand.quo(g).mul(n.quo(g))
			}
			continue
		case kindAbs:
			result = result.Mul(x.PowInt(2 * pairs))
		default:
			result = result.Mul(x.PowInt(pairs))
		}
		if odd {
			simple = append(simple, power{p.atom, 1})
		}
	}
	if t.exp != nil {
		result = result.Mul(reduceExponential(t.exp))
	}
	if radicand != one {
		result = result.Mul(call(kindSurd, radicand.expr()))
	}
	return result.Mul(term{coef: one, mono: simple}.expr()).Mul(waves)
}

// reduceExponential writes each exp(c log x) as a power of sqrt(x) times
// exp(r log x) with 0 <= r < 1/2.
func reduceExponential(exp *atom) Expr {
	arg, result := exp.args[0], Int(1)
	for _, t := range arg.num {
		if halves := halvesOfLog(t); halves.sign() != 0 && len(arg.den) == 0 {
			t.coef = halves.mul(ratio(1, 2))
			result, arg = result.Mul(powHalves(t.mono[0].atom.args[0], halves)), arg.Sub(t.expr())
		}
	}
	return result.Mul(term{coef: one, exp: exponential(arg)}.expr())
}

// isAlgebraic reports whether p is made of rationals, surds and I alone.
func (p polynomial) isAlgebraic() bool {
	return p.find(func(a *atom) bool { return a.kind != kindI && a.kind != kindSurd }) == nil
}
