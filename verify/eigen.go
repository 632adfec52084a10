package verify

import (
	"cmp"
	"context"
	"math/big"
	"slices"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/internal/algebra/spectrum"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/eval"
	"github.com/polyjump/polyjump/internal/graph/exact"
	"github.com/polyjump/polyjump/internal/numeric/sparse"
	"github.com/polyjump/polyjump/internal/support/decimal"
	"github.com/polyjump/polyjump/sym"
)

// A Factor divides the characteristic polynomial of a [Matrix].
type Factor struct {
	// Polynomial is monic of the given Degree in the symbol named Variable.
	Polynomial sym.Expr
	Variable   string
	Degree     int
	// Roots are its roots, or nil if they have no formula. The square root of a
	// negative number is imaginary here.
	Roots []sym.Expr
	// Multiplicity is its power, for general values of the parameters.
	Multiplicity int
	// Rows are those of the diagonal blocks that have it.
	Rows []int
}

// Factors returns the eigenvalues as formulas: the distinct factors of the
// characteristic polynomial, in the order of their first monomials.
func (m *Matrix) Factors(ctx context.Context) ([]Factor, error) {
	return m.factors(ctx, spectrum.Symbolic)
}

// ShortFactors is [Matrix.Factors] for a reader. A polynomial that has no formulas for
// its roots, and would have thousands of terms, keeps the entries of the matrix in
// brackets. It has the same value and is found far sooner; see [sym.Bracket].
func (m *Matrix) ShortFactors(ctx context.Context) ([]Factor, error) {
	return m.factors(ctx, spectrum.Brief)
}

func (m *Matrix) factors(ctx context.Context, find func(context.Context, *sparse.Pattern, []sym.Expr) ([]spectrum.Block, error)) ([]Factor, error) {
	if m.Len() == 0 {
		return nil, errNoMatrix
	}
	blocks, err := find(ctx, m.matrix.Pattern, m.values)
	if err != nil {
		return nil, exact.NameBlock(err, m.name)
	}
	variable := unusedName(m.values)
	var factors []Factor
	for _, g := range spectrum.Merge(blocks) {
		factors = append(factors, m.newFactor(g, variable))
	}
	slices.SortStableFunc(factors, func(a, b Factor) int { return cmp.Compare(a.Rows[0], b.Rows[0]) })
	return factors, nil
}

func (m *Matrix) newFactor(g spectrum.Group, variable string) Factor {
	return Factor{
		Polynomial: g.Poly.At(sym.Symbol(variable)), Variable: variable, Degree: g.Poly.Degree(),
		Roots: rootsOf(g.Poly, m.own), Multiplicity: g.Multiplicity, Rows: ints(g.Rows),
	}
}

// rootsOf returns the roots of p as formulas, or nil.
func rootsOf(p spectrum.Poly, near sign.Point) (formulas []sym.Expr) {
	roots, _ := p.Roots(near)
	for _, r := range roots {
		formulas = append(formulas, r.Expr())
	}
	return formulas
}

// unusedName returns a name for the variable of a characteristic polynomial.
func unusedName(formulas []sym.Expr) string {
	name := "lambda"
	for slices.ContainsFunc(formulas, func(x sym.Expr) bool { return x.Has(name) }) {
		name += "_"
	}
	return name
}

// An Eigenvalue lies within Error of Re + i Im. Im is zero exactly if it is real.
type Eigenvalue struct {
	Re, Im, Error *big.Float
	// Multiplicity is algebraic: that of the root of the characteristic polynomial.
	Multiplicity int
	// Rows are those of the diagonal blocks that have it.
	Rows []int

	digits int
}

// String returns the digits that were asked for, as in "-1 + 2i".
func (e Eigenvalue) String() string {
	if e.Re == nil || e.Im == nil || e.Error == nil {
		return "0"
	}
	text := func(x *big.Float) string { return decimal.Big(x, e.Error).Brief(cmp.Or(e.digits, eval.DefaultDigits)) }
	switch e.Im.Sign() {
	case 1:
		return text(e.Re) + " + " + text(e.Im) + "i"
	case -1:
		return text(e.Re) + " - " + text(new(big.Float).Neg(e.Im)) + "i"
	}
	return text(e.Re)
}

// Eigenvalues returns the distinct eigenvalues at the parameters' own values, from
// right to left, to a number of digits; 0 means ten. They are roots of exact
// characteristic polynomials, so a defective matrix loses no digit and multiplicities
// are true. A parameter needs a value only if an eigenvalue depends on it.
func (m *Matrix) Eigenvalues(ctx context.Context, digits int) ([]Eigenvalue, error) {
	values, err := m.ownValues(ctx, digits)
	if err != nil {
		return nil, err
	}
	found, err := spectrum.Numeric(ctx, m.matrix.Pattern, values, digits+1)
	if err != nil {
		return nil, exact.NameBlock(err, m.name)
	}
	eigenvalues := make([]Eigenvalue, len(found))
	for i, e := range found {
		eigenvalues[i] = newEigenvalue(e, digits)
	}
	return eigenvalues, nil
}

func newEigenvalue(e spectrum.Eigenvalue, digits int) Eigenvalue {
	return Eigenvalue{e.Re, e.Im, e.Radius, e.Multiplicity, ints(e.Rows), digits}
}

// ownValues returns the terms at the parameters' own values, if the model is a process
// there and so many digits can be asked for.
func (m *Matrix) ownValues(ctx context.Context, digits int) ([]sym.Expr, error) {
	if m.Len() == 0 {
		return nil, errNoMatrix
	}
	if _, err := eval.GoalFor(digits); err != nil {
		return nil, err
	}
	program := eval.Program{Monomials: m.verifier.limit()}
	if _, err := program.Evaluate(ctx, m.checks, dag.Goal{}); err != nil {
		return nil, err
	}
	return substitute(m.values, m.own), nil
}
