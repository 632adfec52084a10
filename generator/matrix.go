package generator

import (
	"context"
	"iter"

	"github.com/polyjump/polyjump/basis"
	"github.com/polyjump/polyjump/internal/algebra/closure"
	"github.com/polyjump/polyjump/internal/algebra/monomial"
	"github.com/polyjump/polyjump/internal/support/limit"
	"github.com/polyjump/polyjump/poly"
	"github.com/polyjump/polyjump/sym"
)

// A Matrix is a generator on a basis of monomials that it maps into their span.
// Row i holds the coordinates of the generator applied to monomial i. It is
// immutable. [Generator.Matrix] and [Generator.Reach] make one; a nil or zero Matrix
// has no rows.
type Matrix struct {
	op       closure.Operator
	matrix   *closure.Matrix
	values   []sym.Expr // of the terms
	evaluate Evaluator
}

// Basis returns the monomials of weighted degree up to n, on which G_n acts.
func (g *Generator) Basis(n int) (basis.Weighted, error) {
	if !g.made() {
		return basis.Weighted{}, errNoGenerator
	}
	return basis.NewWeighted(g.weights, n)
}

// Matrix returns G_n, the matrix on the monomials of [Generator.Basis] in their
// order: 1, x1, ..., xd, x1^2, x1*x2, and so on.
func (g *Generator) Matrix(ctx context.Context, n int) (*Matrix, error) {
	if !g.made() {
		return nil, errNoGenerator
	}
	op := closure.Of(g)
	m, err := op.Full(ctx, n, limit.Monomials)
	if err != nil {
		return nil, err
	}
	return &Matrix{op, m, m.Values(), g.spec.Evaluate}, nil
}

// Reach returns the matrix on the fewest monomials whose span holds the
// polynomial p and is invariant. Those of p come first.
func (g *Generator) Reach(ctx context.Context, p sym.Expr) (*Matrix, error) {
	m, _, err := g.from(ctx, p, closure.Operator.Close)
	return m, err
}

// Apply returns the generator applied to a polynomial in the factors.
func (g *Generator) Apply(ctx context.Context, p sym.Expr) (sym.Expr, error) {
	m, coefs, err := g.from(ctx, p, closure.Operator.Rows)
	if err != nil {
		return sym.Expr{}, err
	}
	var terms []sym.Expr
	for i, c := range coefs {
		for j, entry := range m.Row(i) {
			terms = append(terms, times(c.Mul(entry), m.matrix.Set.At(j), g.spec.Factors))
		}
	}
	image := sym.Sum(terms...)
	return image, image.Err()
}

type builder func(closure.Operator, context.Context, *monomial.Set, int) (*closure.Matrix, error)

// from builds a matrix from the monomials of p, and returns p's coefficients.
func (g *Generator) from(ctx context.Context, p sym.Expr, build builder) (*Matrix, []sym.Expr, error) {
	if !g.made() {
		return nil, nil, errNoGenerator
	}
	summands, err := g.collect(p)
	if err != nil {
		return nil, nil, err
	}
	most := 0
	for _, s := range summands {
		most = max(most, s.Power.WeightedDegree(g.weights))
	}
	if err := limit.CheckDegree(most); err != nil {
		return nil, nil, err
	}
	set := monomial.NewSpace(len(g.weights), most).NewSet()
	var coefs []sym.Expr
	for _, s := range summands {
		set.Add(s.Power)
		coefs = append(coefs, s.Coef)
	}
	op := closure.Of(g)
	m, err := build(op, ctx, set, limit.Monomials)
	if err != nil {
		return nil, nil, err
	}
	return &Matrix{op, m, m.Values(), g.spec.Evaluate}, coefs, nil
}

// Len returns the number of rows and of columns.
func (m *Matrix) Len() int {
	if m == nil || m.matrix == nil {
		return 0
	}
	return m.matrix.Set.Len()
}

// Monomial returns the exponents of basis element i, or nil if there is none.
func (m *Matrix) Monomial(i int) poly.Monomial {
	if i < 0 || i >= m.Len() {
		return nil
	}
	return m.op.Monomial(m.matrix.Set, i)
}

// Row yields the columns and values of the nonzero entries of row i, in order.
func (m *Matrix) Row(i int) iter.Seq2[int, sym.Expr] {
	return func(yield func(int, sym.Expr) bool) {
		if i < 0 || i >= m.Len() {
			return
		}
		for col, terms := range m.matrix.Entries(i) {
			if entry := m.sum(terms); !entry.IsZero() && !yield(col, entry) {
				return
			}
		}
	}
}

func (m *Matrix) sum(terms []int32) (sum sym.Expr) {
	for _, term := range terms {
		sum = sum.Add(m.values[term])
	}
	return sum
}
