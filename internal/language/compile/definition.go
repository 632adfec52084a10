package compile

import (
	"fmt"
	"maps"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/language/syntax"
)

// An instance is an expression in the circumstances that change its value.
type instance struct {
	of                      *entity // that it defines, or nil
	at                      syntax.Expr
	options                 options
	inner, inResults, tying bool
}

func (t *translator) instanceOf(e *entity, x syntax.Expr, in *env) instance {
	return instance{e, x, in.options, in.inner, t.inResults, t.tying}
}

// A translation is the value of an instance.
type translation struct {
	value value
	usage usage
}

// remember returns the value of an instance, and calls translate unless it has been kept.
func (t *translator) remember(key instance, translate func() (v value, keep bool)) value {
	known, ok := t.instances[key]
	if !ok {
		outer := t.usage
		t.usage = 0
		var keep bool
		known.value, keep = translate()
		known.usage = t.usage
		t.usage = outer
		if keep {
			t.instances[key] = known
		}
	}
	t.usage |= known.usage
	t.height = t.height.max(known.value.height)
	return known.value
}

// instantiate returns the value of x, which defines e, and translates it only the
// first time that it meets these circumstances.
func (t *translator) instantiate(e *entity, x syntax.Expr, at syntax.Span, in *env) value {
	return t.remember(t.instanceOf(e, x, in), func() (v value, keep bool) {
		if failed := t.define(e, at, func() { v = t.sized(e, t.value(x, in), x.Pos()) }); failed != nil {
			return scalarNode(failed, at), false
		}
		e.used = true
		return v, true
	})
}

// sized returns the value of a let in the shape that it is declared with, if any.
func (t *translator) sized(e *entity, v value, at syntax.Span) value {
	if e.sizes == nil || v.failed() {
		return v
	}
	a := t.measure(e)
	if a == nil {
		return spoilt(at)
	}
	v, misfit := t.conform(v, e.name.Text, a, true)
	if misfit != nil {
		return t.refuse(at, misfit.hint, "%s", misfit.message)
	}
	filled := t.tabulate(a.shape, at, func(k int) form {
		if a.structure == syntax.Symmetric || exists(a.structure, k/a.cols, k%a.cols) {
			return v.at(k)
		}
		return plain(dag.Int(0), at)
	})
	filled.height = v.height
	return filled
}

// let returns the value of a let that has no parameters.
func (t *translator) let(e *entity, at syntax.Span, in *env) value {
	s := e.stmt.(*syntax.Let)
	if s.Params != nil {
		return t.refuse(at, "write "+signature(s), "%s is a function, and needs %s", e.name.Text, count(len(s.Params), "argument"))
	}
	return t.instantiate(e, s.Value, at, &env{options: in.options, inner: in.inner})
}

// quoted returns the earlier result with a name in quotes.
func (t *translator) quoted(x *syntax.String, in *env) value {
	e := t.results[x.Text]
	if e == nil {
		return t.refuse(x.Span, t.suggest(x.Text, maps.Keys(t.results), "a text in quotes names an earlier result"), "%q is not an earlier result", x.Text)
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
