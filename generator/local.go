package generator

import (
	"fmt"
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/algebra/closure"
	"github.com/polyjump/polyjump/internal/algebra/monomial"
	"github.com/polyjump/polyjump/internal/support/limit"
	"github.com/polyjump/polyjump/poly"
	"github.com/polyjump/polyjump/sym"
)

// LocalMoment returns m_b(x) = lim E[dX^b]/dt for a multi-index b other than 0.
func (g *Generator) LocalMoment(b poly.Monomial) (poly.Poly[sym.Expr], error) {
	if !g.made() {
		return poly.Poly[sym.Expr]{}, errNoGenerator
	}
	if len(b) != len(g.spec.Factors) || len(b) == 0 || slices.Min(b) < 0 || slices.Max(b) == 0 {
		return poly.Poly[sym.Expr]{}, fmt.Errorf("%v is not the order of a local moment", []int(b))
	}
	if slices.Max(b) > math.MaxUint16 {
		return poly.Poly[sym.Expr]{}, limit.ErrDegree
	}
	summands, err := g.localSummands(monomial.Sparse(b))
	if err != nil {
		return poly.Poly[sym.Expr]{}, err
	}
	return poly.FromTerms(sym.Ring{}, len(b), func(yield func(poly.Monomial, sym.Expr) bool) {
		for _, s := range summands {
			if !yield(s.Power.Dense(len(b)), s.Coef) {
				return
			}
		}
	}), nil
}

// localSummands returns the terms of m_b, and remembers them.
func (g *Generator) localSummands(b monomial.Monomial) ([]closure.Summand, error) {
	if g.continuous(b).IsZero() && g.sourcesOf(b) == nil {
		return nil, nil
	}
	key := b.Key()
	g.mu.Lock()
	defer g.mu.Unlock()
	if m, ok := g.moments[key]; ok {
		return m, nil
	}
	sum, err := g.localMoment(b)
	if err != nil {
		return nil, err
	}
	m, err := g.collect(sum)
	if err == nil {
		g.moments[key] = m
	}
	return m, err
}

// remember keeps the terms of a drift or a covariation, given its one or two factors, if
// no jumps add to that local moment.
func (g *Generator) remember(factors []int, summands []closure.Summand) {
	var b monomial.Monomial
	for _, v := range factors {
		b = monomial.AppendProduct(nil, b, monomial.Variable(v))
	}
	if g.sourcesOf(b) == nil {
		g.moments[b.Key()] = summands
	}
}

func (g *Generator) localMoment(b monomial.Monomial) (sym.Expr, error) {
	m := g.continuous(b)
	for _, k := range g.sourcesOf(b) {
		j := g.spec.Jumps[k]
		mean, err := j.moment(b)
		if err != nil {
			return m, err
		}
		m = m.Add(j.Intensity.Mul(mean))
	}
	return m, m.Err()
}

// continuous returns what the drift or the covariation adds to m_b.
func (g *Generator) continuous(b monomial.Monomial) sym.Expr {
	switch order := b.Degree(); {
	case order == 1:
		return g.spec.Drift[b[0].Var]
	case order == 2 && g.spec.Covariation != nil:
		return g.spec.Covariation[b[0].Var][b[len(b)-1].Var]
	}
	return sym.Expr{}
}

// sourcesOf returns the sources of jumps that move every factor of b.
func (g *Generator) sourcesOf(b monomial.Monomial) (sources []int) {
	for _, k := range g.sources[b[0].Var] {
		size := g.spec.Jumps[k].Size
		if !slices.ContainsFunc(b[1:], func(p monomial.Power) bool { return size[p.Var].IsZero() }) {
			sources = append(sources, k)
		}
	}
	return sources
}

func (j Jump) moment(b monomial.Monomial) (sym.Expr, error) {
	if j.Moment != nil {
		return j.Moment(b.Dense(len(j.Size)))
	}
	product := sym.Int(1)
	for _, p := range b {
		product = product.Mul(j.Size[p.Var].PowInt(int(p.Exp)))
	}
	return product, nil
}

// collect is [sym.Collect] in the factors, at a cost that does not depend on how many
// there are besides those in a.
func (g *Generator) collect(a sym.Expr) ([]closure.Summand, error) {
	present := slices.DeleteFunc(a.Symbols(), func(name string) bool {
		_, isFactor := g.index[name]
		return !isFactor
	})
	terms, err := sym.Split(a, present)
	summands, plain := make([]closure.Summand, len(terms)), err == nil
	for i := 0; plain && i < len(terms); i++ {
		summands[i].Coef = terms[i].Coef
		summands[i].Power, plain = g.monomialOf(terms[i].Powers)
	}
	if !plain {
		if _, err := sym.Collect(a, present); err != nil {
			return nil, err
		}
		return nil, limit.ErrDegree
	}
	slices.SortFunc(summands, func(s, t closure.Summand) int { return s.Power.Compare(t.Power) })
	return summands, nil
}

// monomialOf returns a product of powers as a monomial in the factors, if it is one.
func (g *Generator) monomialOf(powers []sym.Power) (monomial.Monomial, bool) {
	m := make(monomial.Monomial, len(powers))
	for k, p := range powers {
		name := p.Base.Symbols()[0]
		if !p.Base.Equal(sym.Symbol(name)) || p.Exp > math.MaxUint16 {
			return nil, false
		}
		m[k] = monomial.Power{Var: uint16(g.index[name]), Exp: uint16(p.Exp)}
	}
	slices.SortFunc(m, func(p, q monomial.Power) int { return int(p.Var) - int(q.Var) })
	return m, true
}

// times returns a coefficient times a monomial in the named factors.
func times(coef sym.Expr, m monomial.Monomial, names []string) sym.Expr {
	for _, p := range m {
		coef = coef.Mul(sym.Symbol(names[p.Var]).PowInt(int(p.Exp)))
	}
	return coef
}
