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
	space := monomial.NewSpace(b.Vars(), n)
	if b.Vars() == 0 {
		set := space.NewSet()
		set.Add(nil)
		return op.Close(ctx, set, allowed)
	}
	// One spare row is where the set stages a monomial that it looks up.
	exponents := memory.Make[uint16]((b.Len() + 1) * b.Vars())[:b.Len()*b.Vars()]
	for i, m := range b.Scan() {
		row := exponents[i*len(m):][:len(m)]
		for v, e := range m {
			row[v] = uint16(e)
		}
	}
	return op.Close(ctx, space.Distinct(exponents), allowed)
}
