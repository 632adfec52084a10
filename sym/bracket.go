package sym

import (
	"slices"
	"sync"
)

// Bracket returns a as one factor that arithmetic does not multiply out, as in
// (a + b)^2/(1 + c/d). It is for formulas that are to be read: the result has the
// value of a but not its normal form, so [Expr.IsZero] and [Expr.Equal] miss
// identities that need the brackets opened.
func Bracket(a Expr) Expr {
	if _, single := a.term(); single || len(a.num) == 0 {
		return a
	}
	x := newAtom(kindBracket, "", a)
	x.arranged = sync.OnceValue(func() row { return arrange(a) })
	return x.pow(1).expr()
}

// multiply multiplies s by x^n.
func (s *summand) multiply(x piece, n int) {
	x.power = x.power.mul(integer(int64(n)))
	s.pieces = append(s.pieces, x)
}

// open leaves out the brackets around products.
func (s *summand) open() {
	before := len(s.pieces)
	for i := range before {
		x := s.pieces[i]
		if x.shape != shapeBracket || x.power.d != 1 || x.power.n == 0 || len(x.args[0]) != 1 {
			continue
		}
		if inner, n := x.args[0][0], int(x.power.n); n == 1 || inner.isRational() {
			s.coef = s.coef.mul(inner.coef.pow(n))
			s.pieces[i].power = integer(0)
			for _, y := range inner.pieces {
				s.multiply(y, n)
			}
		}
	}
	if len(s.pieces) > before {
		s.mergeLike()
	}
}

// mergeLike joins the whole powers of one name or sum, which the products in
// brackets may share.
func (s *summand) mergeLike() {
	for i := range s.pieces {
		x := &s.pieces[i]
		for j := range i {
			y := &s.pieces[j]
			if x.shape == shapeCall || x.shape != y.shape || x.cost != y.cost || !x.power.isInt() || !y.power.isInt() || x.power.sign() == 0 {
				continue
			}
			if x.base.Equal(y.base) {
				if x.negated != y.negated && x.power.n%2 != 0 {
					s.coef = s.coef.neg()
				}
				x.power, y.power = integer(0), y.power.add(x.power)
			}
		}
	}
}

// flat turns a + (b - c) into a + b - c, and puts a positive summand first.
func (r row) flat() row {
	if !slices.ContainsFunc(r, summand.isBracket) {
		return r.positiveFirst()
	}
	size := len(r)
	for _, s := range r {
		if s.isBracket() {
			size += len(s.pieces[0].args[0]) - 1
		}
	}
	sum := make(row, 0, size)
	for _, s := range r {
		if !s.isBracket() {
			sum = append(sum, s)
			continue
		}
		for _, inner := range s.pieces[0].args[0] {
			sum = append(sum, summand{inner.coef.mul(s.coef), inner.pieces})
		}
	}
	return sum.positiveFirst()
}

// isRational reports whether s has only whole powers of names and sums.
func (s summand) isRational() bool {
	return !slices.ContainsFunc(s.pieces, func(x piece) bool { return x.shape == shapeCall || !x.power.isInt() })
}

func (s summand) isBracket() bool {
	return len(s.pieces) == 1 && s.coef.abs() == one && s.pieces[0].shape == shapeBracket && s.pieces[0].power == one
}
