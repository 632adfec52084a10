package compile

import (
	"context"
	"fmt"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/exact"
	"github.com/polyjump/polyjump/internal/language/syntax"
	"github.com/polyjump/polyjump/sym"
	"github.com/polyjump/polyjump/verify"
)

// A parameter that a size, a range or an index depends on is fixed: the graphs hold
// for its present value alone. So it must be a number everywhere, and not a symbol in
// some places. That is known only once the use has been met, and then the translation
// starts again with the knowledge; see [parsed.compile].

// whole translates an expression that must be a whole number at the file's values.
func (t *translator) whole(x syntax.Expr, in *env, what string) (int, bool) {
	return t.wholeNumber(t.node(x, in), x.Pos(), what)
}

func (t *translator) wholeNumber(n *dag.Node, at syntax.Span, what string) (int, bool) {
	n = t.known(n, at, what)
	k, ok := n.Int()
	switch {
	case ok || n.Op == dag.OpInvalid:
	case n.Rat.IsInt():
		t.errorf(at, "", "%s is over the limit of 2^31", what)
	default:
		x, _ := n.Rat.Float64()
		t.errorf(at, "", "%s must be a whole number, not %s", what, dag.Number(x))
	}
	return k, ok
}

// known returns the constant that n is at the file's values, and fixes the parameters
// in it. If there is none, it reports that.
func (t *translator) known(n *dag.Node, at syntax.Span, what string) *dag.Node {
	if n.Op == dag.OpConst || reported(n) {
		return n
	}
	if missing := dag.Missing(n); missing != nil && t.is(missing.Name, kindParam) {
		return t.errorf(at, fmt.Sprintf("give it one where it is declared, or with --set %s=...", missing.Name),
			"%s must be a number, but %s has no value", what, missing.Name)
	}
	n = t.fix(n)
	switch {
	case n.Op == dag.OpConst || reported(n):
		return n
	case n.Op == dag.OpInvalid:
		return t.errorf(at, "", "%s has no value: %v", what, n.Err)
	}
	if form, err := t.normalForm(n); err == nil {
		if r, ok := form.Rat(); ok {
			return dag.Const(r)
		}
	}
	return t.errorf(at, "it may be made of numbers, parameters and the variables of loops", "%s must be a whole number", what)
}

// fix returns n with its parameters replaced by their values, and records them as fixed.
func (t *translator) fix(n *dag.Node) *dag.Node {
	return dag.Rewrite(n, dag.Varying, func(n *dag.Node) *dag.Node {
		if n.Op != dag.OpParam || !t.is(n.Name, kindParam) || n.Input.Value == nil {
			return nil
		}
		e := t.names[n.Name]
		if e.fixedAt == nil {
			e.fixedAt = t.fix(n.Input.Value)
		}
		if !t.fixed[n.Name] {
			t.newlyFixed[n.Name] = true
			t.usage |= fixedSymbol
		}
		return e.fixedAt
	})
}

// parameter returns the node of a parameter where it is named. A fixed one is a number,
// except in the value of another, which it ties.
func (t *translator) parameter(e *entity, at syntax.Span) *dag.Node {
	n := t.input(e, at)
	t.height = t.height.max(e.height)
	e.inModel = e.inModel || !t.inResults
	if t.fixed[e.name.Text] && !t.tying {
		return t.fix(n)
	}
	return n
}

// condition decides the comparison after the `if` of a loop.
func (t *translator) condition(c *syntax.Comparison, in *env) (holds, ok bool) {
	sides := t.nodes(c.Sides, in)
	for i, n := range sides {
		sides[i] = t.known(n, c.Sides[i].Pos(), "what a loop's condition compares")
	}
	return decide(sides, c.Relations)
}

// decide reports whether a chain of comparisons holds, if all its sides are constants.
func decide(sides []*dag.Node, relations []syntax.Relation) (holds, ok bool) {
	holds = true
	for k, r := range relations {
		if sides[k].Op != dag.OpConst || sides[k+1].Op != dag.OpConst {
			return false, false
		}
		order := sides[k].Rat.Cmp(sides[k+1].Rat)
		holds = holds && [...]bool{
			syntax.Equal: order == 0, syntax.NotEqual: order != 0, syntax.Less: order < 0,
			syntax.LessEq: order <= 0, syntax.Greater: order > 0, syntax.GreaterEq: order >= 0,
		}[r]
	}
	return holds, true
}

func (t *translator) normalForm(n *dag.Node) (sym.Expr, error) {
	if t.forms == nil {
		t.forms = exact.Opaque()
	}
	return t.forms.Scalar(t.ctx, n)
}

// same reports whether two entries are shown to be equal for all values of the parameters.
func (t *translator) same(a, b form) bool {
	difference := t.sum([]form{a, b.times(dag.Int(-1), b.at)}, a.at)
	parts := []*dag.Node{difference.plain}
	for _, d := range difference.terms {
		parts = append(parts, d.coef)
	}
	for _, n := range parts {
		if n.IsZero() {
			continue
		}
		if form, err := t.normalForm(n); err != nil || !form.IsZero() {
			return false
		}
	}
	return true
}

// Sizes returns the values of the fixed parameters, which all that is proved or written
// in closed form assumes.
func (u *Unit) Sizes(ctx context.Context) (list []verify.Assumption) {
	for _, in := range u.Inputs {
		if in.Fixed != nil {
			value, _ := new(exact.Evaluator).Scalar(ctx, in.Fixed)
			list = append(list, verify.Assumption{Left: sym.Symbol(in.Name), Relation: verify.Equal, Right: value})
		}
	}
	return list
}

// A FixedError says that a parameter cannot move without the file being compiled again.
type FixedError struct{ Name string }

func (e *FixedError) Error() string {
	return e.Name + " sets a size, a range or an index, so it cannot vary continuously"
}

// unmoved returns checks that fail if a fixed parameter has been rebound.
func (u *Unit) unmoved() (checks []*dag.Node) {
	for _, in := range u.Inputs {
		if in.Fixed != nil && in.Fixed.Op == dag.OpConst {
			broken := func([]float64) error { return &FixedError{in.Name} }
			checks = append(checks, dag.Require(dag.Sub(dag.Param(in.Input), in.Fixed), dag.Rule{Relation: dag.IsZero, Declared: true, Broken: broken}))
		}
	}
	return checks
}
