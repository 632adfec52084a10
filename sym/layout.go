package sym

import "slices"

// A layout arranges formulas as a person would write them. Where there is a
// choice, between collected terms and a product of factors, it takes the one with
// fewer names and numbers.
type layout struct {
	atoms       atomMap[[]piece]
	searched    int
	skipFactors bool // the formula is too long to look for factors in every bracket
}

// arrange returns the layout of a whole formula.
func arrange(a Expr) row {
	l := layout{skipFactors: len(a.num) > maxFactored}
	if a.num.find((*atom).isI) == nil {
		return l.expr(a)
	}
	re, im := a.ReIm()
	return append(l.expr(re), l.expr(im.Mul(I()))...)
}

// maxWhole bounds the terms of a formula that is also tried over one denominator.
const maxWhole = 200

// Terms are collected by exponentials and waves, and within those by other calls.
const (
	byOscillation = iota
	byCall
	byNothing
)

func collects(level int) func(*atom) bool {
	if level == byOscillation {
		return func(a *atom) bool { return a.isExp() || a.isWave() }
	}
	return func(a *atom) bool { return len(a.args) > 0 && a.kind != kindSurd && a.kind != kindBracket }
}

func (l *layout) expr(a Expr) row { return l.best(a.num, a.den, byOscillation) }

// best returns the shorter way to write p/d.
func (l *layout) best(p polynomial, d divisors, level int) row {
	if len(p) == 0 {
		return nil
	}
	if p.isLong() {
		product := l.nested(unit, p, d)
		whole := row{product}.flat()
		if len(d) == 0 && len(p) <= maxWhole && !product.isBracket() {
			if sum := l.collect(p); sum.cost() < whole.cost() {
				return sum
			}
		}
		return whole
	}
	var spread row
	if len(p) > 1 {
		spread = l.spread(p, d, level)
	}
	if spread != nil && len(p) > maxWhole && p.find(collects(byOscillation)) != nil {
		return spread
	}
	if whole := (row{l.product(unit, p, d)}).flat(); spread == nil || whole.cost() < spread.cost() {
		return whole
	}
	return spread
}

// spread writes p/d as a sum, or returns nil if d is in the way.
func (l *layout) spread(p polynomial, d divisors, level int) (sum row) {
	if level == byNothing {
		if len(d) > 0 {
			return nil
		}
		if p.isLong() {
			return l.collect(p)
		}
		return l.terms(p)
	}
	if d.find(collects(level)) != nil {
		return nil
	}
	groups := p.groupBy(collects(level))
	if len(groups) == 1 && groups[0].key.isNumber() {
		return l.spread(p, d, level+1)
	}
	for _, g := range groups {
		if q, e := cancel(g.rest, d); g.key.isNumber() {
			sum = append(l.best(q, e, level+1), sum...)
		} else {
			sum = append(sum, l.product(g.key, q, e))
		}
	}
	return sum.flat()
}

// terms writes p term by term.
func (l *layout) terms(p polynomial) row {
	sum := make(row, len(p))
	for i, t := range p {
		sum[i] = l.summand(t, nil, nil)
	}
	return sum.flat()
}

// product writes key p/d with p in factors, as far as that is shorter and keeps
// it collected by exponentials.
func (l *layout) product(key term, p polynomial, d divisors) summand {
	if p.isLong() {
		return l.nested(key, p, d)
	}
	t, q := p.primitive()
	oscillates := collects(byOscillation)
	if len(q) == 1 {
		return l.summand(key.mul(t), nil, d)
	}
	if q.find((*atom).isExp) != nil && d.find((*atom).isExp) == nil {
		q = q.mulTerm(term{coef: one, exp: t.exp})
		t.exp = nil
	}
	t = key.mul(t)
	plain := l.summand(t, divisors{{q, 1}}, d)
	if len(q) > maxWhole {
		return plain
	}
	if !t.coef.isInt() && q.find(oscillates) == nil {
		// As in (mu - sigma^2/2)*T.
		inside := t.coef.denominator().inv()
		plain = shorter(plain, l.summand(t.mul(term{coef: inside.inv()}), divisors{{q.scale(inside), 1}}, d))
	}
	_, factors := q.factor()
	if d.find(oscillates) == nil {
		factors = slices.DeleteFunc(factors, func(f divisor) bool { return f.base.find(oscillates) != nil })
	}
	rest, left := cancel(q, factors)
	factors = factors.without(left)
	if len(factors) == 0 || len(factors) == 1 && factors[0].n == 1 && len(rest) == 1 {
		return plain
	}
	if len(rest) > 1 {
		factors = append(factors, divisor{rest, 1})
	} else {
		t = t.mul(rest[0])
	}
	return shorter(plain, l.summand(t, factors, d))
}

