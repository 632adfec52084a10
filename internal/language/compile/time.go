package compile

import (
	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/language/syntax"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// piecewise translates piecewise([dates], [values]).
func (t *translator) piecewise(x *syntax.Call, in *env) *dag.Node {
	dates := t.items(x.Args[0], in)
	values := t.items(x.Args[1], in)
	if failed := firstReported(bridge.Exprs(dag.Pack(dates...), dag.Pack(values...))...); failed != nil {
		return failed
	}
	switch all := dag.Pack(dates...); {
	case all.Has(dag.Unbound):
		v := dag.Find(all, dag.OpVar, dag.Unbound)
		return t.errorf(x.Args[0].Pos(), "", "the dates of piecewise may depend on parameters only, not on %s", v.Name)
	case len(values) != len(dates)+1:
		return t.errorf(x.Args[1].Pos(), "piecewise([1, 2], [a, b, c]) is a before 1, b from 1 and c from 2",
			"piecewise needs %s for %s, not %d", count(len(dates)+1, "value"), count(len(dates), "date"), len(values))
	case len(values) > limit.Pieces:
		return t.errorf(x.Span, "", "%d pieces are over the limit of %d", len(values), limit.Pieces)
	}
	return dag.Piecewise(t.label(dag.Var(dag.TimeName), x.Span), dates, values)
}

// items translates an argument of piecewise.
func (t *translator) items(x syntax.Expr, in *env) []*dag.Node {
	if name, ok := x.(*syntax.Name); ok && t.names[name.Text] != nil {
		if let, ok := t.names[name.Text].stmt.(*syntax.Let); ok && let.Params == nil {
			x = let.Value
		}
	}
	list, ok := x.(*syntax.List)
	if !ok {
		return []*dag.Node{t.errorf(x.Pos(), "write a list in square brackets, as in [0.25, 0.75]", "piecewise needs a list here")}
	}
	nodes := t.nodes(list.Items, in)
	for i, item := range list.Items {
		nodes[i] = t.label(nodes[i], item.Pos())
	}
	return nodes
}

// correlation translates an expression in the parameters and the time.
func (t *translator) correlation(x syntax.Expr) *dag.Node {
	n := t.node(x, &env{})
	for _, k := range []kind{kindFactor, kindMark} {
		if v := t.variable(n, k); v != nil {
			return t.errorf(x.Pos(), "a covariation that changes with the state goes in d[X, Y] = ... dt",
				"a correlation may depend on parameters and the time only, not on %s", v.Name)
		}
	}
	if n.Op == dag.OpInf {
		return t.errorf(x.Pos(), "", "a correlation must be finite")
	}
	return n
}
