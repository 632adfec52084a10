package pricing

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/exact"
	"github.com/polyjump/polyjump/internal/stochastic/model"
	"github.com/polyjump/polyjump/sym"
)

// A flow is exp(rate*t)*level(X) + seasonal(t). Its drift is
// exp(rate*t)*drift(X) + seasonal'(t), where drift = (rate + G) level.
// A discount factor is a flow times a profile, if that is not nil, and the market's adjustment.
type flow struct {
	rate, level, drift, seasonal sym.Expr
	profile                      *dag.Node

	names   exact.Names
	defined *dag.Node // the number 1, behind the checks of what was written
	label   dag.Label
}

func noFlow() *flow { return &flow{names: exact.Names{}, defined: dag.Int(1)} }

func (f *flow) node(a sym.Expr) *dag.Node { return f.names.Node(a) }

// growth returns exp(rate*t).
func (f *flow) growth() *dag.Node {
	return dag.Mul(f.defined, dag.Exp(dag.Mul(f.node(f.rate), dag.Var(dag.TimeName))))
}

// value and speed return the flow and its drift, in the factors and the time.
func (f *flow) value() *dag.Node {
	return dag.Add(dag.Mul(f.growth(), f.node(f.level)), f.node(f.seasonal))
}

func (f *flow) speed() *dag.Node {
	return dag.Add(dag.Mul(f.growth(), f.node(f.drift)), f.node(f.seasonal.Diff(dag.TimeName)))
}

// readFlow reads a declaration. It returns nil for one that is absent.
func (m *Market) readFlow(ctx context.Context, x expr.Expr, what string, seasonal bool) (*flow, error) {
	n := bridge.Node(x)
	if n.IsZero() && n.Label == 0 {
		return nil, nil
	}
	f := &flow{names: maps.Clone(m.model.Names), defined: dag.After(dag.Int(1), dag.Without(dag.Unbound, n)...), label: n.Label}
	err := f.names.Learn(n)
	var a sym.Expr
	if err == nil {
		a, err = exact.Opaque().Scalar(ctx, model.InLogarithms(n, m.model.Prices()))
	}
	prices := sym.Int(1)
	if !seasonal {
		prices = m.model.PricesIn(a)
	}
	if err == nil {
		err = m.separate(f, a.Quo(prices), what, seasonal)
	}
	if err == nil {
		f.level = f.level.Mul(prices)
		f.drift, _, err = m.model.Image(ctx, f.level)
		f.drift = f.drift.Add(f.rate.Mul(f.level))
	}
	return f, dag.At(n.Label, err)
}

// errMisshapen is the cause of refusing a declaration for its form.
var errMisshapen = errors.New("must be")

// separate sets the rate, level and seasonal part of a flow from its normal form.
func (m *Market) separate(f *flow, a sym.Expr, what string, seasonal bool) error {
	shape := "exp(c*t) times a polynomial in the factors"
	if seasonal {
		shape += ", plus a function of t alone"
	}
	misshapen := fmt.Errorf("%s %w %s", what, errMisshapen, shape)
	factors := slices.DeleteFunc(m.model.Generator.Factors(), func(name string) bool { return name == dag.TimeName })
	for _, name := range a.Symbols() {
		if f.node(sym.Symbol(name)).Op == dag.OpVar && name != dag.TimeName && !slices.Contains(factors, name) {
			return fmt.Errorf("%v; %s is not a factor", misshapen, name)
		}
	}
	p, err := sym.Collect(a, factors)
	if err != nil {
		return misshapen
	}
	// Any coefficient shows the rate. That of the constant does if nothing else can.
	var alone, sample sym.Expr
	for power, c := range p.Terms() {
		if seasonal && slices.Max(append(power[:len(power):len(power)], 0)) == 0 {
			alone = c
		} else {
			sample = c
		}
	}
	if sample.IsZero() {
		f.seasonal = alone
		return nil
	}
	t := sym.Symbol(dag.TimeName)
	f.rate = sample.Diff(dag.TimeName).Quo(sample)
	undo := sym.Exp(f.rate.Mul(t).Neg())
	f.level = a.Sub(alone).Mul(undo)
	if f.level.Err() != nil || f.rate.Has(dag.TimeName) || f.level.Has(dag.TimeName) {
		return misshapen
	}
	// A constant that grows at the same rate belongs to the polynomial.
	f.seasonal = alone
	if terms, err := sym.Split(alone.Mul(undo), []string{dag.TimeName}); err == nil {
		for _, term := range terms {
			if len(term.Powers) == 0 {
				f.level = f.level.Add(term.Coef)
				f.seasonal = alone.Sub(term.Coef.Quo(undo))
			}
		}
	}
	return nil
}
