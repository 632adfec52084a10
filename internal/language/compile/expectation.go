package compile

import (
	"maps"
	"slices"
	"strings"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/language/syntax"
	"github.com/polyjump/polyjump/internal/stochastic/expect"
	"github.com/polyjump/polyjump/internal/stochastic/mark"
	"github.com/polyjump/polyjump/process"
)

// expectation translates E[y | given].
func (t *translator) expectation(y *dag.Node, given syntax.Expr, at syntax.Span, in *env) *dag.Node {
	var date *dag.Node
	if given != nil {
		date = t.node(given, in)
		if f, ok := given.(*syntax.Call); ok && t.is(t.Source.Slice(f.Fun.Pos()), kindFactor) || t.variable(date, kindFactor) != nil {
			return t.errorf(given.Pos(), "write the date alone, as in E[X(2) | 1]", "an expectation is conditional on a date, not on a factor")
		}
	}
	return t.label(t.statistics(y, date, at, in).E(y), at)
}

// statistics returns the expectation that suits y: over the marks if it holds
// any, and otherwise under the process, given a date if there is one.
func (t *translator) statistics(y, date *dag.Node, at syntax.Span, in *env) expect.Statistics {
	same := func(e func(*dag.Node) *dag.Node) expect.Statistics { return expect.Statistics{E: e, Mean: e} }
	failing := func(n *dag.Node) expect.Statistics { return same(func(*dag.Node) *dag.Node { return n }) }
	switch factor := t.variable(y, kindFactor); {
	case y.Op == dag.OpInvalid:
		return failing(y)
	case t.variable(y, kindMark) != nil:
		if date != nil || dag.Find(y, dag.OpMacro, dag.Pending) != nil {
			return failing(t.errorf(at, "marks are independent of the factors: write E[z]*E[X(1)]", "an expectation cannot mix marks with dates"))
		}
		return same(t.markMean)
	case !t.inResults && factor == nil && date == nil:
		return same(func(n *dag.Node) *dag.Node { return n })
	}
	if failed := t.needModel("an expectation of the factors", at); failed != nil {
		return failing(failed)
	}
	o := expect.Operator(*t.Process.With(t.use(in.options)))
	if in.inner {
		o = o.Inner()
	}
	return o.Given(date).Statistics()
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
		if s, hasLaw := e.stmt.(*syntax.Mark); hasLaw {
			if failed := t.define(e, e.name.Span, func() { m.Law, e.node = t.law(s) }); failed != nil {
				return *m, false
			}
		}
		e.mark = m
	}
	return *e.mark, e.node == nil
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

// constants translates expressions in the parameters, each labeled with its place.
func (t *translator) constants(xs []syntax.Expr, what string) []expr.Expr {
	out := make([]expr.Expr, len(xs))
	for i, x := range xs {
		out[i] = bridge.Expr(t.label(t.constant(x, what), x.Pos()))
	}
	return out
}

// list translates a list of expressions in the parameters that is not empty.
func (t *translator) list(x syntax.Expr, what string) []expr.Expr {
	if name, ok := x.(*syntax.Name); ok && t.names[name.Text] != nil {
		if let, ok := t.names[name.Text].stmt.(*syntax.Let); ok && let.Params == nil {
			x = let.Value
		}
	}
	if l, ok := x.(*syntax.List); ok && len(l.Items) > 0 {
		return t.constants(l.Items, what)
	}
	return bridge.Exprs(t.errorf(x.Pos(), "write a list in square brackets, as in [0.25, 0.75]", "%s needs a list of numbers here", what))
}

func firstReported(xs ...expr.Expr) *dag.Node {
	for _, n := range bridge.Nodes(xs...) {
		if reported(n) {
			return n
		}
	}
	return nil
}
