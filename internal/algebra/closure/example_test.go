package closure_test

import (
	"context"
	"fmt"

	"github.com/polyjump/polyjump/internal/algebra/closure"
	"github.com/polyjump/polyjump/internal/algebra/monomial"
	"github.com/polyjump/polyjump/poly"
	"github.com/polyjump/polyjump/sym"
)

// Brownian motion has one local moment, m_2 = 1, so x^5 reaches only odd powers.
func ExampleOperator_Close() {
	op := closure.Operator{Weights: []int{1}, Moment: func(b monomial.Monomial) ([]closure.Summand, error) {
		if b.Degree() != 2 {
			return nil, nil
		}
		return []closure.Summand{{Coef: sym.Int(1)}}, nil
	}}
	set := monomial.NewSpace(1, 5).NewSet()
	set.Add(monomial.Sparse(poly.Monomial{5}))
	m, err := op.Close(context.Background(), set, 100)
	fmt.Println(op.Monomial(set, 1), op.Monomial(set, 2), m.Values(), err)
	// Output: [3] [1] [10 3] <nil>
}
