package model

import (
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/sym"
)

// A general model is one that is not polynomial. Some of its factors may still be a
// polynomial process of their own, as the volatility of SABR is. The others are general
// factors: they have no moment formula, and the model's Generator holds them constant.

// FactorNames returns the names of all factors.
func (m *Model) FactorNames() []string {
	names := make([]string, len(m.Factors))
	for i, f := range m.Factors {
		names[i] = f.Name
	}
	return names
}

// HoldsGeneral reports whether a holds a general factor.
func (m *Model) HoldsGeneral(a sym.Expr) bool { return slices.ContainsFunc(a.Symbols(), m.isGeneral) }

func (m *Model) isGeneral(name string) bool {
	i := m.Index(name)
	return i >= 0 && m.Factors[i].General
}

// NeedMoments returns [Model.NotPolynomial] if one of some names is that of a general factor.
func (m *Model) NeedMoments(names ...string) error {
	if m.NotPolynomial != nil && slices.ContainsFunc(names, m.isGeneral) {
		return m.NotPolynomial
	}
	return nil
}

// NeedMomentsOf is [Model.NeedMoments] for the factors of some expanded random variables.
func (m *Model) NeedMomentsOf(ys ...*dag.Node) (err error) {
	if m.NotPolynomial == nil {
		return nil
	}
	dag.Walk(func(n *dag.Node) bool {
		if n.Op == dag.OpState && err == nil {
			err = m.NeedMoments(n.Name)
		}
		return n.Has(dag.Random)
	}, ys...)
	return err
}
