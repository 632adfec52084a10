package compile

import (
	"context"
	"strings"

	"github.com/polyjump/polyjump/internal/bridge"
	"github.com/polyjump/polyjump/internal/dag"
	"github.com/polyjump/polyjump/internal/decimal"
	"github.com/polyjump/polyjump/internal/eval"
	"github.com/polyjump/polyjump/verify"
)

// Entries calls visit with each entry of a matrix that is not zero at the file's values.
func Entries(ctx context.Context, program *eval.Program, m *verify.Matrix, goal dag.Goal, visit func(row, column int, r eval.Result)) error {
	at := program.Point(ctx)
	for e := range m.Entries() {
		r, err := at.Evaluate(ctx, bridge.Node(e.Value), goal)
		if err != nil {
			return err
		}
		if value, _ := r.Big(); value.Sign() != 0 {
			visit(e.Row, e.Column, r)
		}
	}
	return ctx.Err()
}

// Brief returns the digits of a number without trailing zeros, for tables that
// have no room for errors.
func Brief(n decimal.Number, digits int) string {
	text, _ := n.Text(digits)
	mantissa, exponent, scientific := strings.Cut(text, "e")
	if strings.Contains(mantissa, ".") {
		mantissa = strings.TrimSuffix(strings.TrimRight(mantissa, "0"), ".")
	}
	if scientific {
		return mantissa + "e" + exponent
	}
	return mantissa
}

// Complex is like [Brief] for an eigenvalue.
func Complex(z verify.Eigenvalue, digits int) string {
	re := Brief(decimal.Big(z.Re, z.Error), digits)
	if z.Im.Sign() == 0 {
		return re
	}
	im, negative := strings.CutPrefix(Brief(decimal.Big(z.Im, z.Error), digits), "-")
	if negative {
		return re + " - " + im + "i"
	}
	return re + " + " + im + "i"
}
