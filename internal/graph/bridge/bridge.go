package bridge

import (
	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/graph/dag"
)

// Node returns the node of an expression.
func Node(x expr.Expr) *dag.Node { return dag.Ref(x).Node() }

// Expr returns the expression of a node.
func Expr(n *dag.Node) expr.Expr { return expr.Expr(n.Ref()) }

// Nodes returns the nodes of expressions.
func Nodes(xs ...expr.Expr) []*dag.Node {
	nodes := make([]*dag.Node, len(xs))
	for i, x := range xs {
		nodes[i] = Node(x)
	}
	return nodes
}

// Exprs returns the expressions of nodes.
func Exprs(nodes ...*dag.Node) []expr.Expr {
	xs := make([]expr.Expr, len(nodes))
	for i, n := range nodes {
		xs[i] = Expr(n)
	}
	return xs
}
