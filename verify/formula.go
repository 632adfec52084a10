package verify

import (
	"context"
	"errors"
	"slices"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/algebra/sign"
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
	// Where lists the inputs that have been replaced, by name; see [FormulaOptions].
	Where []Binding
	// Divisors are the factors that the formula, or the expression itself, divides by.
	Divisors []sym.Expr
	// Limit is nil unless some divisors are zero at the parameters' own values, and the
	// expression has a closed form there. It is then the formula for all values that make
	// them zero, or for those among them that its Where gives.
	Limit *Formula

	short     sym.Expr // Expr with brackets, or zero
	box       sign.Box
	vanishing []sym.Expr // the divisors that are zero at the parameters' own values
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
	return v.FormulaWith(ctx, x, FormulaOptions{})
}

// FormulaWith is like [Verifier.Formula], with a choice of the symbols.
func (v Verifier) FormulaWith(ctx context.Context, x expr.Expr, o FormulaOptions) (Formula, error) {
	c, err := o.choice()
	if err != nil {
		return Formula{}, err
	}
	f, c, err := v.general(ctx, bridge.Node(x), c)
	// Each round replaces a further parameter.
	for c != nil && err == nil {
		var limit Formula
		limit, c, err = v.general(ctx, bridge.Node(x), c)
		if err != nil {
			return f, ctx.Err()
		}
		if c == nil {
			f.Limit = &limit
		}
	}
	return f, err
}

// general returns a formula without its limit, and the choice that leads to that, or nil.
func (v Verifier) general(ctx context.Context, x *dag.Node, c choice) (Formula, choice, error) {
	var f Formula
	s, err := v.newChooser(ctx, c)
	if err == nil {
		f, err = s.formula(ctx, x, false)
	}
	if errors.Is(err, limit.ErrWork) {
		s, err = v.newChooser(ctx, c)
		if err == nil {
			f, err = s.formula(ctx, x, true)
		}
	}
	if err != nil {
		return Formula{}, nil, err
	}
	return f, s.coincidence(f.vanishing), nil
}

func (s *chooser) formula(ctx context.Context, x *dag.Node, bracketed bool) (Formula, error) {
	s.forms.Brief = true
	if bracketed {
		s.forms.Bracketed, s.forms.Obeys = true, nil
	}
	n, err := s.expand(ctx, x)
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
	f := Formula{Expr: form, short: s.forms.Shorten(ctx, n), box: s.box}
	f.Assumptions = s.assumptions(ctx)
	f.Where = s.where()
	f.Divisors = s.divisors(form)
	f.vanishing = slices.DeleteFunc(slices.Clone(f.Divisors), func(d sym.Expr) bool { return !d.Substitute(s.own).IsZero() })
	return f, ctx.Err()
}
