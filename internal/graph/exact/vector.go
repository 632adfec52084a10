package exact

import (
	"context"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/sym"
)

// vector performs an operation on vectors of symbols.
func (e *Evaluator) vector(ctx context.Context, n *dag.Node, a [][]sym.Expr) ([]sym.Expr, error) {
	switch n.Op {
	case dag.OpElement:
		return a[0][n.K : n.K+1], nil
	case dag.OpFlow, dag.OpIntegral:
		return e.solve(ctx, n, a)
	}
	sums, err := summands(n)
	if err != nil {
		return nil, err
	}
	out := make([]sym.Expr, n.K)
	for i, products := range sums {
		terms := make([]sym.Expr, len(products))
		for k, p := range products {
			terms[k] = sym.Int(1)
			for j, f := range p {
				x := a[f.arg][f.index]
				if e.Bracketed && len(p) > 1 && x.Size() > maxOpen {
					x = sym.Bracket(x)
				}
				if j == 0 {
					terms[k] = x
				} else {
					terms[k] = terms[k].Mul(x)
				}
			}
		}
		out[i] = sym.Sum(terms...)
	}
	return out, nil
}

// An operand is an element of one of a node's arguments.
type operand struct{ arg, index int }

type product []operand

// summands returns, for each element of a multilinear operation, its terms.
func summands(n *dag.Node) ([][]product, error) {
	terms := make([][]product, n.K)
	switch n.Op {
	case dag.OpPack:
		for i := range terms {
			terms[i] = []product{{{i, 0}}}
		}
	case dag.OpGather:
		for i, k := range n.Index[0] {
			terms[i] = []product{{{0, int(k)}}}
		}
	case dag.OpScatter:
		for p, part := range n.Args {
			for k := range length(part) {
				i := k
				if n.Index[p] != nil {
					i = int(n.Index[p][k])
				}
				terms[i] = append(terms[i], product{{p, k}})
			}
		}
	case dag.OpConvolve:
		width := length(n.Args[1])
		for k, i := range n.Index[0] {
			terms[i] = append(terms[i], product{{0, k / width}, {1, k % width}})
		}
	case dag.OpCorrelate:
		width := length(n.Args[0])
		for k, j := range n.Index[0] {
			terms[k/width] = append(terms[k/width], product{{0, k % width}, {1, int(j)}})
		}
	case dag.OpProducts:
		start, index := n.Index[0], n.Index[1]
		for i := range terms {
			var p product
			for _, k := range index[start[i]:start[i+1]] {
				p = append(p, operand{0, int(k)})
			}
			terms[i] = []product{p}
		}
	case dag.OpApply:
		for i := range terms {
			for col, term := range n.Pattern.Row(i) {
				terms[i] = append(terms[i], product{{0, int(term)}, {1, int(col)}})
			}
		}
	default:
		return nil, n.Op.Unsupported("a formula")
	}
	return terms, nil
}

// length returns the number of elements in a node's value.
func length(n *dag.Node) int {
	for n.Op == dag.OpAfter {
		n = n.Args[0]
	}
	if n.IsVector() {
		return n.K
	}
	return 1
}
