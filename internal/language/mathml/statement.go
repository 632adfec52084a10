package mathml

import (
	"html/template"

	"github.com/polyjump/polyjump/internal/language/syntax"
)

// An Equation is a statement in two columns, to be aligned at the relation.
type Equation struct{ Left, Right template.HTML }

// Equation typesets a statement that defines part of a model. It reports false
// for declarations without content, results and claims.
func (t Typesetter) Equation(stmt syntax.Stmt) (Equation, bool) {
	equals := func(left string, right syntax.Expr) (Equation, bool) {
		return Equation{math(left), math(infix("=") + t.expr(right))}, true
	}
	of := func(head, args string) string { return head + fenced("(", args, ")") }
	word := func(text string) string { return element("mi", text) }
	switch s := stmt.(type) {
	case *syntax.Dynamics:
		return equals(differential(s.Of.Text), s.Value)
	case *syntax.Covariation:
		return equals(uprightD+fenced("[", t.list([]syntax.Expr{s.A, s.B}), "]"), s.Value)
	case *syntax.Correlation:
		return equals(of(word("corr"), t.list([]syntax.Expr{s.A, s.B})), s.Value)
	case *syntax.Poisson:
		return equals(of(word("rate"), name(s.Name.Text)), s.Rate)
	case *syntax.Levy:
		measure := of(word(s.Size.Law.Text), t.list(s.Size.Args))
		if s.Rate != nil {
			measure += mayBreak + wideSpace + word("rate") + infix("=") + t.expr(s.Rate)
		}
		source := of(word("size"), name(s.Name.Text)) + infix("=") + name(s.Size.Name.Text)
		return Equation{math(source), math(infix("∼") + measure)}, true
	case *syntax.Mark:
		return Equation{math(name(s.Name.Text)), math(infix("∼") + of(word(s.Law.Text), t.list(s.Args)))}, true
	case *syntax.Discount:
		return equals(word("discount"), s.Value)
	case *syntax.Dividends:
		return equals(word("dividends"), s.Value)
	case *syntax.Bubble:
		return equals(word("bubble"), s.Value)
	case *syntax.Bootstrap:
		run := ""
		for _, o := range s.Options {
			run += mayBreak + wideSpace + word(o.Key.Text) + infix("=") + t.expr(o.Value)
		}
		return Equation{math(word("bootstrap")), math(run)}, true
	case *syntax.Let:
		if s.Params == nil {
			return equals(name(s.Name.Text), s.Value)
		}
		params := make([]syntax.Expr, len(s.Params))
		for i, p := range s.Params {
			params[i] = p
		}
		return equals(of(name(s.Name.Text), t.list(params)), s.Value)
	}
	return Equation{}, false
}

// Comparison typesets a claim.
func (t Typesetter) Comparison(c *syntax.Comparison) template.HTML { return math(t.comparison(c)) }

// Range typesets an interval; nil is the whole line.
func (t Typesetter) Range(r *syntax.Range) template.HTML {
	if r != nil && r.Naturals {
		return math(element("mi", "ℕ"))
	}
	if r == nil {
		return math(element("mi", "ℝ"))
	}
	left, right := "[", "]"
	if r.LoOpen {
		left = "("
	}
	if r.HiOpen {
		right = ")"
	}
	return math(fenced(left, t.list([]syntax.Expr{r.Lo, r.Hi}), right))
}

// Image typesets the equation that the generator maps one polynomial to another,
// both given as text.
func Image(of, image string) Equation {
	left, _ := formula(of)
	right, _ := formula(image)
	return Equation{math(generatorSign + fenced("(", left, ")")), math(infix("=") + right)}
}
