package compile

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/language/syntax"
)

// each calls visit once for every turn of the loops, or once if there are none. It
// stops at the first error, and reports whether there was none.
func (t *translator) each(loops []syntax.Loop, in *env, visit func(*env)) bool {
	errors := t.errors
	if len(loops) == 0 {
		visit(in)
		return t.errors == errors
	}
	l := loops[0]
	turns, turn, ok := t.turns(l, in)
	if !ok || !t.afford(turns, l.Span) {
		return false
	}
	t.warnHidden(l.Var)
	body := &env{map[string]*local{}, in.options, in.inner}
	maps.Copy(body.locals, in.locals)
	for k := range turns {
		body.locals[l.Var.Text] = turn(k)
		taken, ok := true, true
		if l.If != nil {
			taken, ok = t.condition(l.If, body)
		}
		if !ok || t.exhausted(true) || taken && !t.each(loops[1:], body, visit) {
			return false
		}
	}
	return true
}

// warnHidden warns once of a loop's variable that has a declared name. It looks as if the
// loop varied that name, in the model and in the lets too.
func (t *translator) warnHidden(x *syntax.Name) {
	e := t.names[x.Text]
	if e == nil || e.hidden || !e.kind.hasValue() && e.kind != kindLet {
		return
	}
	e.hidden = true
	hint := "rename the variable"
	if e.kind == kindParam {
		hint = fmt.Sprintf("the model and each let keep the parameter's own value: to vary that, use `polyjump sweep --vary %s=...`; otherwise %s", x.Text, hint)
	}
	t.warnf(x.Span, hint, "this %s is the loop's own, and hides %v of that name, on line %d", x.Text, e.kind, t.line(e.name.Span))
}

// turns returns the number of turns of a loop, and the value of its variable in each.
func (t *translator) turns(l syntax.Loop, in *env) (n int, turn func(k int) *local, ok bool) {
	if l.To == nil {
		v := t.value(l.From, in)
		if !v.isVector() && !v.failed() {
			t.errorf(l.From.Pos(), fmt.Sprintf("write for %s in 1..d, or for %[1]s in [90, 100, 110]", l.Var.Text), "a loop needs a range or a vector, not %v", v.shape)
		}
		return v.size(), func(k int) *local { return &local{value: scalar(v.entries[k]), index: k + 1} }, v.isVector()
	}
	from, okFrom := t.whole(l.From, in, "the start of a range")
	to, okTo := t.whole(l.To, in, "the end of a range")
	turn = func(k int) *local { return &local{value: scalarNode(dag.Int(from+k), l.Var.Span), index: from + k} }
	return int(min(max(int64(to)-int64(from)+1, 0), 1<<30)), turn, okFrom && okTo
}

// turnOf words the current turn of loops, as in "i = 2, j = 1".
func turnOf(loops []syntax.Loop, in *env) string {
	parts := make([]string, len(loops))
	for i, l := range loops {
		parts[i] = l.Var.Text + " = " + dag.Text(in.locals[l.Var.Text].entries[0].plain)
	}
	return strings.Join(parts, ", ")
}

// items translates the items of a list, a set or a call, with their loops unrolled.
func (t *translator) items(xs []syntax.Expr, in *env) (items []value, ok bool) {
	ok = true
	for _, x := range xs {
		var loops []syntax.Loop
		if c, isLoop := x.(*syntax.Comprehension); isLoop {
			x, loops = c.X, c.Loops
		}
		ok = t.each(loops, in, func(in *env) { items = append(items, t.value(x, in)) }) && ok
	}
	return items, ok && !slices.ContainsFunc(items, value.failed)
}

// listValue translates a list: of scalars into a vector, of vectors into the rows of a matrix.
func (t *translator) listValue(x *syntax.List, in *env) value {
	items, ok := t.items(x.Items, in)
	switch {
	case !ok:
		return spoilt(x.Span)
	case len(items) == 0:
		return t.refuse(x.Span, "a list needs at least one item, as in [0.25, 0.75]", "the list is empty")
	}
	first := items[0]
	for i, item := range items {
		switch {
		case item.rank != rankScalar && !item.isVector():
			return t.refuse(x.Span, "a list holds scalars, or the rows of a matrix", "item %d of the list is %v", i+1, item.shape)
		case item.size() != first.size():
			return t.refuse(x.Span, "the rows of a matrix have one length, with zeros written out",
				"the shapes differ: item 1 of the list is %v, and item %d is %v", first.shape, i+1, item.shape)
		}
	}
	s := matrixOf(len(items), first.size())
	if slices.ContainsFunc(items, func(v value) bool { return v.rank == rankScalar }) {
		s = columnOf(len(items))
	}
	return t.tabulate(s, x.Span, func(k int) form { return items[k/s.cols].entries[k%s.cols] })
}
