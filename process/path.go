package process

import (
	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/expect"
)

// Highest returns the highest value that g, a function of the undated factors and
// [expr.Time], takes in continuous time from one date to another, both included. It is a
// random variable, or a number if g reads no random factor.
func (p *Process) Highest(g, from, to expr.Expr) expr.Expr {
	return p.build(func() *dag.Node { return p.operator().Highest(bridge.Node(g), bridge.Node(from), bridge.Node(to)) })
}

// Lowest is like [Process.Highest], for the lowest value.
func (p *Process) Lowest(g, from, to expr.Expr) expr.Expr {
	return p.build(func() *dag.Node { return p.operator().Lowest(bridge.Node(g), bridge.Node(from), bridge.Node(to)) })
}

// American returns the largest mean of a payoff that any rule for stopping by the date T
// reaches. Never to stop gives 0. The payoff is a function of the undated factors and
// [expr.Time], and is not discounted; package pricing does that.
func (p *Process) American(payoff, T expr.Expr) expr.Expr {
	return p.build(func() *dag.Node { return p.operator().American(undiscounted(payoff), bridge.Node(T)) })
}

// Bermudan is like [Process.American], for rules that stop at one of some rising dates only.
// The first may be today.
func (p *Process) Bermudan(payoff expr.Expr, dates []expr.Expr) expr.Expr {
	return p.build(func() *dag.Node { return p.operator().Bermudan(undiscounted(payoff), bridge.Nodes(dates...)) })
}

func undiscounted(payoff expr.Expr) expect.Right {
	return expect.Right{Payoff: bridge.Node(payoff), Discount: dag.Int(1)}
}
