package pricing

import (
	"errors"
	"fmt"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/model"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// A Curve is today's prices of some zero-coupon bonds. A market reprices them by multiplying
// its discount factor by a function of time, which is 1 today, log-linear between the dates,
// and constant after the last.
type Curve struct {
	Dates []expr.Expr // after today, and increasing
	Bonds []expr.Expr // the price of one unit paid at each date
}

// An adjustment is the function φ of time that makes a market reprice a [Curve].
type adjustment struct {
	value *dag.Node // φ(t)
	rate  *dag.Node // -φ'(t)/φ(t), which is constant between the dates
}

// newAdjustment returns the adjustment of a market that has none yet.
func (m *Market) newAdjustment(c Curve) (*adjustment, error) {
	dates, bonds := bridge.Nodes(c.Dates...), bridge.Nodes(c.Bonds...)
	switch {
	case len(dates) == 0:
		return nil, errors.New("a curve needs at least one bond")
	case len(dates) != len(bonds):
		return nil, dag.At(dates[0].Label, fmt.Errorf("the curve has %d dates, but %d bonds", len(dates), len(bonds)))
	case len(dates) > limit.Buckets:
		return nil, dag.At(dates[0].Label, fmt.Errorf("%d bonds are over the limit of %d", len(dates), limit.Buckets))
	}
	t := dag.Var(dag.TimeName)
	var values, rates []*dag.Node
	earlier, before := dag.Int(0), dag.Int(1)
	for k, date := range dates {
		date = dag.After(date, risingDate(date, earlier))
		level := dag.Quo(dag.After(bonds[k], positiveBond(bonds[k])), bridge.Node(m.Bond(expr.Expr{}, bridge.Expr(date))))
		if level.Op == dag.OpInvalid {
			return nil, dag.At(level.Label, level.Err)
		}
		growth, length := dag.Quo(level, before), dag.Sub(date, earlier)
		values = append(values, dag.Mul(before, dag.Pow(growth, dag.Quo(dag.Sub(t, earlier), length))))
		// As an input, the rate can stand in the coefficient of a model.
		rate := &dag.Input{Name: fmt.Sprintf("the bootstrap's rate %d", k+1), Value: dag.Neg(dag.Quo(dag.Log(growth), length)), Tied: true}
		rates = append(rates, dag.Param(rate))
		earlier = date
		before = level
	}
	return &adjustment{dag.Piecewise(t, dates, append(values, before)), dag.Piecewise(t, dates, append(rates, dag.Int(0)))}, nil
}

func risingDate(date, earlier *dag.Node) *dag.Node {
	return dag.Labeled(dag.Require(dag.Sub(date, earlier), dag.Rule{Relation: dag.IsPositive, Broken: func(v []float64) error {
		return fmt.Errorf("the dates of a curve must rise from 0, but %s follows %s", dag.Number(v[0]), dag.Number(v[1]))
	}}, date, earlier), date.Label)
}

func positiveBond(price *dag.Node) *dag.Node {
	return dag.Labeled(dag.Require(price, dag.Rule{Relation: dag.IsPositive, Broken: func(v []float64) error {
		return fmt.Errorf("the price of a bond, %s, is not positive", dag.Number(v[0]))
	}}, price), price.Label)
}

// adjustmentName is that of the factor which equals the adjustment.
const adjustmentName = "the bootstrap's adjustment"

// asFactor returns the adjustment as a factor of a larger model, and its variable there. The
// factor's drift only steps, so that model's moments are exact. No adjustment is the number 1.
func (a *adjustment) asFactor() ([]model.Integrator, *dag.Node) {
	if a == nil {
		return nil, dag.Int(1)
	}
	phi := dag.Var(adjustmentName)
	return []model.Integrator{{Name: adjustmentName, Initial: dag.Int(1), Drift: dag.Neg(dag.Mul(a.rate, phi))}}, phi
}
