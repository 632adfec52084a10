package compile

import (
	"fmt"
	"maps"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/language/syntax"
)

// An instance is a let or a result in the circumstances that change its value.
type instance struct {
	of               *entity
	options          options
	inner, inResults bool
}

// A translation is the value of an instance.
type translation struct {
	form
	usage usage
}

// instantiate returns the value of x, which defines e, and translates it only the
// first time that it meets these circumstances.
func (t *translator) instantiate(e *entity, x syntax.Expr, at syntax.Span, in *env) form {
	key := instance{e, in.options, in.inner, t.inResults}
	value, known := t.instances[key]
	if !known {
		outer := t.usage
		t.usage = 0
		failed := t.define(e, at, func() { value.form = t.form(x, in) })
		value.usage = t.usage
		t.usage = outer
		if failed != nil {
			return plain(failed, at)
		}
		e.used = true
		t.instances[key] = value
	}
	t.usage |= value.usage
	return value.form
}

// let returns the value of a let that has no parameters.
func (t *translator) let(e *entity, at syntax.Span, in *env) form {
	s := e.stmt.(*syntax.Let)
	if s.Params != nil {
		return plain(t.errorf(at, "write "+signature(s), "%s is a function, and needs %s", e.name.Text, count(len(s.Params), "argument")), at)
	}
	return t.instantiate(e, s.Value, at, &env{options: in.options, inner: in.inner})
}

// earlier returns the value of an earlier result, under the options in force.
func (t *translator) earlier(e *entity, at syntax.Span, in *env) *dag.Node {
	if in.options == (options{}) || reported(e.node) {
		t.height = e.height
		return e.node
	}
	if in.options.hasMethod && e.options.hasMethod && in.options.Method != e.options.Method {
		t.usage |= replacedMethod
	}
	// With locals, even none, the work counts against the limit on inlining.
	body := &env{locals: map[string]form{}, options: in.options.over(e.options), inner: in.inner}
	f := t.instantiate(e, e.stmt.(*syntax.Show).Value, at, body)
	t.height = f.height
	return f.plain
}

// quoted returns the earlier result with a name in quotes.
func (t *translator) quoted(x *syntax.String, in *env) *dag.Node {
	e := t.results[x.Text]
	if e == nil {
		return t.errorf(x.Span, t.suggest(x.Text, maps.Keys(t.results), "a text in quotes names an earlier result"), "%q is not an earlier result", x.Text)
	}
	return t.earlier(e, x.Span, in)
}

// warnShadowed warns where a result may take a declared name for that of an
// earlier result.
func (t *translator) warnShadowed(e *entity, x *syntax.Name) {
	if e != nil && e.shown != nil && x.Start > e.shown.End && within(x.Span, t.statement) {
		t.warnf(x.Span, fmt.Sprintf(`for the result, write "%s" in quotes`, x.Text), "%s is %v here, not the result on line %d", x.Text, e.kind, t.line(e.shown.Span))
		e.shown = nil
	}
}
