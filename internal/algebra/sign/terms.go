package sign

import (
	"slices"

	"github.com/polyjump/polyjump/sym"
)

// longSum is the number of terms from which a sum is first taken term by term. The other
// methods eliminate one symbol at a time, and go over the whole sum for each.
const longSum = 12

// byTerms adds the signs of the terms of e, which has no denominator.
//
// A term c x with a constant c is measured from the end a of the range at which it is
// least, as c a + c (x - a), and the constants are added up first. Doing the same from the
// other ends decides every affine function on a box with constant ends.
func (p *prover) byTerms(e sym.Expr, r region) Set {
	terms, s := e.Terms(), Unknown
	for _, side := range [...]Set{Positive, Negative} {
		var constants []sym.Expr
		sum := Zero
		for i := 0; i < len(terms) && sum&NonZero != NonZero; i++ {
			constant, rest, ok := r.fromEnd(terms[i], side)
			if !ok {
				rest = p.signs(terms[i], r)
			}
			constants = append(constants, constant)
			sum = sum.add(rest)
		}
		if sum&NonZero != NonZero {
			s &= sum.add(constantSign(sym.Sum(constants...)))
		}
		if r.settled(s) {
			break
		}
	}
	return s
}

// isAffineOnBox reports whether e is affine and the region is a box with constant ends.
// No other method can then add to byTerms.
func (r region) isAffineOnBox(e sym.Expr) bool {
	restricts := func(c Condition) bool { return !constantSign(c.Expr).within(c.Relation) }
	if slices.ContainsFunc(r.known, restricts) {
		return false
	}
	for _, term := range e.Terms() {
		for _, x := range term.Symbols() {
			if len(term.Quo(sym.Symbol(x)).Symbols()) > 0 || len(r.box[x].symbols()) > 0 {
				return false
			}
		}
	}
	return true
}

// fromEnd splits a term into a constant and a rest that lies on one side of zero, and
// returns the signs of the rest. It reports false unless the term is constant, or linear
// in a symbol whose range has a constant end for that.
func (r region) fromEnd(term sym.Expr, side Set) (constant sym.Expr, rest Set, ok bool) {
	symbols := term.Symbols()
	if len(symbols) == 0 {
		return term, Zero, true
	}
	slope := term.Quo(sym.Symbol(symbols[0]))
	direction := constantSign(slope)
	if direction != Positive && direction != Negative {
		return sym.Expr{}, 0, false
	}
	end := r.box[symbols[0]].end(side.mul(direction))
	if !end.Finite || len(end.At.Symbols()) > 0 {
		return sym.Expr{}, 0, false
	}
	return slope.Mul(end.At), side.mul(end.inside()), true
}
