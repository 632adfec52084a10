package closure

import (
	"context"
	"errors"

	"github.com/polyjump/polyjump/internal/algebra/monomial"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// Full returns G_n: the matrix on all monomials of weighted degree up to n, by
// increasing plain degree and then lexicographically, the first factor first.
func (op Operator) Full(ctx context.Context, n, allowed int) (*Matrix, error) {
	if n < 0 {
		return nil, errors.New("the degree must not be negative")
	}
	if err := limit.CheckDegree(n); err != nil {
		return nil, err
	}
	if op.count(n) > float64(allowed) {
		return nil, &limit.SizeError{Limit: allowed}
	}
	set := monomial.NewSpace(len(op.Weights), n).NewSet()
	a := make([]uint16, len(op.Weights))
	var fill func(v, degree, room int)
	fill = func(v, degree, room int) {
		switch {
		case degree == 0:
			set.Add(a)
		case v < len(a) && degree <= room:
			for e := min(degree, room/op.Weights[v]); e >= 0; e-- {
				a[v] = uint16(e)
				fill(v+1, degree-e, room-e*op.Weights[v])
			}
		}
	}
	for degree := range n + 1 {
		fill(0, degree, n)
	}
	return op.Close(ctx, set, allowed)
}

// count returns the number of monomials of weighted degree up to n.
func (op Operator) count(n int) float64 {
	upTo := make([]float64, n+1)
	for k := range upTo {
		upTo[k] = 1
	}
	for _, w := range op.Weights {
		for k := w; k <= n; k++ {
			upTo[k] += upTo[k-w]
		}
	}
	return upTo[n]
}
