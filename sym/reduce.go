package sym

import (
	"errors"
	"slices"

	"github.com/polyjump/polyjump/internal/expansion"
)

// maxExponent keeps repeated products from overflowing an exponent.
const maxExponent = 1_000_000

var errExponent = errors.New("a product exceeds the limit of degree one million")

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
	plain, others := p.partition(term.isReduced)
	parts := []Expr{{num: plain}}
	for _, g := range others.groupBy(func(a *atom) bool { return a.kind >= kindExp }) {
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

func (t *term) check() error {
	if t.coef.big != nil && t.coef.bitLen() > expansion.MaxBits {
		return expansion.ErrBits
	}
	for _, p := range t.mono {
		if p.n > maxExponent || p.n < -maxExponent {
			return errExponent
		} else if p.atom.weight > maxWeight {
			return errWeight
		}
	}
	switch {
	case t.exp == nil:
		return nil
	case t.exp.weight > maxWeight:
		return errWeight
	}
	return t.exp.args[0].err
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
	return t.exp == nil || !slices.ContainsFunc(t.exp.args[0].num, func(u term) bool {
		return len(t.exp.args[0].den) == 0 && halvesOfLog(u).sign() != 0
	})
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

// maxRationalized bounds the terms of a divisor that is cleared of real roots.
const maxRationalized = 64

// rationalize writes 1/p as conjugate/norm, where the norm lacks one of the
// roots in p: for p = u + v r the conjugate is u - v r.
//
// That gives 1/p a pole where the conjugate vanishes, which for I and for numbers
// is no new one. Otherwise it is done only where u^2 and (v r)^2 share terms, as
// they do for the roots of a quadratic, whose conjugates turn up as divisors
// anyway. So 1/(1 + sqrt(x)) stays as it is, and has a value at x = 1.
func (p polynomial) rationalize() (conjugate, norm Expr, ok bool) {
	r := p.find(func(a *atom) bool { return a.kind == kindI })
	if r == nil && len(p) <= maxRationalized && p.find(func(a *atom) bool { return a.kind == kindExp || a.kind >= kindAbs }) == nil {
		r = p.find(func(a *atom) bool { return a.kind == kindSurd || a.kind == kindSqrt })
	}
	if r == nil {
		return conjugate, norm, false
	}
	flips := func(t term) bool { return t.mono.exponent(r)%2 != 0 }
	if r.kind == kindSurd {
		flips = p.sharesPrime(r)
	}
	with, without := p.partition(flips)
	u, v := without.expr(), with.expr()
	uu, vv := u.Mul(u), v.Mul(v)
	conjugate, norm = u.Sub(v), uu.Sub(vv)
	if r.kind == kindI {
		return conjugate, norm, true
	}
	_, constant := u.number()
	worthwhile := r.kind == kindSurd || !constant && len(norm.num) < len(uu.num)+len(vv.num)
	return conjugate, norm, worthwhile && len(norm.num) > 0
}

// sharesPrime picks a divisor of the surd r that each surd in p holds wholly or
// not at all, and returns the test for the terms that hold it.
func (p polynomial) sharesPrime(r *atom) func(term) bool {
	radicand := func(t term) number {
		for _, f := range t.mono {
			if f.atom.kind == kindSurd {
				return f.atom.args[0].num[0].coef
			}
		}
		return one
	}
	prime := r.args[0].num[0].coef
	for _, t := range p {
		if g := prime.gcd(radicand(t)); g != one {
			prime = g
		}
	}
	return func(t term) bool { return radicand(t).quo(prime).isInt() }
}
