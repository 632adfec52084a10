package sym

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/polyjump/polyjump/poly"
)

// A Power is Base^Exp.
type Power struct {
	Base Expr
	Exp  int
}

// A Term is Coef times the product of the Powers.
type Term struct {
	Coef   Expr
	Powers []Power
}

// A NotPolynomialError names the call or the denominator that keeps a formula
// from being a polynomial.
type NotPolynomialError struct{ Part Expr }

// Error names the part that is not a polynomial.
func (e *NotPolynomialError) Error() string {
	if e == nil {
		return "the formula is not a polynomial"
	}
	return fmt.Sprintf("%v is not a polynomial", e.Part)
}

// clearPoles writes p as a polynomial without negative exponents over a monomial.
func (p polynomial) clearPoles() (polynomial, monomial) {
	poles := p.lowest().combine(nil, func(n, _ int) int { return max(-n, 0) })
	return p.mulTerm(term{coef: one, mono: poles}), poles
}

func (t term) powers() (list []Power) {
	for _, p := range t.mono {
		list = append(list, Power{p.atom.expr(), p.n})
	}
	if t.exp != nil {
		list = append(list, Power{t.exp.expr(), 1})
	}
	return list
}

// powers returns the factors of d^sign.
func (d divisors) powers(sign int) (list []Power) {
	for _, x := range d {
		list = append(list, Power{x.base.expr(), sign * x.n})
	}
	return list
}

// Fraction returns a as a numerator over a product of positive powers. Neither
// the numerator nor the bases have a denominator outside their calls, but the
// numerator may have fractions as coefficients.
func (a Expr) Fraction() (numerator Expr, denominator []Power) {
	num, poles := a.num.clearPoles()
	return Expr{num: num, err: a.err}, append(term{mono: poles}.powers(), a.den.powers(+1)...)
}

// Terms returns the summands of the numerator that [Expr.Fraction] gives.
func (a Expr) Terms() []Expr {
	if a.err != nil {
		return []Expr{a}
	}
	num, _ := a.num.clearPoles()
	terms := make([]Expr, len(num))
	for i := range num {
		terms[i].num = num[i : i+1 : i+1]
	}
	return terms
}

// Factors returns a as a rational times a product of powers, negative for the
// denominator. Each base is an atom or a sum. It finds the factors that are
// cheap to find, so a sum may have more.
func (a Expr) Factors() (content *big.Rat, factors []Power) {
	switch {
	case a.err != nil:
		return big.NewRat(1, 1), []Power{{a, 1}}
	case a.IsZero():
		return new(big.Rat), nil
	}
	coef, exp, factors := a.factor()
	return coef.copyRat(), append(factors, term{exp: exp}.powers()...)
}

// factor writes a, which is not zero, as a rational times an exponential times powers.
func (a Expr) factor() (coef number, exp *atom, factors []Power) {
	t, above := a.num.factor()
	return t.coef, t.exp, slices.Concat(term{mono: t.mono}.powers(), above.powers(+1), a.den.powers(-1))
}

// IsPolynomial reports whether a is a polynomial in its symbols with rational
// coefficients: it has no denominator, no call and no other constant.
func (a Expr) IsPolynomial() bool {
	other := func(f power) bool { return f.n < 0 || f.atom.kind != kindSymbol }
	for _, t := range a.num {
		if t.exp != nil || slices.ContainsFunc(t.mono, other) {
			return false
		}
	}
	return a.err == nil && len(a.den) == 0
}

// involving returns the test for atoms that involve any of some symbols. It is
// faster if they are sorted.
func involving(vars []string) func(*atom) bool {
	if !slices.IsSorted(vars) {
		return func(x *atom) bool { return slices.ContainsFunc(vars, x.has) }
	}
	listed := func(name string) bool {
		_, found := slices.BinarySearch(vars, name)
		return found
	}
	return func(x *atom) bool {
		return x.kind == kindSymbol && listed(x.name) || slices.ContainsFunc(x.symbols, listed)
	}
}

// checkDenominator returns an error if an atom of the denominator passes a test.
func (a Expr) checkDenominator(test func(*atom) bool) error {
	for _, p := range a.num.lowest() {
		if p.n < 0 && test(p.atom) {
			return &NotPolynomialError{Expr{num: p.atom.pow(p.n)}}
		}
	}
	if d := a.den.find(test); d != nil {
		return &NotPolynomialError{d.inverse()}
	}
	return a.err
}

// Collect returns a as a polynomial in some symbols, with coefficients that are
// free of them. If it is none, the error is a [*NotPolynomialError].
func Collect(a Expr, vars []string) (poly.Poly[Expr], error) {
	involved := involving(vars)
	if x := a.num.find(func(x *atom) bool { return x.kind != kindSymbol && involved(x) }); x != nil {
		return poly.Poly[Expr]{}, &NotPolynomialError{x.expr()}
	}
	if err := a.checkDenominator(involved); err != nil {
		return poly.Poly[Expr]{}, err
	}
	return poly.FromTerms(Ring{}, len(vars), func(yield func(poly.Monomial, Expr) bool) {
		m := make(poly.Monomial, len(vars))
		for _, g := range a.num.groupBy(involved) {
			clear(m)
			for _, p := range g.key.mono {
				m[slices.Index(vars, p.atom.name)] = p.n
			}
			if !yield(m, lowest(g.rest, a.den)) {
				return
			}
		}
	}), nil
}

// Split returns a as a sum of unlike terms. Their coefficients are free of vars,
// and their powers are positive ones of symbols and calls that involve vars. A term
// has at most one exponential: of exp(c + f), where c is free of vars, exp(c)
// goes to the coefficient. If a denominator involves vars, the error is a
// [*NotPolynomialError].
func Split(a Expr, vars []string) ([]Term, error) {
	involved := involving(vars)
	if err := a.checkDenominator(involved); err != nil {
		return nil, err
	}
	groups := a.num.groupBy(involved)
	for i, g := range groups {
		if arg := exponentOf(g.key.exp); g.key.exp != nil && arg.den.find(involved) == nil {
			bound, free := partition(arg.num, func(t term) bool { return polynomial{t}.find(involved) != nil })
			groups[i].key.exp = exponential(lowest(bound, arg.den))
			groups[i].rest = g.rest.mulTerm(term{coef: one, exp: exponential(lowest(free, arg.den))})
		}
	}
	slices.SortStableFunc(groups, func(g, h group) int { return h.key.compare(&g.key) })
	var terms []Term
	for len(groups) > 0 {
		g := groups[0]
		for groups = groups[1:]; len(groups) > 0 && groups[0].key.compare(&g.key) == 0; groups = groups[1:] {
			g.rest = g.rest.add(groups[0].rest)
		}
		coef := lowest(g.rest, a.den)
		if coef.err != nil {
			return nil, coef.err
		}
		terms = append(terms, Term{coef, g.key.powers()})
	}
	return terms, nil
}
