package montecarlo

import (
	"strings"
	"testing"

	"github.com/polyjump/polyjump/internal/support/limit"
)

// On a simplex, d[X_i, X_j] is X_i·(δ_ij - X_j), and each pivot after the first divides.
func TestTooManyCorrelatedFactorsAreRefusedEarly(t *testing.T) {
	const most = limit.CorrelatedFactors + 1
	for _, n := range []int{most, most + 1, limit.Dimension} {
		order, initial := make([]int, n), make([]float64, n)
		for i := range n {
			order[i] = i
			initial[i] = 1 / float64(n+1)
		}
		rowsRead := 0
		entry := func(i, j int) *Expr {
			rowsRead = max(rowsRead, i+1)
			product := Mul(Const(-1), State(i), State(j))
			if i == j {
				return Add(State(i), product)
			}
			return product
		}
		_, err := eliminate(n, order, entry, simplifier(initial))
		if refused := err != nil && strings.Contains(err.Error(), "limit of 32"); refused != (n > most) {
			t.Errorf("%d factors: the error is %v", n, err)
		}
		if rowsRead > most+1 {
			t.Errorf("%d factors: %d rows were read", n, rowsRead)
		}
	}
}
