package sign

import (
	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/sym"
)

// EncloseAt encloses a function of one symbol at all points of a ball.
func EncloseAt[T any](ar ball.Arith[T], e sym.Expr, x T) (T, error) {
	return enclose(ar, e, func(string) (T, error) { return x, nil })
}
