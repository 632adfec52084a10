package compile

import (
	"fmt"
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/language/syntax"
)

// An env is what the meaning of an expression depends on, besides the declarations.
type env struct {
	locals  map[string]form // the arguments of a let function
	options options
	inner   bool // inside an expectation
}

// node translates an expression that may hold no differential.
func (t *translator) node(x syntax.Expr, in *env) *dag.Node {
	f := t.form(x, in)
	if len(f.terms) > 0 && !f.failed() {
		return t.errorf(x.Pos(), "differentials stand only in dynamics, which are sums of terms with one each", "a differential cannot stand here")
	}
	if f.failed() {
		return dag.Invalid(ErrReported)
	}
	return f.plain
}

func (t *translator) nodes(xs []syntax.Expr, in *env) []*dag.Node {
	nodes := make([]*dag.Node, len(xs))
	for i, x := range xs {
		nodes[i] = t.node(x, in)
	}
	return nodes
}

// translate does the work of [translator.form].
func (t *translator) translate(x syntax.Expr, in *env) form {
	at := x.Pos()
	switch x := x.(type) {
	case *syntax.Number:
		return plain(dag.Const(x.Value), at)
	case *syntax.Name:
		return t.name(x, in)
	case *syntax.Differential:
		return t.differential(x)
	case *syntax.Paren:
		return t.form(x.X, in)
	case *syntax.Negation:
		return t.form(x.X, in).times(dag.Int(-1), at)
	case *syntax.Sum:
		terms := make([]form, len(x.Terms))
		for i, term := range x.Terms {
			terms[i] = t.form(term.X, in)
			if term.Inverse {
				terms[i] = terms[i].times(dag.Int(-1), term.X.Pos())
			}
		}
		return t.sum(terms, at)
	case *syntax.Product:
		return t.product(x, in)
	case *syntax.Power:
		base := t.node(x.Base, in)
		return plain(t.label(defined(dag.Pow(base, t.node(x.Exponent, in)), base), at), at)
	case *syntax.Call:
		return t.call(x, in)
	case *syntax.Expectation:
		return plain(t.expectation(t.node(x.X, in.inside()), x.Given, at, in), at)
	case *syntax.Probability:
		return plain(t.expectation(t.event(x.Event, in.inside()), x.Given, at, in), at)
	case *syntax.Comparison:
		return plain(t.label(t.event(x, in), at), at)
	case *syntax.String:
		return plain(t.quoted(x, in), at)
	case *syntax.Set:
		return plain(t.errorf(at, "", "a set stands only in a claim, beside eigenvalues(n) or another set"), at)
	}
	return plain(t.errorf(at, "group with round brackets", "a list stands only in discrete(...) and bootstrap"), at)
}

func (in *env) inside() *env { return &env{in.locals, in.options, true} }

func (t *translator) product(x *syntax.Product, in *env) form {
	var factors []*dag.Node
	carrier := plain(dag.Int(1), x.Span) // the one factor that may hold differentials
	for _, operand := range x.Factors {
		at := operand.X.Pos()
		if operand.Inverse {
			factors = append(factors, t.label(dag.PowInt(t.node(operand.X, in), -1), at))
			continue
		}
		switch f := t.form(operand.X, in); {
		case len(f.terms) == 0:
			factors = append(factors, f.plain)
		case len(carrier.terms) > 0:
			factors = append(factors, t.errorf(at, "is a + missing? For a covariation, write d[X, Y] = ... dt", "two differentials are multiplied"))
		default:
			carrier = f
		}
	}
	return carrier.times(defined(t.fold(dag.Times, slices.Clone(factors), x.Span), factors...), x.Span)
}

