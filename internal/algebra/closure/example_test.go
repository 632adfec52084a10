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
	op := closure.Operator{Weights: []int{1}, Moment: func(b poly.Monomial) (poly.Poly[sym.Expr], error) {
		return poly.Const(sym.Ring{}, 1, sym.Int(int64(b[0]-1))), nil
	}}
	set := monomial.NewSpace(1, 5).NewSet()
	set.Add([]uint16{5})
	m, err := op.Close(context.Background(), set, 100)
	fmt.Println(set.Exponents(), m.Values(), err)
	// Output: [5 3 1] [10 3] <nil>
}
