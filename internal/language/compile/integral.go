package compile

import (
	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/language/syntax"
)

// integral translates integral(g, T1, T2).
func (t *translator) integral(x *syntax.Call, in *env) *dag.Node {
	args := t.nodes(x.Args, in)
	if failed := t.needModel("integral", x.Span, args...); failed != nil {
		return failed
	}
	if z := t.variable(args[0], kindMark); z != nil {
		return t.errorf(x.Args[0].Pos(), t.markHint(z.Name), "the mark %s has a value only at a jump", z.Name)
	}
	for k, arg := range args {
		if arg.Op != dag.OpParam {
			args[k] = t.label(arg, x.Args[k].Pos())
		}
	}
	a := bridge.Exprs(args...)
	return bridge.Node(t.Process.Integral(a[0], a[1], a[2]))
}
