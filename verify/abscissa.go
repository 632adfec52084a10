package verify

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/algebra/spectrum"
	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/exact"
	"github.com/polyjump/polyjump/sym"
)

// Abscissa returns the largest real part of the eigenvalues of G_n. It is never
// negative, since constants give the eigenvalue 0.
//
// It is a number like any other: it can be evaluated to any number of digits, at
// any values of the parameters, and can stand in claims. It has a formula and
// derivatives if the characteristic polynomial splits into factors of degree one
// and two.
func (v Verifier) Abscissa(n int) expr.Expr {
	return bridge.Expr(dag.Defer(func(x *dag.Expander, _ []*dag.Node) (*dag.Node, error) {
		g, err := v.structure(x.Context(), n, min(v.limit(), x.Monomials))
		if err != nil {
			return nil, err
		}
		var value *dag.Node
		if x.Symbolic || g.hasSmallBlocks() {
			value, err = g.abscissaFormula(x.Context())
		}
		if !x.Symbolic && value == nil && (err == nil || errors.Is(err, ErrNoForm)) {
			value, err = g.abscissaValue(x)
		}
		if !x.Symbolic && (err != nil || value.Has(dag.Unbound)) && slices.ContainsFunc(g.matrix.Coefs, g.model.HoldsTime) {
			err = errChanging
		}
		if err != nil {
			return nil, err
		}
		return dag.After(value, g.checks), nil
	}).Printed(fmt.Sprintf("abscissa(%d)", n)))
}

// hasSmallBlocks reports whether a formula is worth looking for when a number would do.
func (g *structure) hasSmallBlocks() bool {
	const small = 6
	return !slices.ContainsFunc(g.matrix.Pattern.Blocks(nil), func(rows []int32) bool { return len(rows) > small })
}

// abscissaFormula returns the abscissa for all values of the inputs. The larger real
// part of the roots of x^2 - 2 m x + c is m + sqrt(max(m^2 - c, 0)).
func (g *structure) abscissaFormula(ctx context.Context) (*dag.Node, error) {
	matrix, err := spectrum.NewMatrix(g.matrix.Pattern, g.matrix.Values(), nil)
	if err != nil {
		return nil, err
	}
	// A small block without a formula should show before a large one is factored.
	blocks := matrix.Blocks()
	slices.SortStableFunc(blocks, func(a, b []int32) int { return len(a) - len(b) })
	largest, node := dag.Int(0), g.model.Names.Node
	for _, rows := range blocks {
		factors, err := matrix.Factors(ctx, rows)
		if err != nil {
			return nil, exact.NameBlock(err, g.name)
		}
		for _, f := range factors {
			switch p := f.Poly; p.Degree() {
			case 1:
				largest = dag.Max(largest, node(p[0].Neg()))
			case 2:
				m := p[1].Quo(sym.Int(-2))
				largest = dag.Max(largest, dag.Add(node(m), dag.Sqrt(dag.Max(node(m.Mul(m).Sub(p[0])), dag.Int(0)))))
			default:
				return nil, exact.NoFormula(rows, g.name)
			}
		}
	}
	return largest, nil
}

// abscissaBits cover the most digits that an evaluation may ask for.
const abscissaBits = 3400

// abscissaValue returns the abscissa at the inputs' present values. It asks the
// expander for those, so rebinding an input makes it start afresh.
func (g *structure) abscissaValue(x *dag.Expander) (*dag.Node, error) {
	ctx := x.Context()
	forms := &exact.Evaluator{Unchecked: true}
	forms.Input = func(ctx context.Context, in *dag.Input, value *dag.Node) (sym.Expr, error) {
		switch r, err := x.Rational(dag.Param(in)); {
		case dag.IsMissing(err):
			return sym.Symbol(in.Name), nil // it may stand off the diagonal blocks
		case err != nil:
			return sym.Expr{}, err
		case r != nil:
			return sym.Rat(r), nil
		}
		return forms.Scalar(ctx, value)
	}
	values := make([]sym.Expr, len(g.terms()))
	for i, term := range g.terms() {
		var err error
		values[i], err = forms.Scalar(ctx, term)
		if err != nil {
			return nil, err
		}
	}
	a, err := spectrum.NewAbscissa(ctx, g.matrix.Pattern, values)
	if err != nil {
		return nil, exact.NameBlock(err, g.name)
	}
	if form, ok := a.Exact(); ok {
		return dag.Add(exact.Names{}.Node(form), slack(nil)), nil
	}
	lo, hi, err := a.Enclose(ctx, abscissaBits)
	if err != nil {
		return nil, err
	}
	from, _ := lo.Rat(nil)
	to, _ := hi.Rat(nil)
	return dag.Add(dag.Const(from), slack(to.Sub(to, from))), nil
}

// slack returns a number within a width of zero. It carries an enclosure into a
// graph, and keeps a value found at one point from passing for a constant function.
// Evaluation stops at the relative accuracy of its natives, so this one is near 1.
func slack(width *big.Rat) *dag.Node {
	if width == nil {
		return dag.Sub(dag.Call(nearOne{}), dag.Int(1))
	}
	const radius = 0x1p-1000
	scale := dag.Const(new(big.Rat).Quo(width, new(big.Rat).SetFloat64(radius)))
	return dag.Mul(scale, dag.Sub(dag.Call(nearOne{radius}), dag.Int(1)))
}

// nearOne is the native for a number within a radius of 1.
type nearOne struct{ radius float64 }

func (n nearOne) Estimate(context.Context, dag.Point, []*dag.Node) (dag.Estimate, error) {
	return dag.Estimate{Value: 1, Error: n.radius}, nil
}

func (nearOne) Derive(*dag.Deriver, *dag.Node) (*dag.Node, error) {
	return nil, errors.New("the abscissa has a derivative only where the eigenvalues have formulas")
}
