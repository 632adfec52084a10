package mathml

import (
	"html/template"

	"github.com/polyjump/polyjump/internal/syntax"
)

// An Equation is a statement in two columns, to be aligned at the relation.
type Equation struct{ Left, Right template.HTML }

// Equation typesets a statement that defines part of a model. It reports false
// for declarations without content, results and claims.
func (t Typesetter) Equation(stmt syntax.Stmt) (Equation, bool) {
	equals := func(left string, right syntax.Expr) (Equation, bool) {
		pieces := t.pieces(right)
		pieces[0] = infix("=") + pieces[0]
		return Equation{math(left), math(pieces...)}, true
	}
	of := func(head string, args ...string) string { return row(head, fenced("(", row(args...), ")")) }
	word := func(text string) string { return element("mi", text) }
	switch s := stmt.(type) {
	case *syntax.Dynamics:
		return equals(row(uprightD, name(s.Of.Text)), s.Value)
	case *syntax.Covariation:
		return equals(row(uprightD, fenced("[", row(name(s.A.Text), operator(","), name(s.B.Text)), "]")), s.Value)
	case *syntax.Correlation:
		return equals(of(word("corr"), name(s.A.Text), operator(","), name(s.B.Text)), s.Value)
	case *syntax.Poisson:
		return equals(of(word("rate"), name(s.Name.Text)), s.Rate)
	case *syntax.Mark:
		return Equation{math(name(s.Name.Text)), math(infix("∼") + of(word(s.Law.Text), t.list(s.Args)))}, true
	case *syntax.Discount:
		return equals(word("discount"), s.Value)
	case *syntax.Dividends:
		return equals(word("dividends"), s.Value)
	case *syntax.Bubble:
		return equals(word("bubble"), s.Value)
	case *syntax.Bootstrap:
		var pieces []string
		for _, o := range s.Options {
			pieces = append(pieces, wideSpace+word(o.Key.Text)+infix("=")+t.expr(o.Value))
		}
		return Equation{math(word("bootstrap")), math(pieces...)}, true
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
func (t Typesetter) Comparison(c *syntax.Comparison) template.HTML { return math(t.comparison(c)...) }

// Range typesets an interval; nil is the whole line.
func (t Typesetter) Range(r *syntax.Range) template.HTML {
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
	return Equation{math(element("mi", "𝒢")+thinSpace) + Formula(of), math(infix("=")) + Formula(image)}
}
