package expect

import (
	"fmt"

	"github.com/polyjump/polyjump/internal/dag"
)

// Statistics are the usual ones under an expectation E. Mean is the same
// expectation, for use inside E.
type Statistics struct{ E, Mean func(*dag.Node) *dag.Node }

// Statistics returns the operator's statistics.
func (o Operator) Statistics() Statistics { return Statistics{o.E, o.Inner().E} }

func (s Statistics) centre(y *dag.Node) *dag.Node { return dag.Sub(y, s.Mean(y)) }

func (s Statistics) central(y *dag.Node, k int) *dag.Node { return s.E(dag.PowInt(s.centre(y), k)) }

// Var returns the variance.
func (s Statistics) Var(y *dag.Node) *dag.Node { return s.central(y, 2) }

// SD returns the standard deviation.
func (s Statistics) SD(y *dag.Node) *dag.Node { return dag.Sqrt(s.Var(y)) }

// Skew returns the skewness.
func (s Statistics) Skew(y *dag.Node) *dag.Node {
	v := s.spread(y)
	return dag.Quo(s.central(y, 3), dag.Mul(v, dag.Sqrt(v)))
}

// Kurt returns the kurtosis.
func (s Statistics) Kurt(y *dag.Node) *dag.Node {
	return dag.Quo(s.central(y, 4), dag.PowInt(s.spread(y), 2))
}

// Cov returns the covariance.
func (s Statistics) Cov(y, z *dag.Node) *dag.Node { return s.E(dag.Mul(s.centre(y), s.centre(z))) }

// Corr returns the correlation.
func (s Statistics) Corr(y, z *dag.Node) *dag.Node {
	return dag.Quo(s.Cov(y, z), dag.Sqrt(dag.Mul(s.spread(y), s.spread(z))))
}

// spread returns a variance that is about to be divided by.
func (s Statistics) spread(y *dag.Node) *dag.Node {
	return dag.Defer(func(_ *dag.Expander, args []*dag.Node) (*dag.Node, error) {
		if args[0].Has(dag.Random) {
			return args[0], nil
		}
		return dag.After(args[0], dag.Require(args[0], dag.Rule{Relation: dag.IsNonZero, Broken: func([]float64) error {
			return fmt.Errorf("%w: the variance is zero", dag.ErrDivision)
		}})), nil
	}, s.Var(y))
}
