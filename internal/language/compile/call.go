package compile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/language/syntax"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// call translates f(args): a let function, a built-in one, or a process at a date.
func (t *translator) call(x *syntax.Call, in *env) form {
	name, named := x.Fun.(*syntax.Name)
	if !named {
		return plain(t.dated(t.node(x.Fun, in), x, in), x.Span)
	}
	e := t.names[name.Text]
	b, isBuiltin := t.builtins[name.Text]
	local, isLocal := in.locals[name.Text]
	switch {
	case isLocal && (!isBuiltin || local.plain.Has(dag.Unbound)):
	case e != nil && e.kind == kindLet && !(e.busy && isBuiltin):
		if s := e.stmt.(*syntax.Let); s.Params != nil {
			return t.apply(e, x, in)
		}
		// A let may bear the name of a function, as in `let stock = stock(0)`.
		if isBuiltin && (len(x.Args) != 1 || !t.let(e, name.Span, in).plain.Has(dag.Unbound)) {
			return t.builtin(name.Text, b, x, in)
		}
	case isBuiltin && (e == nil || e.kind != kindFactor || len(x.Args) != 1):
		return t.builtin(name.Text, b, x, in)
	}
	return plain(t.dated(t.node(name, in), x, in), x.Span)
}

// apply inlines a let function.
func (t *translator) apply(e *entity, x *syntax.Call, in *env) (f form) {
	s := e.stmt.(*syntax.Let)
	body := &env{map[string]form{}, in.options, in.inner}
	for i, arg := range x.Args {
		if value := t.form(arg, in); i < len(s.Params) {
			body.locals[s.Params[i].Text] = value
		}
	}
	if len(x.Args) != len(s.Params) {
		return plain(t.errorf(x.Span, "write "+signature(s), "%s takes %s, not %d", e.name.Text, count(len(s.Params), "argument"), len(x.Args)), x.Span)
	}
	if failed := t.define(e, x.Span, func() { f = t.form(s.Value, body) }); failed != nil {
		return plain(failed, x.Span)
	}
	e.used = true
	f.at = x.Span
	return f
}

// signature returns a let function's name with its parameters.
func signature(s *syntax.Let) string {
	names := make([]string, len(s.Params))
	for i, p := range s.Params {
		names[i] = p.Text
	}
	return s.Name.Text + "(" + strings.Join(names, ", ") + ")"
}

// dated translates y(date).
func (t *translator) dated(y *dag.Node, x *syntax.Call, in *env) *dag.Node {
	args := make([]form, len(x.Args))
	for i, arg := range x.Args {
		args[i] = t.form(arg, in)
	}
	if y.Op == dag.OpInvalid {
		return y
	} else if slices.ContainsFunc(args, form.failed) {
		return dag.Invalid(ErrReported)
	}
	text := t.Source.Slice(x.Fun.Pos())
	times := fmt.Sprintf("to multiply, write %s*(...)", text)
	switch {
	case dag.Find(y, dag.OpMacro, dag.Pending) != nil && !y.Has(dag.Unbound):
		return t.errorf(x.Span, times, "%s is not a function, and has its date already", text)
	case !y.Has(dag.Unbound):
		return t.errorf(x.Span, times, "%s is not a function, and does not depend on the factors, so it takes no date", text)
	case len(args) != 1:
		return t.errorf(x.Span, "write "+text+"(1) for its value in one year", "%s takes one date, not %d", text, len(args))
	case len(args[0].terms) > 0 || t.variable(args[0].plain, kindFactor) != nil:
		return t.errorf(x.Args[0].Pos(), times, "this stands where the date of %s belongs, but it is not a number", text)
	case t.variable(y, kindMark) != nil:
		return t.errorf(x.Span, times, "the mark %s takes no date: it has a value only at a jump", t.variable(y, kindMark).Name)
	}
	date := args[0].plain
	if date.Op != dag.OpParam {
		date = t.label(date, x.Args[0].Pos())
	}
	switch {
	case t.Process != nil:
		return t.label(t.Model().At(y, date), x.Span)
	case t.inResults:
		return dag.Invalid(ErrReported)
	case date.Op == dag.OpVar:
		return t.errorf(x.Span, "write "+text+" alone", "in the model, factors stand without a date")
	case !date.IsZero():
		return t.errorf(x.Span, times, "a later date cannot stand in the model, only in results and claims")
	}
	return dag.Rewrite(y, dag.Unbound, func(n *dag.Node) *dag.Node {
		switch {
		case n.Op != dag.OpVar:
			return nil
		case n.Name == dag.TimeName:
			return date
		}
		return t.input(t.names[n.Name], x.Span)
	})
}

