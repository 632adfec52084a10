package expect

import (
	"context"

	"github.com/polyjump/polyjump/density"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// Explain returns the density behind a native, and its estimates by order, or nil
// if the native is not an expectation from moments.
func Explain(ctx context.Context, at dag.Point, native *dag.Node) (*density.Explanation, error) {
	e, ok := native.Native.(*estimator)
	if !ok || e.wrt != nil {
		return nil, nil
	}
	m, ok := e.method.(*integral)
	if !ok {
		return nil, nil
	}
	t, err := m.term(ctx, weighted{1, at})
	if err != nil {
		return nil, err
	}
	return density.Explain(ctx, t.Variable, t.Payoff, m.options)
}

// DescribeUnderlying writes the random variable of a native that is an expectation,
// and the density of the measure under which its moments are taken, if it has one.
func DescribeUnderlying(ctx context.Context, at dag.Point, native *dag.Node) (variable, measure string, err error) {
	variable, err = Describe(ctx, at, native.Args[0], false)
	if err == nil && len(native.Args) > 1 && native.Args[1].Has(dag.Random) {
		measure, err = Describe(ctx, at, native.Args[1], false)
	}
	return variable, measure, err
}

// Underlying returns the random variable of a native that is an expectation, and
// the graph of its moments up to an order if those have been computed.
func Underlying(native *dag.Node, n int) (y, moments *dag.Node) {
	e, ok := native.Native.(*estimator)
	if !ok {
		return nil, nil
	}
	if m, ok := e.method.(*integral); ok {
		best := 0
		for key, o := range m.moments.orders {
			if o.standard != nil && key.n >= n && (best == 0 || key.n < best) {
				best, moments = key.n, o.standard
			}
		}
	}
	return native.Args[0], moments
}

// InNumbers returns the expectation that a native hands to its solvers at a point, or
// nil if it has none.
func InNumbers(ctx context.Context, at dag.Point, native *dag.Node) (*sde.Expectation, error) {
	if e, ok := native.Native.(*estimator); ok {
		if c, ok := e.method.(*choice); ok && c.problem != nil {
			return c.problem.bind(ctx, at)
		}
	}
	return nil, nil
}
