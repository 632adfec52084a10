package verify

import (
	"cmp"
	"context"
	"math/big"
	"slices"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/internal/algebra/spectrum"
	"github.com/polyjump/polyjump/internal/graph/exact"
	"github.com/polyjump/polyjump/internal/numeric/roots"
	"github.com/polyjump/polyjump/sym"
)

// An Eigenspace is an eigenvalue λ of the generator G with its Jordan chains, whose
// lengths add up to its multiplicity.
//
// A chain is a list of polynomials. The first is an eigenpolynomial: G p = λ p. Any
// others are generalised ones, with G p_k = λ p_k + p_(k-1), and occur only where the
// matrix is defective. A polynomial lists its terms from the leading one down: no term's
// monomial is reached by the generator from a later one, unless each reaches the other.
// The leading coefficient of an eigenpolynomial is 1.
type Eigenspace struct {
	Eigenvalue Eigenvalue
	Chains     [][]Polynomial
}

// A Polynomial is a sum of terms with coefficients in numbers.
type Polynomial []Term

// A Term is the monomial of a row of a [Matrix], times a coefficient that lies within
// Error of Re + i Im.
type Term struct {
	Row           int
	Re, Im, Error *big.Float
}

// Eigenspaces is [Matrix.Eigenvalues] with the polynomials of each eigenvalue. They are
// found exactly and rounded last, so it is certain whether the matrix is defective.
func (m *Matrix) Eigenspaces(ctx context.Context, digits int) ([]Eigenspace, error) {
	values, err := m.ownValues(ctx, digits)
	if err != nil {
		return nil, err
	}
	found, err := spectrum.NumericVectors(ctx, m.matrix.Pattern, values, digits+1)
	if err != nil {
		return nil, exact.NameBlock(err, m.name)
	}
	spaces := make([]Eigenspace, len(found))
	for i, s := range found {
		spaces[i] = Eigenspace{newEigenvalue(s.Eigenvalue, digits), mapVectors(s.Chains, numericPolynomial)}
	}
	return spaces, nil
}

func numericPolynomial(v []spectrum.Component[roots.Disc]) Polynomial {
	p := make(Polynomial, len(v))
	for k, c := range v {
		p[k] = Term{int(c.Place), c.Value.Re, c.Value.Im, c.Value.Radius}
	}
	return p
}

func mapVectors[T, P any](chains []spectrum.Chain[T], f func([]spectrum.Component[T]) P) [][]P {
	out := make([][]P, len(chains))
	for c, chain := range chains {
		for _, v := range chain {
			out[c] = append(out[c], f(v))
		}
	}
	return out
}

// A SymbolicEigenspace is an [Eigenspace] in formulas, for general values of the parameters.
type SymbolicEigenspace struct {
	// Eigenvalue is one of the Roots of the Factor. If those have no formula, it is the
	// symbol Factor.Variable, which stands for any of them, also in the Chains.
	Eigenvalue sym.Expr
	Factor     Factor
	Chains     [][]SymbolicPolynomial
}

// A SymbolicPolynomial is a sum of terms with formulas for coefficients.
type SymbolicPolynomial struct {
	Terms []SymbolicTerm
	// Divisors are the factors of the coefficients' denominators that have symbols. Where
	// one is zero, the polynomial may take another form, or be a generalised one.
	Divisors []sym.Expr
}

// A SymbolicTerm is the monomial of a row of a [Matrix], times a coefficient.
type SymbolicTerm struct {
	Row         int
	Coefficient sym.Expr
}

// SymbolicEigenspaces returns the eigenvalues of [Matrix.Factors], in the same order,
// with their polynomials. It refuses those that are too long to find.
func (m *Matrix) SymbolicEigenspaces(ctx context.Context) ([]SymbolicEigenspace, error) {
	if m.Len() == 0 {
		return nil, errNoMatrix
	}
	found, err := spectrum.SymbolicVectors(ctx, m.matrix.Pattern, m.values)
	if err != nil {
		return nil, exact.NameBlock(err, m.name)
	}
	slices.SortStableFunc(found, func(a, b spectrum.SymbolicSpace) int { return cmp.Compare(a.Rows[0], b.Rows[0]) })
	taken := slices.Clone(m.values)
	for _, f := range m.model.Factors {
		taken = append(taken, sym.Symbol(f.Name))
	}
	variable := unusedName(taken)
	var spaces []SymbolicEigenspace
	for _, s := range found {
		factor := m.newFactor(s.Group, variable)
		eigenvalues := factor.Roots
		if eigenvalues == nil {
			eigenvalues = []sym.Expr{sym.Symbol(variable)}
		}
		for _, x := range eigenvalues {
			chains := spectrum.MapChains(s.Chains, func(p spectrum.Poly) sym.Expr {
				c := p.At(x)
				err = cmp.Or(err, c.Err(), ctx.Err())
				return c
			})
			if err != nil {
				return nil, err
			}
			spaces = append(spaces, SymbolicEigenspace{x, factor, mapVectors(chains, symbolicPolynomial)})
		}
	}
	return spaces, nil
}

func symbolicPolynomial(v []spectrum.Component[sym.Expr]) (p SymbolicPolynomial) {
	for _, c := range v {
		if c.Value.IsZero() { // at this root, of a factor that could have been split
			continue
		}
		p.Terms = append(p.Terms, SymbolicTerm{int(c.Place), c.Value})
		for _, d := range sign.Denominators(c.Value) {
			if len(d.Expr.Symbols()) > 0 && !slices.ContainsFunc(p.Divisors, d.Expr.Equal) {
				p.Divisors = append(p.Divisors, d.Expr)
			}
		}
	}
	slices.SortStableFunc(p.Divisors, func(a, b sym.Expr) int { return a.Size() - b.Size() })
	return p
}
