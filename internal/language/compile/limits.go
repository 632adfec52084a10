package compile

import (
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/language/syntax"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// A budget is what a file has spent against the limits.
type budget struct {
	work, arithmetic int64
	depth            int    // of the expressions being translated
	height           height // the greatest among the finished operands of the innermost one
}

// A height is the length of the longest chains that lead to a value.
type height struct{ operations, derivatives int }

func (h height) max(g height) height {
	return height{max(h.operations, g.operations), max(h.derivatives, g.derivatives)}
}

// form translates any expression, within the limits.
func (t *translator) form(x syntax.Expr, in *env) form {
	at := x.Pos()
	if in.locals != nil {
		t.work++
		if t.work == limit.Inlining {
			t.errorf(at, "", "the let functions expand to more than the limit of %d operations", limit.Inlining)
		}
	}
	if in.locals != nil && t.work >= limit.Inlining || t.arithmetic > limit.Arithmetic || t.ctx.Err() != nil {
		return plain(dag.Invalid(ErrReported), at)
	}
	if t.depth >= limit.Depth {
		return t.tooDeep(at)
	}
	siblings := t.height
	t.depth++
	t.height = height{}
	f := t.translate(x, in)
	f.height = f.height.max(t.height)
	f.height.operations++
	if f.height.operations > limit.Depth && !f.failed() {
		f = t.tooDeep(at)
	}
	t.depth--
	t.height = siblings.max(f.height)
	f.plain = t.spend(f.plain, at)
	for _, d := range f.terms {
		if n := t.spend(d.coef, at); n != d.coef {
			return plain(n, at)
		}
	}
	return f
}

func (t *translator) tooDeep(at syntax.Span) form {
	return plain(t.errorf(at, "", "the definitions nest deeper than the limit of %d operations", limit.Depth), at)
}

// spend returns n, unless it is a constant that the budget cannot pay for. Keeping
// a fraction in lowest terms takes time quadratic in its length.
func (t *translator) spend(n *dag.Node, at syntax.Span) *dag.Node {
	if n.Op != dag.OpConst || t.arithmetic > limit.Arithmetic {
		return n
	}
	num, den := int64(n.Rat.Num().BitLen()/64), int64(n.Rat.Denom().BitLen()/64)
	cost := num*den + (num+den)*(num+den)/32
	t.arithmetic += cost
	if t.arithmetic > limit.Arithmetic {
		t.fatal = true // nothing is translated from here on
		return t.errorf(at, "a param is rounded as far as the result allows, unlike a number that is written out",
			"the arithmetic on very long exact numbers is over its limit")
	}
	return n
}

// fold applies an associative operation to the nodes. It combines constants by
// halves, which keeps most of them short, and pays for each step.
func (t *translator) fold(op func(...*dag.Node) *dag.Node, nodes []*dag.Node, at syntax.Span) *dag.Node {
	var constants []*dag.Node
	nodes = slices.DeleteFunc(nodes, func(n *dag.Node) bool {
		if n.Op == dag.OpConst {
			constants = append(constants, n)
		}
		return n.Op == dag.OpConst
	})
	if constants != nil {
		nodes = append(nodes, byHalves(constants, func(a, b *dag.Node) *dag.Node { return t.spend(op(a, b), at) }))
	}
	return op(nodes...)
}

// byHalves combines one or more nodes in a balanced tree, and stops at an invalid one.
func byHalves(nodes []*dag.Node, combine func(a, b *dag.Node) *dag.Node) *dag.Node {
	if len(nodes) == 1 {
		return nodes[0]
	}
	left := byHalves(nodes[:len(nodes)/2], combine)
	if left.Op == dag.OpInvalid {
		return left
	}
	return combine(left, byHalves(nodes[len(nodes)/2:], combine))
}
