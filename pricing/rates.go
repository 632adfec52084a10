package pricing

import (
	"errors"
	"fmt"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/support/limit"
)

func noDiscount() expr.Expr { return absent("discount factor", "discount = exp(-0.03*t)") }

// Discount returns the discount factor ζ_t.
func (m *Market) Discount(t expr.Expr) expr.Expr {
	m = m.orZero()
	f := m.discount
	if f == nil {
		return noDiscount()
	}
	zeta := dag.Mul(f.growth(), f.positiveProfile(), dag.Positive(f.node(f.level)))
	if m.adjustment != nil {
		zeta = dag.Mul(m.adjustment.value, zeta)
	}
	return inOrder(m.at(zeta, t), []string{"t"}, t)
}

// ShortRate returns r_t = γ - Gq(X_t)/q(X_t), for the discount factor exp(-γt) q(X_t).
// Any further function of time takes its own rate of growth from that.
func (m *Market) ShortRate(t expr.Expr) expr.Expr {
	m = m.orZero()
	f := m.discount
	if f == nil {
		return noDiscount()
	}
	rate := dag.Quo(dag.Mul(f.defined, f.node(f.drift.Neg())), dag.Positive(f.node(f.level)))
	if m.adjustment != nil {
		rate = dag.Add(rate, m.adjustment.rate)
	}
	return inOrder(m.at(rate, t).Add(m.profileRate(t)), []string{"t"}, t)
}

// discountedBond returns ζ_t P(t, T) = E[ζ_T | t].
func (m *Market) discountedBond(t, T expr.Expr) expr.Expr { return m.given(t, m.Discount(T)) }

// Bond returns P(t, T), the value at t of one unit paid at T.
func (m *Market) Bond(t, T expr.Expr) expr.Expr {
	m = m.orZero()
	return inOrder(positive(m.discountedBond(t, T)).Quo(m.Discount(t)), []string{"t", "T"}, t, T)
}

// discountedAnnuity returns ζ_t times the annuity.
func (m *Market) discountedAnnuity(t, T0, Tn, period expr.Expr) expr.Expr {
	sum := dag.Defer(func(x *dag.Expander, args []*dag.Node) (*dag.Node, error) {
		sign, err := x.Sign(args[0])
		if err != nil {
			return nil, err
		} else if sign <= 0 {
			return nil, errors.New("the period must be positive")
		}
		n, whole, err := x.Whole(dag.Quo(args[1], args[0]))
		switch {
		case err != nil:
			return nil, err
		case whole && n <= 0:
			return nil, errors.New("the last date Tn must be after the first, T0")
		case !whole:
			return nil, dag.Hint(errors.New("the period does not divide the time from T0 to Tn"),
				"T0 and Tn are dates, not lengths; write a month as 1/12")
		case n > limit.Periods:
			return nil, fmt.Errorf("%d periods are over the limit of %d", n, limit.Periods)
		}
		period, t, T0 := bridge.Expr(args[0]), bridge.Expr(args[2]), bridge.Expr(args[3])
		bonds := make([]expr.Expr, n)
		for k := range bonds {
			bonds[k] = m.discountedBond(t, T0.Add(bridge.Expr(dag.Int(k+1)).Mul(period)))
		}
		return bridge.Node(positive(period.Mul(expr.Sum(bonds...)))), nil
	}, bridge.Nodes(period, Tn.Sub(T0), t, T0)...).Printed("discounted_annuity($2, $3, $3 + $1, $0)")
	return inOrder(bridge.Expr(sum), []string{"t", "T0"}, t, T0)
}

// discountedFloatingLeg returns ζ_t (P(t, T0) - P(t, Tn)).
func (m *Market) discountedFloatingLeg(t, T0, Tn expr.Expr) expr.Expr {
	return m.discountedBond(t, T0).Sub(m.discountedBond(t, Tn))
}

// Annuity returns the value at t of receiving period at each of the dates
// T0 + period, T0 + 2 period, ..., Tn.
func (m *Market) Annuity(t, T0, Tn, period expr.Expr) expr.Expr {
	m = m.orZero()
	return m.discountedAnnuity(t, T0, Tn, period).Quo(m.Discount(t))
}

// Swap returns the value at t of a payer swap from T0 to Tn with the fixed rate
// K: P(t, T0) - P(t, Tn) - K times the annuity.
func (m *Market) Swap(t, T0, Tn, period, K expr.Expr) expr.Expr {
	m = m.orZero()
	return m.discountedFloatingLeg(t, T0, Tn).Sub(K.Mul(m.discountedAnnuity(t, T0, Tn, period))).Quo(m.Discount(t))
}

// SwapRate returns the fixed rate at which that swap is worth nothing at t.
func (m *Market) SwapRate(t, T0, Tn, period expr.Expr) expr.Expr {
	m = m.orZero()
	return m.discountedFloatingLeg(t, T0, Tn).Quo(m.discountedAnnuity(t, T0, Tn, period))
}
