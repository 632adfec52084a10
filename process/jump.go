package process

import (
	"fmt"
	"slices"
	"sync"

	"github.com/polyjump/polyjump/internal/algebra/monomial"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/mark"
	"github.com/polyjump/polyjump/internal/support/limit"
	"github.com/polyjump/polyjump/poly"
	"github.com/polyjump/polyjump/sym"
)

// jumpMoments computes the moments of jump sizes for the generator, and keeps
// the conditions under which they are finite.
type jumpMoments struct {
	marks *mark.Set

	mu     sync.Mutex
	checks map[string][]*dag.Node // by the order b
}

// of returns the function b ↦ E[size^b].
func (j *jumpMoments) of(size []sym.Expr) func(poly.Monomial) (sym.Expr, error) {
	return func(b poly.Monomial) (sym.Expr, error) {
		product := sym.Int(1)
		for i, e := range b {
			if e > 0 {
				product = product.Mul(size[i].PowInt(e))
			}
		}
		if err := product.Err(); err != nil {
			return product, err
		}
		if terms, order := len(product.Terms()), b.Degree(); terms*order > limit.JumpMoment {
			return product, fmt.Errorf("the jumps' moment of order %d has %d terms; their product is over the limit of %d", order, terms, limit.JumpMoment)
		}
		mean, checks, err := j.marks.Mean(product)
		j.mu.Lock()
		defer j.mu.Unlock()
		key := monomial.Sparse(b).Key()
		j.checks[key] = append(j.checks[key], checks...)
		return mean, err
	}
}

// finite returns the checks of a local moment that has been computed.
func (j *jumpMoments) finite(b monomial.Monomial) []*dag.Node {
	j.mu.Lock()
	defer j.mu.Unlock()
	if len(j.checks) == 0 {
		return nil
	}
	return slices.Clone(j.checks[b.Key()])
}

// compensate subtracts the mean of the jumps of source k from the drifts.
func (b *builder) compensate(k int) {
	for i, written := range b.spec.Jumps[k].Size {
		mean, _, err := b.Marks.Mean(b.Jumps[k].Size[i]) // the first local moment checks that it is finite
		b.fail(written, err)
		b.Factors[i].Drift = b.Factors[i].Drift.Sub(b.Jumps[k].Intensity.Mul(mean))
	}
}
