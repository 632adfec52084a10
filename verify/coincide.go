package verify

import (
	"maps"
	"slices"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/poly"
	"github.com/polyjump/polyjump/sym"
)

// Limits
//
// A moment is continuous in the parameters, but its formula divides by the differences of
// the eigenvalues. Where such a divisor is zero, the formula's limit is the moment. No limit
// need be taken to find it: the equation "divisor = 0" is solved for one parameter, the
// solution is put into the model, and that is solved again. Eigenvalues that are now the
// same formula give powers of the date, as in T exp(-a T).

// divisors returns the distinct factors that a form divides by, or its makings do.
func (s *scope) divisors(form sym.Expr) (list []sym.Expr) {
	add := func(x sym.Expr) {
		if f, args, _ := x.Call(); f == sym.FuncSqrt || f == sym.FuncAbs {
			x = args[0]
		} else if f == sym.FuncExp {
			return
		}
		if len(x.Symbols()) > 0 && !slices.ContainsFunc(list, x.Equal) && !slices.ContainsFunc(list, x.Neg().Equal) {
			list = append(list, x)
		}
	}
	for _, c := range sign.Denominators(form) {
		add(c.Expr)
	}
	for _, c := range s.listed() {
		if c.Relation != sign.NonZero {
			continue
		}
		_, factors := c.Expr.Factors()
		for _, f := range factors {
			add(f.Base)
		}
	}
	return list
}

// coincidence extends the choice so that it makes zero those divisors that are zero at the
// parameters' own values. It returns nil if there are none.
func (s *chooser) coincidence(divisors []sym.Expr) choice {
	var extended choice
	divisors = slices.Clone(divisors)
	for i := 0; i < len(divisors); {
		name, value, ok := s.solve(divisors[i])
		if !ok {
			i++
			continue
		}
		if extended == nil {
			extended = maps.Clone(s.choice)
		}
		extended[name] = treatment{other: s.names.Node(value)}
		for k := i; k < len(divisors); k++ {
			divisors[k] = divisors[k].Substitute(sign.Point{name: value})
		}
	}
	return extended
}

// solve finds a value for one parameter that makes x zero, if its own values do. It prefers
// one that x holds times a number, and of those the last by name, as in b = a. If x is linear
// in none, one gets its own value, which may leave an equation for the others.
func (s *scope) solve(x sym.Expr) (name string, value sym.Expr, ok bool) {
	if x.Err() != nil || !x.Substitute(s.own).IsZero() {
		return "", value, false
	}
	rank := 0
	for _, symbol := range x.Symbols() {
		own, has := s.own[symbol]
		if !has {
			continue
		}
		root, quality := own, 1
		if p, err := sym.Collect(x, []string{symbol}); err == nil && p.Degree() == 1 && !s.box[symbol].Whole {
			slope := p.Coef(poly.Monomial{1})
			if at := slope.Substitute(s.own); at.Err() == nil && !at.IsZero() {
				root, quality = p.Coef(poly.Monomial{0}).Neg().Quo(slope), 2
			}
			if len(slope.Symbols()) == 0 {
				quality = 3
			}
		}
		if quality >= rank {
			name, value, rank = symbol, root, quality
		}
	}
	return name, value, rank > 0
}
