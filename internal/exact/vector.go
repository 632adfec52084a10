package exact

import (
	"context"

	"github.com/polyjump/polyjump/internal/dag"
	"github.com/polyjump/polyjump/sym"
)

// vector performs an operation on vectors of symbols.
func (e *Evaluator) vector(ctx context.Context, n *dag.Node, a [][]sym.Expr) ([]sym.Expr, error) {
	switch n.Op {
	case dag.OpElement:
		return a[0][n.K : n.K+1], nil
	case dag.OpPack:
		return firsts(a), nil
	case dag.OpFlow, dag.OpIntegral:
		return e.solve(ctx, n, a)
	}
	terms := summands(n, a)
	out := make([]sym.Expr, n.K)
	for i := range out {
		out[i] = sym.Sum(terms[i]...)
	}
	return out, nil
}

// summands returns, for each element of a multilinear operation, its terms.
func summands(n *dag.Node, a [][]sym.Expr) [][]sym.Expr {
	terms := make([][]sym.Expr, n.K)
	switch n.Op {
	case dag.OpGather:
		for i, k := range n.Index[0] {
			terms[i] = a[0][k : k+1]
		}
	case dag.OpScatter:
		for p, part := range a {
			for i, x := range part {
				if n.Index[p] != nil {
					i = int(n.Index[p][i])
				}
				terms[i] = append(terms[i], x)
			}
		}
	case dag.OpConvolve:
		for k, i := range n.Index[0] {
			terms[i] = append(terms[i], a[0][k/len(a[1])].Mul(a[1][k%len(a[1])]))
		}
	case dag.OpCorrelate:
		for k, j := range n.Index[0] {
			i := k / len(a[0])
			terms[i] = append(terms[i], a[0][k%len(a[0])].Mul(a[1][j]))
		}
	case dag.OpProducts:
		width := len(n.Exponents) / n.K
		for i := range terms {
			p := sym.Int(1)
			for t, column := range n.Index[0] {
				p = p.Mul(a[t][n.Exponents[i*width+int(column)]])
			}
			terms[i] = []sym.Expr{p}
		}
	case dag.OpApply:
		for i := range terms {
			for col, term := range n.Pattern.Row(i) {
				terms[i] = append(terms[i], a[0][term].Mul(a[1][col]))
			}
		}
	}
	return terms
}
