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

// value translates any expression, within the limits.
func (t *translator) value(x syntax.Expr, in *env) value {
	at := x.Pos()
	if in.locals != nil && !t.afford(1, at) || t.exhausted(false) {
		return spoilt(at)
	}
	if t.depth >= limit.Depth {
		return t.tooDeep(at)
	}
	siblings := t.height
	t.depth++
	t.height = height{}
	v := t.translate(x, in)
	v.height = v.height.max(t.height)
	v.height.operations++
	if v.height.operations > limit.Depth && !v.failed() {
		v = t.tooDeep(at)
	}
	t.depth--
	t.height = siblings.max(v.height)
	if _, isName := x.(*syntax.Name); isName && !v.single() {
		return v // which has been paid for
	}
	for _, f := range v.entries {
		if n := t.spend(f.plain, at); n != f.plain {
			return scalarNode(n, at)
		}
		for _, d := range f.terms {
			if n := t.spend(d.coef, at); n != d.coef {
				return scalarNode(n, at)
			}
		}
	}
	return v
}

func (t *translator) tooDeep(at syntax.Span) value {
	return t.refuse(at, "", "the definitions nest deeper than the limit of %d operations", limit.Depth)
}

// exhausted reports whether the translation must stop, or that part of it which expands
// the text.
func (t *translator) exhausted(expanding bool) bool {
	return expanding && t.work >= limit.Inlining || t.arithmetic > limit.Arithmetic || t.ctx.Err() != nil
}

// afford pays for operations that the text expands to, and reports whether it could.
func (t *translator) afford(operations int, at syntax.Span) bool {
	if t.work >= limit.Inlining {
		return false
	}
	t.work += int64(operations)
	if t.work >= limit.Inlining {
		t.errorf(at, "", "the loops, matrices and let functions expand to more than the limit of %d operations", limit.Inlining)
	}
	return t.work < limit.Inlining
}

// affordArray pays for the room of a vector or a matrix. An entry costs less than an
// operation, since most of a large matrix is usually 0.
func (t *translator) affordArray(s shape, at syntax.Span) bool {
	const entriesPerOperation = 4
	return t.fits(s, at) && t.afford(s.size()/entriesPerOperation, at)
}

// fits reports whether a shape is within the limit, and refuses it otherwise.
func (t *translator) fits(s shape, at syntax.Span) bool {
	if int64(s.rows)*int64(s.cols) > limit.Entries {
		t.errorf(at, "make the sizes smaller", "%v is over the limit of %d entries", s, limit.Entries)
		return false
	}
	return true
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
