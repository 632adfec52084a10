package sym

import "slices"

// tidy undoes what the normal form does against custom, and orders the pieces.
func (s *summand) tidy() {
	for i := range s.pieces {
		switch x := &s.pieces[i]; {
		case !x.power.isInt():
			s.mergeRoot(x)
		case x.f == FuncAbs:
			// abs(a)/a^2 is 1/abs(a).
			if y := s.find(x.base.atom().args[0]); y != nil && y.power.compare(integer(-2)) <= 0 {
				x.power = x.power.sub(integer(2))
				y.power = y.power.add(integer(2))
			}
		}
	}
	s.open()
	s.mergeWholePowers()
	s.pieces = slices.DeleteFunc(s.pieces, func(x piece) bool { return x.power.sign() == 0 })
	slices.SortStableFunc(s.pieces, piece.compare)
	s.orient()
}

// find returns a whole power of base, or nil.
func (s *summand) find(base Expr) *piece {
	for i := range s.pieces {
		if x := &s.pieces[i]; x.power.isInt() && !x.negated && x.f != FuncExp && x.f != FuncPow && x.base.Equal(base) {
			return x
		}
	}
	return nil
}

// mergeRoot joins a root with the other powers of its base, so that
// sqrt(x*y)/(x^2*y^2) reads 1/(x*y)^(3/2).
func (s *summand) mergeRoot(root *piece) {
	for i := range s.pieces {
		if x := &s.pieces[i]; x != root && !x.power.isInt() && x.base.Equal(root.base) {
			root.power = root.power.add(x.power)
			x.power = integer(0)
		}
	}
	if !slices.ContainsFunc(s.pieces, func(x piece) bool { return x.power.sign() < 0 }) {
		return
	}
	coef, exp, factors := root.base.factor()
	if exp != nil || coef.abs() != one || len(factors) == 0 {
		return
	}
	var found []*piece
	times := int64(maxExponent) // that the base divides the denominator
	for _, f := range factors {
		x := s.find(f.Base)
		if x == nil {
			return
		}
		found = append(found, x)
		times = min(times, -x.power.n/int64(f.Exp))
	}
	if times <= 0 {
		return
	}
	for i, x := range found {
		x.power = x.power.add(integer(times * int64(factors[i].Exp)))
	}
	root.power = root.power.sub(integer(times))
	s.coef = s.coef.mul(coef.pow(int(times)))
}

// orient turns (a - b - c) into -(b + c - a), and then -(a - b) c into (b - a) c.
func (s *summand) orient() {
	for i, x := range s.pieces {
		if x.shape == shapeBracket && x.power.d == 1 && x.args[0].balance() < 0 {
			s.negate(i)
		}
	}
	for i, x := range s.pieces {
		if !s.isPositive() && x.shape == shapeBracket && x.power.d == 1 && x.power.n%2 != 0 && x.args[0].balance() == 0 {
			s.negate(i)
		}
	}
}

// balance returns by how many the positive summands outnumber the others.
func (r row) balance() (n int) {
	for _, s := range r {
		n += s.coef.sign()
	}
	return n
}

// negate changes the sign within a bracket, and makes up for it.
func (s *summand) negate(i int) {
	x := &s.pieces[i]
	negated := slices.Clone(x.args[0])
	for j := range negated {
		negated[j].coef = negated[j].coef.neg()
	}
	opposite := *x.operand
	opposite.args = []row{negated.positiveFirst()}
	opposite.negated = !x.negated
	x.operand = &opposite
	if x.power.n%2 != 0 {
		s.coef = s.coef.neg()
	}
}