// variables returns the variables of a kind in n.
func (t *translator) variables(n *dag.Node, k kind) (found []*dag.Node) {
	if len(t.byKind[k]) == 0 || !n.Has(dag.Unbound) {
		return nil
	}
	dag.Walk(func(v *dag.Node) bool {
		if v.Op == dag.OpVar && t.is(v.Name, k) {
			found = append(found, v)
		}
		return v.Has(dag.Unbound)
	}, n)
	return found
}

// variable returns the first of them, or nil.
func (t *translator) variable(n *dag.Node, k kind) *dag.Node {
	if found := t.variables(n, k); found != nil {
		return found[0]
	}
	return nil
}

func (t *translator) builtin(name string, b builtin, x *syntax.Call, in *env) form {
	if !b.accepts(len(x.Args)) {
		return plain(t.errorf(x.Span, fmt.Sprintf("write %s(%s)", name, b.params), "%s does not take %s", name, count(len(x.Args), "argument")), x.Span)
	}
	var n *dag.Node
	switch {
	case name == "compensated":
		return t.compensated(x, in)
	case b.pure != nil:
		n = b.pure(t.nodes(x.Args, in))
	case b.statistic != nil:
		args := t.nodes(x.Args, in.inside())
		n = b.statistic(t.statistics(dag.Pack(args...), nil, x.Span, in), args)
	case b.market != nil:
		args := t.nodes(x.Args, in.inside())
		n = t.needModel(name, x.Span, args...)
		if n == nil {
			n = bridge.Node(b.market(t.Market.With(t.use(in.options)), bridge.Exprs(args...)))
		}
	default:
		n = b.special(t, x, in)
	}
	return plain(t.label(n, x.Span), x.Span)
}

// needModel returns nil if the model has been built and the arguments are valid,
// and otherwise the node of the failure.
func (t *translator) needModel(what string, at syntax.Span, args ...*dag.Node) *dag.Node {
	if !t.inResults {
		return t.errorf(at, "", "%s cannot stand in the model, only in results and claims", what)
	}
	if all := dag.Pack(args...); all.Op == dag.OpInvalid {
		return all
	}
	if t.Market == nil {
		return dag.Invalid(ErrReported)
	}
	return nil
}

// diff translates diff(y, name).
func (t *translator) diff(x *syntax.Call, in *env) *dag.Node {
	y := t.node(x.Args[0], in)
	wrt := t.node(x.Args[1], in)
	if wrt.Op == dag.OpVar && t.variable(wrt, kindFactor) != nil {
		wrt = t.input(t.names[wrt.Name], x.Span)
	}
	if wrt.Op != dag.OpParam && !reported(wrt) {
		return t.errorf(x.Args[1].Pos(), "to differentiate in a date, make it a param", "diff needs the name of a parameter or of a factor here")
	}
	if failed := t.needModel("diff", x.Span, y, wrt); failed != nil {
		return failed
	}
	t.height.derivatives++
	if t.height.derivatives > limit.Derivative {
		return t.errorf(x.Span, "", "the order of the derivative is over the limit of %d", limit.Derivative)
	}
	return dag.Diff(y, wrt.Input)
}
