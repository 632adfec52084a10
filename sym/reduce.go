package sym

import "slices"

// The normal form
//
// A formula is p/d. The numerator p is a sum of terms in a fixed order, each a rational
// times powers of atoms, perhaps negative, times at most one exponential. The
// denominator d is a list of primitive polynomials with their exponents.
//
// The aim is that a formula is zero only if p has no terms. That is a normal form and
// not a canonical one, in the terms of Geddes, Czapor and Labahn ("Algorithms for
// Computer Algebra", chapter 3): equal formulas may have denominators factored to
// different depths, but their difference comes out as zero all the same, because p is
// multiplied out. Cancelling is then a matter of size and not of truth, and trial
// division by the known factors of d can stand in for greatest common divisors.
//
// Distinct terms must be linearly independent for this to work, so each relation
// between atoms is a rule that leaves one of its sides:
//
//   - A root, an absolute value and I stand to the first power only, since their squares
//     are simpler formulas. The roots of integers in a term merge into one.
//   - The exponentials of a term merge into one, and whole and half multiples of
//     logarithms come out of it as powers and roots.
//   - A product of sines and cosines becomes a sum; see wave.go.
//
// Each rule is an identity, so a zero is a proof. The converse fails, as it must for
// this class of functions (Richardson, "Some undecidable problems involving elementary
// functions of a real variable", 1968).
//
// Arithmetic on polynomials ignores the rules, and normalize applies them afterwards to
// the terms that need it. Those are few, so the common case is one scan.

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
			result = result.Mul(x.PowInt(pairs))
			if odd {
				n, _ := x.number()
				g := radicand.gcd(n)
				result = result.Mul(g.expr())
				radicand = radicand.quo(g).mul(n.quo(g))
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
			result = result.Mul(powHalves(t.mono[0].atom.args[0], halves))
			arg = arg.Sub(t.expr())
		}
	}
	return result.Mul(term{coef: one, exp: exponential(arg)}.expr())
}

// isAlgebraic reports whether p is made of rationals, surds and I alone.
func (p polynomial) isAlgebraic() bool {
	return p.find(func(a *atom) bool { return a.kind != kindI && a.kind != kindSurd }) == nil
}
