package sym

import (
	"cmp"
	"slices"
)

// A divisor is a positive power of a primitive polynomial: one with coprime
// integer coefficients, no factor common to its terms, and a leading term that
// is positive and has no exponential. A lone sine or cosine counts too.
type divisor struct {
	base polynomial
	n    int
}

func (d divisor) compareBase(e divisor) int {
	if len(d.base) != len(e.base) {
		return cmp.Compare(len(d.base), len(e.base))
	}
	return d.base.compare(e.base)
}

func (d divisor) compare(e divisor) int { return cmp.Or(d.compareBase(e), cmp.Compare(d.n, e.n)) }

// divisors is a product of divisors, sorted by their distinct bases.
type divisors []divisor

func (d divisors) equal(e divisors) bool {
	return slices.EqualFunc(d, e, func(x, y divisor) bool { return x.n == y.n && x.compareBase(y) == 0 })
}

// combine returns the product whose exponents are f of those of d and e.
func (d divisors) combine(e divisors, f func(i, j int) int) (out divisors) {
	for len(d) > 0 || len(e) > 0 {
		order := len(e) - len(d)
		if len(d) > 0 && len(e) > 0 {
			order = d[0].compareBase(e[0])
		}
		var base polynomial
		var i, j int
		if order >= 0 {
			base, j, e = e[0].base, e[0].n, e[1:]
		}
		if order <= 0 {
			base, i, d = d[0].base, d[0].n, d[1:]
		}
		if n := f(i, j); n != 0 {
			out = append(out, divisor{base, n})
		}
	}
	return out
}

func (d divisors) mul(e divisors) divisors { return d.combine(e, func(i, j int) int { return i + j }) }
func (d divisors) lcm(e divisors) divisors {
	return d.combine(e, func(i, j int) int { return max(i, j) })
}

// without returns d divided by what it shares with e.
func (d divisors) without(e divisors) divisors {
	return d.combine(e, func(i, j int) int { return max(i-j, 0) })
}

func (d divisors) pow(k int) divisors { return d.combine(nil, func(n, _ int) int { return n * k }) }

// splitBy returns d with the known bases split off its own.
func (d divisors) splitBy(known divisors) divisors {
	if d.isLinear() {
		return d
	}
	var out divisors
	for _, x := range d {
		for _, k := range known {
			for !x.base.isLinear() && x.compareBase(k) != 0 {
				q, ok := x.base.divide(k.base)
				if !ok || len(q) == 1 {
					break
				}
				out = out.mul(divisors{{k.base, x.n}})
				x.base = q
			}
		}
		out = out.mul(divisors{x})
	}
	return out
}

func (d divisors) isLinear() bool {
	return !slices.ContainsFunc(d, func(x divisor) bool { return !x.base.isLinear() })
}

// find returns the first divisor with an atom that passes a test, or nil.
func (d divisors) find(test func(*atom) bool) divisors {
	for i, x := range d {
		if x.base.find(test) != nil {
			return d[i : i+1 : i+1]
		}
	}
	return nil
}

// hasRelations reports whether a product with d may need to be reduced.
func (d divisors) hasRelations() bool { return d.find((*atom).hasRelations) != nil }

func (d divisors) inverse() Expr { return Expr{num: constant(one), den: d} }

// lead returns the leading term of the product.
func (d divisors) lead() term {
	t := unit
	for _, x := range d {
		t = t.mul(x.base[0].pow(x.n))
	}
	return t
}

// times returns p times the product, multiplied out.
func (d divisors) times(p polynomial) (polynomial, error) {
	for _, x := range d {
		power, err := x.base.pow(x.n)
		if err != nil {
			return nil, err
		}
		p, err = p.mul(power)
		if err != nil {
			return nil, err
		}
	}
	return p, nil
}

// cancel returns p/d in lower terms.
func cancel(p polynomial, d divisors) (polynomial, divisors) {
	var rest divisors
	for _, x := range d {
		for ; x.n > 0; x.n-- {
			q, ok := p.divide(x.base)
			if !ok {
				rest = append(rest, x)
				break
			}
			p = q
		}
	}
	return p, rest
}
