package verify

import (
	"context"
	"errors"
	"slices"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/exact"
	"github.com/polyjump/polyjump/internal/support/limit"
	"github.com/polyjump/polyjump/sym"
)

// ErrNoForm is the cause of refusing an expression that has no closed form. The
// error that wraps it names the block of monomials, or the method, in the way.
var ErrNoForm = exact.ErrNoForm

// A Formula is a closed form. It is valid for all parameter values in range that
// make the model a process and meet the assumptions, and at which the expression is defined.
type Formula struct {
	// Expr is the normal form, for further algebra. It can be far longer than the text.
	// Where it would pass the limits of size, long factors stay in a [sym.Bracket].
	Expr        sym.Expr
	Assumptions []Assumption

	short sym.Expr // Expr with brackets, or zero
}

// String returns the formula in the model language, without its assumptions. Terms
// are collected by exponential and denominators are factored. Products, quotients
// and back substitutions are multiplied out only where that is about as short.
func (f Formula) String() string { return f.written().String() }

// LaTeX returns the formula for LaTeX's math mode, arranged as by [Formula.String].
func (f Formula) LaTeX() string { return f.written().LaTeX() }

func (f Formula) written() sym.Expr {
	if f.short.IsZero() {
		return f.Expr
	}
	return f.short
}

// Formula returns x in closed form, with the parameters as symbols. A factor at a
// date, as a conditional expectation leaves it, becomes a symbol such as X(s).
//
// A moment has a closed form if the eigenvalues of the generator that it reaches
// have one. Stationary moments and stock prices need no eigenvalues.
func (v Verifier) Formula(ctx context.Context, x expr.Expr) (Formula, error) {
	f, err := v.formula(ctx, x, false)
	if errors.Is(err, limit.ErrWork) {
		return v.formula(ctx, x, true)
	}
	return f, err
}

func (v Verifier) formula(ctx context.Context, x expr.Expr, bracketed bool) (Formula, error) {
	s, err := v.newScope(ctx, nil)
	if err != nil {
		return Formula{}, err
	}
	if bracketed {
		s.forms.Bracketed, s.forms.Obeys = true, nil
	}
	n, err := s.expand(ctx, bridge.Node(x))
	if err == nil {
		err = dag.Dated(n)
	}
	if err != nil {
		return Formula{}, err
	}
	form, err := s.forms.Scalar(ctx, n)
	if bracketed {
		s.forms.Domain = slices.DeleteFunc(s.forms.Domain, isLong)
	}
	if err == nil {
		_, err = s.attainable(ctx)
	}
	if err != nil {
		return Formula{}, dag.At(n.Label, err)
	}
	short := s.forms.Shorten(ctx, n)
	return Formula{form, s.assumptions(ctx), short}, ctx.Err()
}
