package pricing

import (
	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/stochastic/expect"
)

// American returns today's value of the right to take a payoff once, at any time up to T. The
// payoff is a function of the undated factors and of [expr.Time], the time of exercise, which
// may also be a date of the market's quantities. It is discounted if the market has a discount factor.
func (m *Market) American(payoff, T expr.Expr) expr.Expr {
	m = m.orZero()
	if m.discount == nil {
		return m.process.American(payoff, T)
	}
	return bridge.Expr(expect.Operator(*m.process).American(m.right(payoff), bridge.Node(T)))
}

// Bermudan is like [Market.American], for exercise at one of some rising dates only. The first
// may be today.
func (m *Market) Bermudan(payoff expr.Expr, dates []expr.Expr) expr.Expr {
	m = m.orZero()
	if m.discount == nil {
		return m.process.Bermudan(payoff, dates)
	}
	return bridge.Expr(expect.Operator(*m.process).Bermudan(m.right(payoff), bridge.Nodes(dates...)))
}

func (m *Market) right(payoff expr.Expr) expect.Right {
	return expect.Right{Payoff: bridge.Node(payoff), Discount: bridge.Node(m.Discount(expr.Time()))}
}
