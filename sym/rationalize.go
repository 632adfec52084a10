package sym

// maxRationalized bounds the terms of a divisor that is cleared of real roots.
const maxRationalized = 64

// rationalize writes 1/p as conjugate/norm, where the norm lacks one of the
// roots in p: for p = u + v r the conjugate is u - v r.
//
// That gives 1/p a pole where the conjugate vanishes. With I it is no new one, and
// with a surd it lies at irrational values. With other roots it is done only where
// u^2 and (v r)^2 share terms, as for the roots of a quadratic, whose conjugates
// turn up as divisors anyway. So 1/(1 + sqrt(x)) keeps its value at x = 1.
func (p polynomial) rationalize() (conjugate, norm Expr, ok bool) {
	r := p.find((*atom).isI)
	if r == nil && len(p) <= maxRationalized && p.find(func(a *atom) bool { return a.kind == kindExp || a.kind >= kindAbs }) == nil {
		if p.find((*atom).isNestedRoot) == nil {
			r = p.find((*atom).isRoot)
		}
	}
	if r == nil {
		return conjugate, norm, false
	}
	flips := func(t term) bool { return t.mono.exponent(r)%2 != 0 }
	if r.kind == kindSurd {
		flips = p.sharesPrime(r)
	}
	with, without := partition(p, flips)
	u, v := without.expr(), with.expr()
	uu, vv := u.Mul(u), v.Mul(v)
	conjugate = u.Sub(v)
	norm = uu.Sub(vv)
	if r.kind == kindI {
		return conjugate, norm, true
	}
	_, constant := u.number()
	worthwhile := r.kind == kindSurd || !constant && len(norm.num) < len(uu.num)+len(vv.num)
	return conjugate, norm, worthwhile && len(norm.num) > 0
}

func (a *atom) isRoot() bool { return a.kind == kindSurd || a.kind == kindSqrt }

// isNestedRoot reports whether a is a root with a root other than a surd in it.
// Clearing such roots multiplies the size of a formula at each level.
func (a *atom) isNestedRoot() bool {
	inner := func(x *atom) bool { return x.kind == kindSqrt }
	return a.kind == kindSqrt && (a.args[0].num.find(inner) != nil || a.args[0].den.find(inner) != nil)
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
