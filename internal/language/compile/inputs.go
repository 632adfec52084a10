package compile

import (
	"context"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/language/syntax"
	"github.com/polyjump/polyjump/internal/stochastic/model"
)

// input returns the node of a parameter, or of a factor's initial value.
func (t *translator) input(e *entity, at syntax.Span) *dag.Node {
	if e.node != nil {
		return e.node
	}
	v := variable(e)
	in := &dag.Input{Name: v.Name.Text, Value: e.set, Label: t.labelAt(v.Span)}
	failed := t.define(e, at, func() {
		if v.Value != nil && e.set == nil {
			in.Value = t.constant(v.Value, "the value of "+in.Name)
		}
		if r := v.Range; r != nil && r.Naturals {
			in.Range = t.naturals(e, r)
		} else if r != nil {
			in.Range = dag.Interval{Lower: t.end(r.Lo, r.LoOpen, -1), Upper: t.end(r.Hi, r.HiOpen, 1)}
			if isEmpty(in.Range) {
				in.Range.Lower.At = t.errorf(r.Span, "write the lower end first, as in (0, 1)", "the range is empty")
			}
		}
	})
	if failed != nil {
		return failed
	}
	in.Tied = e.kind == kindFactor || in.Value != nil && in.Value.Has(dag.Varying)
	if e.kind == kindFactor {
		in.Name = model.InitialName(in.Name)
	}
	e.input = in
	e.node = dag.Param(in)
	if slices.ContainsFunc([]*dag.Node{in.Value, in.Range.Lower.At, in.Range.Upper.At}, func(n *dag.Node) bool { return n != nil && reported(n) }) {
		e.node = dag.Invalid(ErrReported)
	}
	return e.node
}

// isEmpty reports whether the ends of a range are numbers with nothing between them.
func isEmpty(r dag.Interval) bool {
	lo, hi := r.Lower.At, r.Upper.At
	if lo == nil || hi == nil || lo.Op != dag.OpConst || hi.Op != dag.OpConst {
		return false
	}
	order := lo.Rat.Cmp(hi.Rat)
	return order > 0 || order == 0 && !(r.Lower.Closed && r.Upper.Closed)
}

func variable(e *entity) *syntax.Variable {
	if p, ok := e.stmt.(*syntax.Param); ok {
		return &p.Variable
	}
	return &e.stmt.(*syntax.Factor).Variable
}

// constant translates an expression that may depend on parameters only.
func (t *translator) constant(x syntax.Expr, what string) *dag.Node {
	n := t.node(x, &env{})
	switch {
	case n.Op == dag.OpInf:
		return t.errorf(x.Pos(), "", "%s must be finite", what)
	case n.Has(dag.Unbound):
		return t.errorf(x.Pos(), "what changes with the state or the time goes in a `let` or in the dynamics",
			"%s may depend on parameters only, not on %s", what, dag.Find(n, dag.OpVar, dag.Unbound).Name)
	case n.Op == dag.OpParam:
		return n
	}
	return t.label(n, x.Pos())
}

// end translates the end of a range on a side: -1 for the lower, 1 for the upper.
func (t *translator) end(x syntax.Expr, open bool, side int) dag.End {
	bare, sign := x, 1
	if n, ok := x.(*syntax.Negation); ok {
		bare, sign = n.X, -1
	}
	if name, ok := bare.(*syntax.Name); ok && name.Text == "inf" {
		if sign != side {
			t.errorf(x.Pos(), "write the lower end first, as in (-inf, 0)", "the range is empty")
		}
		return dag.End{}
	}
	return dag.End{At: t.constant(x, "the end of a range"), Closed: !open}
}

// assign records values given from outside the file.
func (t *translator) assign(list []Assignment) error {
	inputs := slices.Concat(t.byKind[kindParam], t.byKind[kindFactor])
	for _, a := range list {
		e, err := find(inputs, strings.TrimSuffix(a.Name, "(0)"), "a parameter or a factor", func(e *entity) string { return e.name.Text })
		if err == nil {
			e.set, err = number(t.ctx, a.Value)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// A NumberError says that a text from outside the file is not a number.
type NumberError struct{ Text, Reason string }

func (e *NumberError) Error() string { return fmt.Sprintf("%q is not a number: %s", e.Text, e.Reason) }

// number translates a constant expression such as "1/12" or "sqrt(0.04)".
func number(ctx context.Context, text string) (*dag.Node, error) {
	t := newTranslator(ctx, &Unit{parsed: parsed{Source: syntax.Source{Text: text}, File: &syntax.File{}}})
	var x syntax.Expr
	x, t.problems = syntax.ParseExpr(text)
	if len(t.problems) == 0 {
		// The labels would point into this text, so none is made.
		t.unlabeled = true
		switch n := t.constant(x, "it"); {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case n.Op != dag.OpInvalid:
			return n, nil
		case !reported(n):
			return nil, &NumberError{text, n.Err.Error()}
		}
	}
	return nil, &NumberError{text, t.problems[0].Message}
}

// Rational returns the value of a text such as "0.25" or "1/12".
func Rational(ctx context.Context, text string) (*big.Rat, error) {
	n, err := number(ctx, text)
	if err != nil {
		return nil, err
	}
	if n.Op != dag.OpConst {
		return nil, &NumberError{text, "only decimals and fractions can stand here"}
	}
	return n.Rat, nil
}
