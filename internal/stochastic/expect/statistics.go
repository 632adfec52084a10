package expect

import (
	"fmt"
	"strings"

	"github.com/polyjump/polyjump/internal/graph/dag"
)

// Statistics are the usual ones under an expectation E. Mean is the same
// expectation, for use inside E. Density and Quantile are nil if there is no law to ask.
type Statistics struct {
	E, Mean           func(*dag.Node) *dag.Node
	Density, Quantile func(y, at *dag.Node) *dag.Node
}

// Statistics returns the operator's statistics.
func (o Operator) Statistics() Statistics { return Statistics{o.E, o.Inner().E, o.Density, o.Quantile} }

func (s Statistics) centre(y *dag.Node) *dag.Node { return dag.Sub(y, s.Mean(y)) }

func (s Statistics) central(y *dag.Node, k int) *dag.Node { return s.E(dag.PowInt(s.centre(y), k)) }

// Var returns the variance.
func (s Statistics) Var(y *dag.Node) *dag.Node { return s.central(y, 2) }

// SD returns the standard deviation.
func (s Statistics) SD(y *dag.Node) *dag.Node { return dag.Sqrt(s.Var(y)) }

// Skew returns the skewness.
func (s Statistics) Skew(y *dag.Node) *dag.Node {
	return standardised(s.central(y, 3), s.Var(y), 3)
}

// Kurt returns the kurtosis.
func (s Statistics) Kurt(y *dag.Node) *dag.Node {
	return standardised(s.central(y, 4), s.Var(y), 4)
}

// Cov returns the covariance.
func (s Statistics) Cov(y, z *dag.Node) *dag.Node { return s.E(dag.Mul(s.centre(y), s.centre(z))) }

// Corr returns the correlation.
func (s Statistics) Corr(y, z *dag.Node) *dag.Node {
	return standardised(s.Cov(y, z), dag.Mul(s.Var(y), s.Var(z)), 1)
}

// standardised returns a moment over the square root of a variance to the power k.
func standardised(moment, variance *dag.Node, k int) *dag.Node {
	return dag.Defer(func(_ *dag.Expander, args []*dag.Node) (*dag.Node, error) {
		v, flat := args[1], fmt.Errorf("%w: the variance is zero", dag.ErrDivision)
		if v.IsZero() {
			return nil, flat
		}
		if !v.Has(dag.Random) {
			v = dag.After(v, dag.Require(v, dag.Rule{Relation: dag.IsNonZero, Broken: func([]float64) error { return flat }}))
		}
		quotient := dag.Quo(args[0], dag.Mul(dag.PowInt(v, k/2), dag.PowInt(dag.Sqrt(v), k%2)))
		if quotient.IsZero() && !v.Has(dag.Random) {
			return dag.After(quotient, v), nil // a product with zero forgets the check
		}
		return quotient, nil
	}, moment, variance).Printed(strings.TrimSuffix(fmt.Sprint("$0/sqrt($1)^", k), "^1"))
}
