package terminal

import (
	"strings"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/graph/eval"
	"github.com/polyjump/polyjump/internal/support/decimal"
	"github.com/polyjump/polyjump/verify"
)

// Number returns a result in the form that prints it.
func Number(r expr.Result) decimal.Number { return eval.Result(r).Decimal() }

// Complex is like [decimal.Number.Brief] for an eigenvalue.
func Complex(z verify.Eigenvalue, digits int) string {
	re := decimal.Big(z.Re, z.Error).Brief(digits)
	if z.Im.Sign() == 0 {
		return re
	}
	im, negative := strings.CutPrefix(decimal.Big(z.Im, z.Error).Brief(digits), "-")
	if negative {
		return re + " - " + im + "i"
	}
	return re + " + " + im + "i"
}
