package mathml

import (
	"html/template"
	"strings"

	"github.com/polyjump/polyjump/internal/syntax"
)

// A Typesetter sets the parts of a source.
type Typesetter struct{ Source syntax.Source }

// Formula typesets an expression given as text. Text that is not one is set as it is.
func Formula(text string) template.HTML {
	x, problems := syntax.ParseExpr(text)
	if x == nil || len(problems) > 0 {
		return math(element("mtext", text))
	}
	return Typesetter{syntax.Source{Text: text}}.Expr(x)
}

// Expr typesets an expression.
func (t Typesetter) Expr(x syntax.Expr) template.HTML { return math(t.pieces(x)...) }

// math returns the pieces as a run of formulas, between which a line may break.
func math(pieces ...string) template.HTML {
	return template.HTML(mathPrefix + strings.Join(pieces, "</math><wbr>"+mathPrefix) + "</math>")
}

// pieces returns the terms of a sum, each with its sign, or else x alone.
func (t Typesetter) pieces(x syntax.Expr) []string {
	sum, ok := x.(*syntax.Sum)
	if !ok {
		return []string{t.expr(x)}
	}
	pieces := make([]string, len(sum.Terms))
	for i, term := range sum.Terms {
		switch pieces[i] = t.expr(term.X); {
		case term.Inverse:
			pieces[i] = infix("−") + pieces[i]
		case i > 0:
			pieces[i] = infix("+") + pieces[i]
		}
	}
	return pieces
}

// infix keeps an operator's spacing where it begins or ends a piece.
func infix(op string) string {
	return strings.Replace(operator(op), "<mo>", `<mo form="infix">`, 1)
}

func (t Typesetter) expr(x syntax.Expr) string {
	switch x := x.(type) {
	case *syntax.Number:
		return t.number(x)
	case *syntax.Name:
		return name(x.Text)
	case *syntax.Differential:
		return row(uprightD, name(x.Of))
	case *syntax.Paren:
		return fenced("(", t.expr(x.X), ")")
	case *syntax.Negation:
		return row(operator("−"), t.expr(x.X))
	case *syntax.Sum:
		return row(t.pieces(x)...)
	case *syntax.Product:
		return t.product(x)
	case *syntax.Power:
		return wrap("msup", t.expr(x.Base), t.bare(x.Exponent))
	case *syntax.Call:
		return t.call(x)
	case *syntax.Expectation:
		return row(element("mi", "𝔼"), fenced("[", t.given(t.expr(x.X), x.Given), "]"))
	case *syntax.Probability:
		return row(element("mi", "ℙ"), fenced("[", t.given(row(t.comparison(x.Event)...), x.Given), "]"))
	case *syntax.List:
		return fenced("[", t.list(x.Items), "]")
	case *syntax.Set:
		return fenced("{", t.list(x.Items), "}")
	}
	return element("mtext", t.Source.Slice(x.Pos()))
}

// bare typesets x without the brackets that its position makes needless.
func (t Typesetter) bare(x syntax.Expr) string {
	if p, ok := x.(*syntax.Paren); ok {
		return t.bare(p.X)
	}
	return t.expr(x)
}

func (t Typesetter) number(x *syntax.Number) string {
	digits, exponent, scientific := strings.Cut(strings.ToLower(t.Source.Slice(x.Span)), "e")
	if !scientific {
		return element("mn", digits)
	}
	exponent = strings.NewReplacer("-0", "−", "-", "−", "+", "").Replace(exponent)
	return row(element("mn", digits), operator("×"), wrap("msup", element("mn", "10"), element("mn", exponent)))
}

// product sets divisors under a bar, and a differential after it.
func (t Typesetter) product(x *syntax.Product) string {
	var above, below []syntax.Expr
	after := ""
	for _, f := range x.Factors {
		if _, differential := f.X.(*syntax.Differential); differential {
			after += thinSpace + t.expr(f.X)
		} else if f.Inverse {
			below = append(below, f.X)
		} else {
			above = append(above, f.X)
		}
	}
	if below == nil {
		return row(t.juxtaposed(above, false), after)
	}
	return row(wrap("mfrac", t.juxtaposed(above, true), t.juxtaposed(below, true)), after)
}

func (t Typesetter) juxtaposed(factors []syntax.Expr, alone bool) string {
	switch {
	case len(factors) == 0 && alone:
		return element("mn", "1")
	case len(factors) == 1 && alone:
		return t.bare(factors[0])
	}
	var parts []string
	for i, f := range factors {
		set := t.expr(f)
		_, negated := f.(*syntax.Negation)
		if first := t.Source.Slice(f.Pos()); i > 0 && negated {
			set = thinSpace + fenced("(", set, ")")
		} else if i > 0 && strings.IndexAny(first, ".0123456789") == 0 {
			set = operator("⋅") + set
		} else if i > 0 {
			set = thinSpace + set
		}
		parts = append(parts, set)
	}
	return row(parts...)
}

func (t Typesetter) call(x *syntax.Call) string {
	if f, ok := x.Fun.(*syntax.Name); ok && len(x.Args) == 1 {
		switch arg := t.expr(x.Args[0]); {
		case f.Text == "sqrt":
			return wrap("msqrt", arg)
		case f.Text == "abs":
			return fenced("|", arg, "|")
		case f.Text == "exp" && !strings.Contains(arg, "<mfrac>"):
			return row(wrap("msup", `<mi mathvariant="normal">e</mi>`, arg))
		}
	}
	return row(t.expr(x.Fun), fenced("(", t.list(x.Args), ")"))
}

func (t Typesetter) given(inner string, date syntax.Expr) string {
	if date == nil {
		return inner
	}
	return row(inner, operator("∣"), wrap("msub", element("mi", "ℱ"), t.expr(date)))
}

func (t Typesetter) list(items []syntax.Expr) string {
	parts := make([]string, len(items))
	for i, item := range items {
		parts[i] = t.expr(item)
	}
	return row(strings.Join(parts, operator(",")))
}

func (t Typesetter) comparison(c *syntax.Comparison) (pieces []string) {
	for i, side := range c.Sides {
		next := t.pieces(side)
		if i > 0 {
			relation := [...]string{
				syntax.Equal: "=", syntax.NotEqual: "≠", syntax.Less: "<", syntax.LessEq: "≤", syntax.Greater: ">", syntax.GreaterEq: "≥",
			}[c.Relations[i-1]]
			next[0] = infix(relation) + next[0]
		}
		pieces = append(pieces, next...)
	}
	return pieces
}
