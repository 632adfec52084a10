package compile

import (
	"maps"
	"slices"
	"strings"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/language/syntax"
	"github.com/polyjump/polyjump/internal/stochastic/mark"
	"github.com/polyjump/polyjump/process"
)

// jump returns a source of jumps that moves none of the factors yet.
func (t *translator) jump(e *entity, factors int) process.Jump {
	return process.Jump{Intensity: bridge.Expr(t.intensity(e, e.name.Span)), Size: make([]expr.Expr, factors)}
}

func (t *translator) intensity(e *entity, at syntax.Span) *dag.Node {
	if e.node == nil {
		s, ok := e.stmt.(*syntax.Poisson)
		if !ok {
			return t.errorf(e.name.Span, "", "there is no such measure")
		}
		rate := s.Rate
		if failed := t.define(e, at, func() { e.node = t.label(t.node(rate, &env{}), rate.Pos()) }); failed != nil {
			return failed
		}
	}
	return e.node
}

// compensated translates compensated(size dN) into size dN - intensity E[size] dt.
func (t *translator) compensated(x *syntax.Call, in *env) form {
	f := t.form(x.Args[0], in)
	parts := []form{f}
	for _, d := range f.terms {
		if d.of != nil && d.of.kind == kindPoisson {
			mean := t.label(t.markMean(d.coef), x.Span)
			drift := differential{coef: dag.Neg(dag.Mul(t.intensity(d.of, x.Span), mean)), at: x.Span}
			parts = append(parts, form{plain: dag.Int(0), terms: []differential{drift}})
		}
	}
	if len(parts) <= len(f.terms) || len(f.terms) == 0 && !f.failed() {
		return plain(t.errorf(x.Span, "write compensated(size dN)", "only jumps can be compensated"), x.Span)
	}
	return t.sum(parts, x.Span)
}

// markMean returns the expectation of y over its marks.
func (t *translator) markMean(y *dag.Node) *dag.Node {
	needed := map[int]*entity{}
	for _, v := range t.variables(y, kindMark) {
		needed[t.names[v.Name].index] = t.names[v.Name]
	}
	var marks []process.Mark
	for _, i := range slices.Sorted(maps.Keys(needed)) {
		m, ok := t.mark(needed[i])
		if !ok {
			return dag.Invalid(ErrReported)
		}
		marks = append(marks, m)
	}
	return bridge.Node(process.MarkMean(bridge.Expr(y), marks...))
}

// mark returns a mark with its law, and whether that is free of errors.
func (t *translator) mark(e *entity) (process.Mark, bool) {
	if e.mark == nil {
		m := &process.Mark{Name: e.name.Text}
		if s := lawOf(e); s != nil {
			if failed := t.define(e, e.name.Span, func() { m.Law, e.node = t.law(s) }); failed != nil {
				return *m, false
			}
		}
		e.mark = m
	}
	return *e.mark, e.node == nil
}

// lawOf returns the statement that gives a mark its law, or nil.
func lawOf(e *entity) *syntax.Mark {
	if s, ok := e.stmt.(*syntax.Levy); ok {
		return s.Size
	}
	s, _ := e.stmt.(*syntax.Mark)
	return s
}

// law translates the law of a mark. It returns a node too if that fails.
func (t *translator) law(s *syntax.Mark) (process.Law, *dag.Node) {
	family := mark.Lookup(s.Law.Text)
	if family == nil {
		names := mark.Names()
		last := len(names) - 1
		hint := t.suggest(s.Law.Text, slices.Values(names), "the laws are "+strings.Join(names[:last], ", ")+" and "+names[last])
		return process.Law{}, t.errorf(s.Law.Span, hint, "%s is not a law", s.Law.Text)
	}
	form := family.Syntax()
	usage := "write " + form.String()
	if len(s.Args) != len(form.Params) {
		return process.Law{}, t.errorf(s.Span, usage, "%s does not take %s", s.Law.Text, count(len(s.Args), "argument"))
	}
	what := "the law of " + s.Name.Text
	var lists [][]expr.Expr
	if form.Lists {
		for _, arg := range s.Args {
			lists = append(lists, t.list(arg, what))
		}
	} else {
		lists = append(lists, t.constants(s.Args, what))
	}
	args := slices.Concat(lists...)
	if failed := firstReported(args...); failed != nil {
		return process.Law{}, failed
	}
	for _, list := range lists {
		if len(list) != len(lists[0]) {
			return process.Law{}, t.errorf(s.Span, usage, "the lists differ in length: %d and %d", len(lists[0]), len(list))
		}
	}
	return process.Law(mark.NewLaw(family, bridge.Nodes(args...)...)), nil
}
