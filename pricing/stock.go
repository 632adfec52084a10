package pricing

import (
	"context"
	"fmt"
	"sync"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/sym"
)

// prepareStock arranges for the streams to be built when a stock is first priced.
func (m *Market) prepareStock(ctx context.Context) {
	m.streams = sync.OnceValues(func() ([]*stream, error) {
		zeta, c := m.discount, m.dividends
		q, gamma := zeta.node(zeta.level), zeta.node(zeta.rate.Neg())
		first, err := m.newStream(ctx, bridge.Node(m.Decay()), dag.Mul(q, c.node(c.drift)))
		seasonal := c.seasonal.Diff(dag.TimeName)
		if err != nil || seasonal.IsZero() {
			return []*stream{first}, err
		}
		second, err := m.newStream(ctx, gamma, dag.Mul(q, c.node(seasonal)))
		return []*stream{first, second}, dag.At(c.label, err)
	})
	if m.shift != nil {
		m.shift.prepareStock(ctx)
	}
}

// presentValue returns the integral over s > t of (s - t)^k E[ζ_s D_s | t], for
// k = 0 or 1.
func (m *Market) presentValue(k int, t expr.Expr) expr.Expr {
	switch {
	case m.discount == nil:
		return noDiscount()
	case m.dividends == nil:
		return noDividends()
	}
	sum := dag.Defer(func(x *dag.Expander, args []*dag.Node) (*dag.Node, error) {
		streams, err := m.streams()
		if err != nil {
			return nil, err
		}
		terms := []*dag.Node{m.shift.presentValue(k, args[0])}
		for _, s := range streams {
			value, err := s.presentValue(x, k, args[0])
			if err != nil {
				return nil, err
			}
			terms = append(terms, value)
		}
		return dag.Mul(m.discount.defined, m.dividends.defined, dag.Add(terms...)), nil
	}, bridge.Node(t)).Printed([]string{"discounted_dividends($0)", "time_weighted_dividends($0)"}[k])
	return inOrder(bridge.Expr(sum), []string{"t"}, t)
}

// discountedStock returns ζ_t S_t.
func (m *Market) discountedStock(t expr.Expr) expr.Expr {
	switch {
	case m.bubble == nil:
		return m.presentValue(0, t)
	case m.dividends == nil:
		return m.martingale(t)
	}
	return m.presentValue(0, t).Add(m.martingale(t))
}

// martingale returns the bubble at t, behind the check that it has no drift.
func (m *Market) martingale(t expr.Expr) expr.Expr {
	f := m.bubble
	drift, err := sym.Collect(f.drift, m.model.Generator.Factors())
	if err != nil {
		return bridge.Expr(dag.Invalid(err))
	}
	var checks []*dag.Node
	for _, c := range drift.Terms() {
		checks = append(checks, dag.Labeled(dag.Require(f.node(c), dag.Rule{Relation: dag.IsZero, Broken: func([]float64) error {
			return fmt.Errorf("the bubble is not a martingale: its drift is %v", f.drift.Mul(sym.Exp(f.rate.Mul(sym.Symbol(dag.TimeName)))))
		}}), f.label))
	}
	return m.at(dag.Mul(dag.After(dag.Int(1), checks...), f.value()), t)
}

// Stock returns S_t: the present value of all later dividends, plus the bubble
// over ζ_t. It is an error if the present value is infinite.
func (m *Market) Stock(t expr.Expr) expr.Expr {
	m = m.orZero()
	return m.discountedStock(t).Quo(m.Discount(t))
}

// StockForward returns the forward price at t of the stock at T.
func (m *Market) StockForward(t, T expr.Expr) expr.Expr {
	m = m.orZero()
	forward := m.given(t, m.discountedStock(T)).Quo(positive(m.discountedBond(t, T)))
	return inOrder(forward, []string{"t", "T"}, t, T)
}

// Duration returns the mean time from t to the dividends, weighted by their
// present values. A bubble plays no part in it.
func (m *Market) Duration(t expr.Expr) expr.Expr {
	m = m.orZero()
	return m.presentValue(1, t).Quo(positive(m.presentValue(0, t)))
}

// Decay returns gamma - beta, by which discounting outpaces the growth of the
// dividends. The stock is finite if the eigenvalues that it reaches lie below that.
func (m *Market) Decay() expr.Expr {
	m = m.orZero()
	switch {
	case m.discount == nil:
		return noDiscount()
	case m.dividends == nil:
		return noDividends()
	}
	return bridge.Expr(dag.Neg(dag.Add(m.discount.node(m.discount.rate), m.dividends.node(m.dividends.rate))))
}