// defined returns n, which was made of the operands. If it is a constant that has
// swallowed them, as 0*x and x^0 do, it keeps the condition that they are numbers.
func defined(n *dag.Node, operands ...*dag.Node) *dag.Node {
	if n.Op != dag.OpConst {
		return n
	}
	var partial []*dag.Node
	for _, m := range operands {
		switch {
		case m.Op == dag.OpInf:
			return dag.Invalid(dag.ErrInfinity)
		case m.Has(dag.Unbound) || dag.Find(m, dag.OpMacro, dag.Pending) != nil:
		case m.Op != dag.OpConst && m.Op != dag.OpParam:
			partial = append(partial, m)
		}
	}
	return dag.After(n, partial...)
}

func (t *translator) differential(x *syntax.Differential) form {
	d := differential{coef: dag.Int(1), at: x.Span}
	if x.Of != dag.TimeName {
		d.of = t.names[x.Of]
		switch {
		case d.of == nil || d.of.kind == kindBroken:
			return plain(dag.Invalid(ErrReported), x.Span)
		case d.of.kind == kindFactor:
			return plain(t.errorf(x.Span, fmt.Sprintf("name its right side with `let`, and use that for both d%s and here", x.Of),
				"the differential of the factor %s cannot stand on the right: only dt, dW and dN can", x.Of), x.Span)
		case d.of.kind != kindBrownian && d.of.kind != kindPoisson:
			return plain(t.errorf(x.Span, "", "%s is %v, and has no differential", x.Of, d.of.kind), x.Span)
		}
	}
	return form{plain: dag.Int(0), terms: []differential{d}}
}

func (t *translator) name(x *syntax.Name, in *env) form {
	if f, ok := in.locals[x.Text]; ok {
		return f
	}
	var n *dag.Node
	e := t.names[x.Text]
	t.warnShadowed(e, x)
	switch {
	case x.Text == dag.TimeName:
		n = t.label(dag.Var(x.Text), x.Span)
	case x.Text == "pi":
		n = dag.Pi()
	case x.Text == "inf":
		n = t.label(dag.Inf(), x.Span)
	case e == nil:
		n = t.undefined(x, in.locals)
	case e.kind == kindParam:
		n = t.input(e, x.Span)
		t.height = e.height
		e.inModel = e.inModel || !t.inResults
	case e.kind == kindFactor, e.kind == kindMark:
		n = t.label(dag.Var(x.Text), x.Span)
	case e.kind == kindShow:
		n = t.earlier(e, x.Span, in)
	case e.kind == kindLet:
		f := t.let(e, x.Span, in)
		f.at = x.Span
		return f
	case e.kind == kindBroken:
		n = dag.Invalid(ErrReported)
	default:
		n = t.errorf(x.Span, fmt.Sprintf("for its value, add `factor Z = 0` and `dZ = d%s`", x.Text),
			"%s is %v, and stands only in its differential d%s", x.Text, e.kind, x.Text)
	}
	return plain(n, x.Span)
}

// event returns the indicator of a comparison.
func (t *translator) event(c *syntax.Comparison, in *env) *dag.Node {
	sides := t.nodes(c.Sides, in)
	// holds returns the indicator of the relation k between two sides.
	holds := func(a, b *dag.Node, k int, closed bool) *dag.Node {
		if c.Relations[k] >= syntax.Greater {
			a, b = b, a
		}
		return dag.Step(dag.Sub(b, a), closed)
	}
	closed := func(k int) bool { return c.Relations[k] == syntax.LessEq || c.Relations[k] == syntax.GreaterEq }
	switch {
	case c.Relations[0] <= syntax.NotEqual:
		return t.errorf(c.Span, "for a count, write P[k - 0.5 < N < k + 0.5]", "an event needs an inequality")
	case len(sides) == 3:
		// A difference of two events keeps each a function of one polynomial.
		between := dag.Sub(holds(sides[0], sides[1], 0, closed(0)), holds(sides[2], sides[1], 1, !closed(1)))
		return dag.Mul(between, holds(sides[0], sides[2], 0, closed(0) && closed(1)))
	}
	steps := make([]*dag.Node, len(c.Relations))
	for k := range steps {
		steps[k] = holds(sides[k], sides[k+1], k, closed(k))
	}
	return dag.Mul(steps...)
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
