package compile

import (
	"context"
	"strings"

	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/eval"
	"github.com/polyjump/polyjump/internal/support/decimal"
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