func shorter(first, second summand) summand {
	if second.cost() < first.cost() {
		return second
	}
	return first
}

// summand writes t times above over below, times any more pieces.
func (l *layout) summand(t term, above, below divisors, more ...piece) summand {
	s := summand{t.coef, append(make([]piece, 0, len(more)+len(t.mono)+len(above)+len(below)), more...)}
	for _, p := range t.mono {
		if p.atom.kind == kindSymbol {
			s.pieces = append(s.pieces, piece{p.atom.asOperand(), integer(int64(p.n))})
			continue
		}
		for _, x := range l.atoms.get(p.atom, l.atom) {
			s.multiply(x, p.n)
		}
	}
	for sign, list := range []divisors{above, below} {
		for _, d := range list {
			s.multiply(l.bracket(d.base), (1-2*sign)*d.n)
		}
	}
	if t.exp != nil {
		s.pieces = append(s.pieces, l.atoms.get(t.exp, l.atom)...)
	}
	s.tidy()
	return s
}

func (l *layout) bracket(p polynomial) piece {
	if len(p) == 1 {
		return l.summand(p[0], nil, nil).pieces[0]
	}
	x := newPiece(shapeBracket, l.spread(p, nil, byOscillation))
	x.base = Expr{num: p}
	return x
}

// asOperand returns a symbol as it stands in every layout.
func (a *atom) asOperand() *operand {
	x := a.operand.Load()
	if x == nil {
		x = &operand{shape: shapeName, name: a.name, base: a.expr(), cost: 1}
		a.operand.Store(x)
	}
	return x
}

// atom lays out any atom but a symbol.
func (l *layout) atom(a *atom) (pieces []piece) {
	switch a.kind {
	case kindBracket:
		return []piece{newRoot(a.expr(), a.arranged(), one)}
	case kindPi:
		return []piece{{&operand{shape: shapePi, base: a.expr(), cost: 1}, one}}
	}
	for _, c := range mergeBases(a.calls()) {
		args := make([]row, len(c.args))
		for i, arg := range c.args {
			args[i] = l.expr(arg)
		}
		x := newPiece(shapeCall, args...)
		x.f = c.f
		x.base = a.expr()
		switch r, rational := c.args[len(c.args)-1].number(); {
		case c.f == FuncSqrt && a.kind != kindI:
			x = newRoot(c.args[0], args[0], ratio(1, 2))
		case c.f == FuncPow && rational:
			x = newRoot(c.args[0], args[0], r)
		case c.f == FuncMax && len(c.args[0].Symbols()) == 0:
			slices.Reverse(x.args)
		}
		pieces = append(pieces, x)
	}
	return pieces
}

// mergeBases undoes the splitting of rational bases into primes: it turns
// 3^T 7^T 2^(-2 T) 5^(-T) into (21/20)^T.
func mergeBases(calls []application) (merged []application) {
	prime := func(c application) bool {
		_, base := c.args[0].number()
		_, exponent := c.args[len(c.args)-1].number()
		return c.f == FuncPow && base && !exponent
	}
	for len(calls) > 0 {
		first, rest := calls[0], []application(nil)
		members, ratios, step := []application{first}, []number{one}, one
		for _, c := range calls[1:] {
			r, ok := one, prime(first) && prime(c)
			if ok {
				r, ok = c.args[1].Quo(first.args[1]).number()
			}
			if !ok || r.bitLen() > 4 {
				rest = append(rest, c)
				continue
			}
			members = append(members, c)
			ratios = append(ratios, r)
			step = step.gcd(r)
		}
		calls = rest
		if len(members) > 1 {
			base := one
			for i, c := range members {
				base = base.mul(c.args[0].num[0].coef.pow(int(ratios[i].quo(step).n)))
			}
			if first.args[1].num.sign() < 0 {
				base = base.inv()
				step = step.neg()
			}
			first.args = []Expr{base.expr(), first.args[1].scale(step)}
		}
		merged = append(merged, first)
	}
	return merged
}
