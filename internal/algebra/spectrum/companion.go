package spectrum

import (
	"github.com/polyjump/polyjump/internal/numeric/sparse"
	"github.com/polyjump/polyjump/sym"
)

// Companion returns a matrix whose eigenvalues are the roots of a monic p.
func (p Poly) Companion() (*sparse.Pattern, []sym.Expr) {
	n := int32(p.Degree())
	pattern, values := sparse.New(), make([]sym.Expr, n+1)
	values[n] = sym.Int(1)
	for i := range n {
		values[i] = p[i].Neg()
		pattern.Add(n-1, i)
		if i > 0 {
			pattern.Add(i-1, n)
		}
		pattern.EndRow()
	}
	return pattern, values
}
