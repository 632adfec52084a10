package sign

import (
	"slices"

	"github.com/polyjump/polyjump/sym"
)

// byRatio recognises a constant multiple of a known condition.
func (p *prover) byRatio(e sym.Expr, r region) Set {
	s := Unknown
	for _, k := range r.known {
		if k.Expr.Size() != e.Size() || !slices.Equal(k.Expr.Symbols(), e.Symbols()) {
			continue
		}
		if ratio, ok := e.Quo(k.Expr).Rat(); ok {
			s &= k.Relation.mul(single(ratio.Sign()))
		}
	}
	return s
}

// without returns r less its ith known condition.
func (r region) without(i int) region {
	r.known = slices.Concat(r.known[:i], r.known[i+1:])
	return r
}

// byMultiples writes e as m k + (e - m k) for a known k and a single term m,
// chosen so that a term of e cancels.
func (p *prover) byMultiples(e sym.Expr, r region) Set {
	const maxPairs = 200
	s := Unknown
	for i, k := range r.known {
		if k.Relation == NonZero || e.Size()*k.Expr.Size() > maxPairs {
			continue
		}
		var tried []sym.Expr
		for _, a := range e.Terms() {
			for _, b := range k.Expr.Terms() {
				p.steps--
				if r.settled(s) || p.exhausted() {
					return s
				}
				m := a.Quo(b)
				if m.Err() != nil || len(Denominators(m)) > 0 || slices.ContainsFunc(tried, m.Equal) {
					continue
				}
				tried = append(tried, m)
				rest := e.Sub(m.Mul(k.Expr))
				if rest.Size() > e.Size() {
					continue
				}
				if part := p.signs(m, r.without(i)).mul(k.Relation); part&NonZero != NonZero {
					s &= part.add(p.signs(rest, r.without(i)))
				}
			}
		}
	}
	return s
}

// byBounds solves a known condition for a symbol in which it is linear. An
// equation eliminates the symbol, and an inequality becomes an end of its range.
func (p *prover) byBounds(e sym.Expr, r region) Set {
	s := Unknown
	for i, k := range r.known {
		for _, x := range e.Symbols() {
			p.steps--
			if r.settled(s) || p.exhausted() {
				return s
			}
			line, ok := coefficients(k.Expr, x)
			if !ok || len(line) != 2 {
				continue
			}
			next := r.without(i)
			next.strict = true
			slope := p.signs(line[1], next)
			next.strict = r.strict
			if k.Relation == Zero && slope&Zero == 0 {
				value := line[0].Quo(line[1]).Neg()
				if r.box[x].Whole && len(value.Symbols()) > 0 && len(wholePowers(e)) > 0 {
					continue // the exponents would not be whole term by term
				}
				next.known = append(next.known, r.box[x].conditions(value)...)
				s &= p.signs(e.Substitute(Point{x: value}), next)
			} else if end, side, ok := bound(line, slope, k.Relation); ok {
				next.box = r.box.with(x, r.box[x].withEnd(side, end))
				s &= p.signs(e, next)
			}
		}
	}
	return s
}
