package compile

import (
	"slices"
	"strings"

	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/language/syntax"
	"github.com/polyjump/polyjump/internal/support/limit"
	"github.com/polyjump/polyjump/verify"
)

// buildResults translates the results and claims. After a failed model it still
// does, for the errors in them.
func (t *translator) buildResults() {
	for _, stmt := range t.File.Stmts {
		if t.ctx.Err() != nil {
			return
		}
		t.statement = stmt.Pos()
		t.usage = 0
		switch s := stmt.(type) {
		case *syntax.Show:
			t.show(s)
		case *syntax.Claim:
			t.claim(s)
		case *syntax.Broken:
			if s.Kind == syntax.KindClaim {
				t.Claims = append(t.Claims, Claim{At: s.Span, Text: strings.TrimPrefix(oneLine(t.Source.Slice(s.Span)), "claim "), Broken: true})
			} else if s.Kind == syntax.KindShow && len(s.Names) > 0 {
				t.addResult(s, s.Names[0], Show{Node: dag.Invalid(ErrReported), Written: s.Names[0]}, options{})
			}
		}
		if len(t.Shows)+len(t.Claims) > limit.Results {
			t.errorf(t.statement, "for many values of one result, use `polyjump sweep`", "the results and claims are over the limit of %d", limit.Results)
			t.fatal = true
			return
		}
	}
	// A let that nothing uses may still hold a slip.
	for _, e := range t.byKind[kindLet] {
		s := e.stmt.(*syntax.Let)
		if list, ok := s.Value.(*syntax.List); ok && s.Params == nil {
			t.nodes(list.Items, &env{})
		} else if !e.used {
			body := &env{locals: map[string]form{}}
			for _, p := range s.Params {
				body.locals[p.Text] = plain(dag.Invalid(ErrReported), p.Span)
			}
			t.define(e, s.Span, func() { t.form(s.Value, body) })
		}
	}
}

func (t *translator) show(s *syntax.Show) {
	options, failed := t.options(s.Options)
	t.height = height{}
	n := t.result(s.Value, &env{options: options})
	if failed != nil {
		n = failed
	} else {
		t.warnOptions(s.Options, options, s.Value)
	}
	t.addResult(s, s.Name, Show{Node: n, Written: s.Value}, options)
	// As in `show rho = rho`, a declaration keeps its name.
	e := t.names[s.Name.Text]
	if e.kind == kindParam && t.Source.Slice(s.Value.Pos()) != s.Name.Text {
		e.shown = s
	}
}

// addResult completes a result, and makes its name known to later statements.
func (t *translator) addResult(s syntax.Stmt, name *syntax.Name, show Show, o options) {
	if first := t.results[name.Text]; first != nil {
		t.errorf(name.Span, "rename one of them", "there are two results named %s, the first on line %d", name.Text, t.line(first.name.Span))
		return
	}
	show.Name = name.Text
	show.At = s.Pos()
	show.Options = o.Options
	e := &entity{kind: kindShow, name: name, stmt: s, node: show.Node, height: t.height, options: o}
	t.Shows = append(t.Shows, show)
	t.results[name.Text] = e
	if t.names[name.Text] == nil {
		t.names[name.Text] = e
	}
}

// result translates an expression whose marks must all be under an expectation.
func (t *translator) result(x syntax.Expr, in *env) *dag.Node {
	n := t.node(x, in)
	if z := t.variable(n, kindMark); z != nil {
		at := x.Pos()
		if z.Label != 0 {
			at = t.labels[z.Label-1]
		}
		return t.errorf(at, "its mean is E["+z.Name+"]", "the mark %s has a value only at a jump", z.Name)
	}
	return n
}

func (t *translator) claim(s *syntax.Claim) {
	options, failed := t.options(s.Options)
	in := &env{options: options}
	c := Claim{At: s.Span, Text: oneLine(t.Source.Slice(s.Comparison.Span)), Written: s.Comparison, Broken: failed != nil}
	sets := 0
	for _, x := range s.Comparison.Sides {
		side, ok := t.side(x, in)
		c.Sides = append(c.Sides, side)
		c.Broken = c.Broken || !ok
		if side.Node == nil {
			sets++
		}
	}
	if failed == nil {
		t.warnOptions(s.Options, options, s.Comparison)
	}
	for _, r := range s.Comparison.Relations {
		c.Relations = append(c.Relations, [...]verify.Relation{
			syntax.Equal: verify.Equal, syntax.NotEqual: verify.NotEqual, syntax.Less: verify.Less,
			syntax.LessEq: verify.LessEq, syntax.Greater: verify.Greater, syntax.GreaterEq: verify.GreaterEq,
		}[r])
	}
	if sets > 0 && !c.Broken && (sets < len(c.Sides) || s.Comparison.Relations[0] > syntax.NotEqual) {
		t.errorf(s.Comparison.Span, "the largest real part is abscissa(n)", "a set can only be equal, or not, to another set")
		c.Broken = true
	}
	t.Claims = append(t.Claims, c)
}

// side translates one side of a claim, and reports whether that succeeded.
func (t *translator) side(x syntax.Expr, in *env) (Side, bool) {
	switch x := x.(type) {
	case *syntax.Set:
		items := make([]*dag.Node, len(x.Items))
		for i, item := range x.Items {
			items[i] = t.result(item, in)
		}
		return Side{Set: verify.List(bridge.Exprs(items...)...)}, !slices.ContainsFunc(items, reported)
	case *syntax.Call:
		if name, ok := x.Fun.(*syntax.Name); ok && name.Text == "eigenvalues" && len(x.Args) == 1 {
			degree, failed := t.degree(name.Text, x, in)
			return Side{Set: verify.Eigenvalues(degree)}, failed == nil
		}
	}
	n := t.result(x, in)
	return Side{Node: n}, !reported(n)
}

// oneLine returns a piece of a file without its comments and line ends.
func oneLine(text string) string {
	var words []string
	for line := range strings.Lines(text) {
		code, _, _ := strings.Cut(line, "#")
		words = append(words, strings.Fields(code)...)
	}
	return strings.Join(words, " ")
}
