package closure

import (
	"context"
	"errors"

	"github.com/polyjump/polyjump/basis"
	"github.com/polyjump/polyjump/internal/algebra/monomial"
	"github.com/polyjump/polyjump/internal/support/limit"
	"github.com/polyjump/polyjump/internal/support/memory"
)

// Full returns G_n: the matrix on all monomials of weighted degree up to n, in the
// order of [basis.Weighted].
func (op Operator) Full(ctx context.Context, n, allowed int) (*Matrix, error) {
	if n < 0 {
		return nil, errors.New("the degree must not be negative")
	}
	if err := limit.CheckDegree(n); err != nil {
		return nil, err
	}
	b, err := basis.NewWeighted(op.Weights, n)
	if err != nil || b.Len() > allowed {
		return nil, &limit.SizeError{Limit: allowed}
	}
	powers := int(float64(b.Len())*monomial.MeanTerms(b.Vars()+1, n)) + b.Vars()
	if powers > monomial.MaxPowers {
		return nil, monomial.ErrPowers
	}
	if err := memory.Check(float64(12*b.Len() + 4*powers)); err != nil {
		return nil, err
	}
	list := monomial.NewList(b.Len(), powers)
	for m := range monomial.Graded(op.Weights, n) {
		list.Append(m, nil)
	}
	return op.Close(ctx, monomial.NewSpace(b.Vars(), n).Distinct(list), allowed)
}
