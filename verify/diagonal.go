package verify

import (
	"context"
	"strconv"
	"strings"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/powers"
	"github.com/polyjump/polyjump/sym"
)

// ErrNotTriangular is the cause of refusing the eigenvalue of a monomial that is not a diagonal
// block by itself. The error that wraps it names the block.
var ErrNotTriangular = powers.ErrNotTriangular

// Eigenvalue returns the eigenvalue of the generator that belongs to a product of powers of
// undated factors: its entry on the diagonal of G_n, for every n that holds it.
//
// It is a number like any other. An exponent may hold parameters in [expr.Naturals], which stay
// symbols in formulas and claims. The generator must then be triangular there for all their values.
func (v Verifier) Eigenvalue(monomial expr.Expr) expr.Expr {
	if v.model() == nil {
		return bridge.Expr(dag.Invalid(errNoProcess))
	}
	return bridge.Expr(powers.Eigenvalue(v.model(), bridge.Node(monomial)))
}

// A Diagonal is all eigenvalues of a triangular generator in one formula.
type Diagonal struct {
	// Monomial is the product of the generator's factors, each to the power of a symbol.
	Monomial sym.Expr
	// Exponents names those symbols, by factor. Each stands for 0, 1, 2, ...
	Exponents []string
	// Formula is the eigenvalue that belongs to the monomial.
	Formula Formula
}

// Diagonal returns [Verifier.Eigenvalue] for the general monomial. The exponent is n if there is
// one factor, and otherwise they are n1, n2 and so on, with underscores if those names are taken.
func (v Verifier) Diagonal(ctx context.Context) (Diagonal, error) {
	m := v.model()
	if m == nil {
		return Diagonal{}, errNoProcess
	}
	d := Diagonal{Monomial: sym.Int(1)}
	var exponents []*dag.Node
	for i, f := range m.Factors {
		name := "n"
		if len(m.Factors) > 1 {
			name += strconv.Itoa(i + 1)
		}
		for m.Names[name] != nil {
			name = strings.Replace(name, "n", "n_", 1)
		}
		d.Exponents = append(d.Exponents, name)
		d.Monomial = d.Monomial.Mul(sym.WholePow(sym.Symbol(f.Name), sym.Symbol(name)))
		exponents = append(exponents, dag.Param(&dag.Input{Name: name, Range: dag.Naturals()}))
	}
	var err error
	d.Formula, err = v.Formula(ctx, bridge.Expr(powers.EigenvalueAt(m, exponents)))
	if err != nil {
		return Diagonal{}, err
	}
	return d, nil
}
