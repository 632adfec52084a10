package sign

import (
	"slices"

	"github.com/polyjump/polyjump/sym"
)

// factors returns e as a constant of the given sign times a product of powers.
func factors(e sym.Expr) (Set, []sym.Power) {
	content, powers := e.Factors()
	return single(content.Sign()), powers
}

// coefficients returns those of x^0, x^1, ..., if e is a polynomial in x.
func coefficients(e sym.Expr, x string) ([]sym.Expr, bool) {
	const maxDegree = 2000
	p, err := sym.Collect(e, []string{x})
	if err != nil || p.Degree() > maxDegree {
		return nil, false
	}
	c := make([]sym.Expr, max(p.Degree(), 0)+1)
	for m, a := range p.Terms() {
		c[m.Degree()] = a
	}
	return c, true
}

func isComplex(e sym.Expr) bool {
	_, im := e.ReIm()
	return !im.IsZero()
}

// Denominators returns the conditions that no factor of e's denominator is zero.
func Denominators(e sym.Expr) (conditions []Condition) {
	_, below := e.Fraction()
	for _, d := range below {
		conditions = append(conditions, Condition{d.Base, NonZero})
	}
	return conditions
}

// A function is a call whose arguments hold symbols.
type function struct {
	value sym.Expr
	kind  sym.Func
	args  []sym.Expr
}

func asFunction(atom sym.Expr) (function, bool) {
	kind, args, ok := atom.Call()
	return function{atom, kind, args}, ok && len(atom.Symbols()) > 0
}

// functions returns the distinct functions in e that are not within others.
func functions(e sym.Expr) (all []function) {
	terms := e.Terms()
	for _, d := range Denominators(e) {
		terms = append(terms, d.Expr.Terms()...)
	}
	for _, t := range terms {
		_, powers := t.Factors()
		for _, p := range powers {
			if f, ok := asFunction(p.Base); ok && !slices.ContainsFunc(all, func(g function) bool { return g.value.Equal(f.value) }) {
				all = append(all, f)
			}
		}
	}
	return all
}

// replaceFunctions replaces the functions of e, which has no denominator. It
// asks once for each.
func replaceFunctions(e sym.Expr, replace func(function) sym.Expr) sym.Expr {
	old := functions(e)
	replaced := make([]sym.Expr, len(old))
	for i, f := range old {
		replaced[i] = replace(f)
	}
	terms := e.Terms()
	for k, t := range terms {
		content, powers := t.Factors()
		terms[k] = sym.Rat(content)
		for _, p := range powers {
			if i := slices.IndexFunc(old, func(f function) bool { return f.value.Equal(p.Base) }); i >= 0 {
				p.Base = replaced[i]
			}
			terms[k] = terms[k].Mul(p.Base.PowInt(p.Exp))
		}
	}
	return sym.Sum(terms...)
}
