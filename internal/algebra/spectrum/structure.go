package spectrum

import (
	"math/big"
	"slices"

	"github.com/polyjump/polyjump/sym"
)

func size(formulas ...sym.Expr) (terms int) {
	for _, x := range formulas {
		terms += x.Size()
	}
	return terms
}

// A summand is a rational multiple of a product of atoms over a denominator.
type summand struct{ coefficient, monomial sym.Expr }

func summands(x sym.Expr) []summand {
	_, below := x.Fraction()
	var all []summand
	for _, t := range x.Terms() {
		content, _ := t.Factors()
		s := summand{sym.Rat(content), t.Quo(sym.Rat(content))}
		for _, d := range below {
			s.monomial = s.monomial.Mul(d.Base.PowInt(-d.Exp))
		}
		all = append(all, s)
	}
	return all
}

// commonDenominator returns an s for which p.stretch(s) has no denominators.
func commonDenominator(p Poly) sym.Expr {
	s := sym.Int(1)
	for k := p.Degree() - 1; k >= 0; k-- {
		n := p.Degree() - k
		_, below := p[k].Mul(s.PowInt(n)).Fraction()
		for _, d := range below {
			s = s.Mul(d.Base.PowInt((d.Exp + n - 1) / n))
		}
	}
	return s
}

// squarePart writes x as outside^2 inside, with as little inside as is cheap.
func squarePart(x sym.Expr) (outside, inside sym.Expr) {
	content, powers := x.Factors()
	if content.Sign() == 0 {
		return sym.Expr{}, sym.Int(1)
	}
	outside = sym.Sqrt(sym.Rat(new(big.Rat).Abs(content)))
	inside = sym.Int(int64(content.Sign()))
	if _, ok := outside.Rat(); !ok {
		outside = sym.Int(1)
		inside = sym.Rat(content)
	}
	for _, p := range powers {
		outside = outside.Mul(p.Base.PowInt(p.Exp >> 1))
		inside = inside.Mul(p.Base.PowInt(p.Exp & 1))
	}
	return outside, inside
}

// nameAtoms returns p with new symbols for pi and all calls, and their values.
// A factor of the result is a factor of p, whatever relations are lost.
func nameAtoms(p Poly) (Poly, map[string]sym.Expr) {
	values := map[string]sym.Expr{}
	return p.each(func(_ int, c sym.Expr) sym.Expr { return withNamedAtoms(c, values) }), values
}

// withNamedAtoms is nameAtoms for one formula. It adds the new symbols to values.
func withNamedAtoms(x sym.Expr, values map[string]sym.Expr) sym.Expr {
	terms := x.Terms()
	for k, t := range terms {
		content, powers := t.Factors()
		if !slices.ContainsFunc(powers, func(p sym.Power) bool { return !isSymbol(p.Base) }) {
			continue
		}
		terms[k] = sym.Rat(content)
		for _, p := range powers {
			if !isSymbol(p.Base) {
				name := "#" + p.Base.String()
				values[name] = p.Base
				p.Base = sym.Symbol(name)
			}
			terms[k] = terms[k].Mul(p.Base.PowInt(p.Exp))
		}
	}
	sum := sym.Sum(terms...)
	_, below := x.Fraction()
	for _, d := range below {
		sum = sum.Mul(d.Base.PowInt(-d.Exp))
	}
	return sum
}

func isSymbol(x sym.Expr) bool {
	_, ok := x.Name()
	return ok
}
