package admit

import (
	"fmt"

	"github.com/polyjump/polyjump/internal/algebra/spectrum"
	"github.com/polyjump/polyjump/sym"
)

// wholeMatrix bounds the size of the G_n that a remark is worth.
const wholeMatrix = 300

// Abscissa words how the eigenvalues of G_n, for the degree n of p, compare with
// gamma - beta. It returns "" if that would take long.
func (j *Judge) Abscissa(p, decay sym.Expr) string {
	q, err := sym.Collect(p, j.model.Generator.Factors())
	bound, known := j.number(decay)
	if err != nil || !known || j.model.NotPolynomial != nil {
		return ""
	}
	n := 0
	for power := range q.Terms() {
		degree := 0
		for i, e := range power {
			degree += e * j.model.Operator.Weights[i]
		}
		n = max(n, degree)
	}
	text := fmt.Sprintf(" = %.6g", bound)
	g, err := j.model.Operator.Full(j.ctx, n, wholeMatrix)
	if err != nil {
		return text
	}
	values := g.Values()
	for i := range values {
		values[i] = j.Bind(values[i])
		if len(values[i].Symbols()) > 0 {
			return text
		}
	}
	a, err := spectrum.NewAbscissa(j.ctx, g.Pattern, values)
	if err != nil {
		return text
	}
	lo, _, err := a.Enclose(j.ctx, 60)
	if err != nil {
		return text
	}
	abscissa, _ := lo.Float64()
	if abscissa < bound {
		return text + fmt.Sprintf("; so have all those of G_%d, up to %.6g, as Proposition 2.3 asks", n, abscissa+0)
	}
	return text + fmt.Sprintf("; those of all of G_%d go up to %.6g, so Proposition 2.3 alone would not show it", n, abscissa)
}
