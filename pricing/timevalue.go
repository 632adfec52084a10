package pricing

import (
	"context"
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/expect"
)

// An option in the money has the volatility of the opposite option at its time value,
// which is its price less the intrinsic value. That may be 1e-25 of the price. So the
// difference is made part of the graph, where the evaluator raises the precision until
// what is exact in it has cancelled. Parity makes all of it exact but the time value.

// node returns the volatility for expanded arguments.
func (v implied) node(x *dag.Expander, args []*dag.Node) *dag.Node {
	direct := dag.Call(v, args...)
	excess := dag.Sub(args[forwardArg], args[strikeArg])
	if v.put {
		excess = dag.Neg(excess)
	}
	if x.Symbolic || x.Fingerprint(excess) == 0 {
		return direct
	}
	fromTimeValue := func(timeValue *dag.Node) *dag.Node {
		opposite := implied{lognormal: v.lognormal, put: !v.put}
		return dag.Call(opposite, slices.Concat([]*dag.Node{timeValue}, args[priceArg+1:])...)
	}
	timeValue := dag.Sub(args[priceArg], dag.Mul(args[discountArg], excess))
	if !args[priceArg].Has(dag.Approximate) {
		return dag.Call(either{}, excess, fromTimeValue(timeValue), direct)
	}
	other, margin := expect.ByParity(x, timeValue)
	if other == nil {
		return direct
	}
	return dag.Call(either{}, excess, dag.Call(either{}, margin, fromTimeValue(other), fromTimeValue(timeValue)), direct)
}

// either is the native that chooses between two forms of one number. Its arguments are a
// margin, the form to take if that is plainly positive, and the form to take otherwise or
// if the first fails. It chooses when it is evaluated, so that one expansion, and all that
// its methods have computed, serves both sides of the money.
type either struct{}

// Estimate implements [dag.Native].
func (either) Estimate(ctx context.Context, at dag.Point, args []*dag.Node) (e dag.Estimate, err error) {
	forms := args[2:]
	if margin, err := at.Enclose(ctx, args[0], dag.Goal{Bits: dag.AnyAccuracy}); err == nil {
		if mid, rad := margin.Approx(0); mid > rad {
			forms = args[1:]
		}
	}
	for _, form := range forms {
		var value dag.Enclosure
		value, err = at.Enclose(ctx, form, argumentGoal)
		if err == nil {
			e.Value, e.Error = value.Approx(0)
			break
		}
	}
	return e, err
}

// Derive implements [dag.Native].
func (either) Derive(d *dag.Deriver, n *dag.Node) (*dag.Node, error) {
	return dag.Call(either{}, n.Args[0], d.Of(n.Args[1]), d.Of(n.Args[2])), nil
}
