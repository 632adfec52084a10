package model

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/polyjump/polyjump/internal/graph/dag"
)

// Semidefinite returns a check that a symmetric matrix is positive
// semidefinite; broken words the error, given the row at which that shows.
//
// It eliminates symmetrically. A negative pivot refutes the claim, and so does
// a zero pivot with anything else in its row. The signs become guards, so at
// other parameter values the check costs only their evaluation.
func Semidefinite(matrix [][]*dag.Node, broken func(row int) error) *dag.Node {
	n := len(matrix)
	return dag.Defer(func(x *dag.Expander, entries []*dag.Node) (*dag.Node, error) {
		if x.Symbolic {
			return dag.Int(0), nil
		}
		if n > smallMatrix && clearlyDefinite(x, n, entries) {
			return dag.Int(0), nil
		}
		row, err := indefiniteRow(x, slices.Collect(slices.Chunk(entries, max(n, 1))))
		if row >= 0 {
			return nil, broken(row)
		}
		if dag.IsMissing(err) {
			err = nil
		}
		return dag.Int(0), err
	}, slices.Concat(matrix...)...)
}

// ErrTooLarge is the cause of giving up on a matrix.
var ErrTooLarge = errors.New("the test for a semidefinite matrix is over the limit")

// Exact elimination is tried first up to the size smallMatrix, and makes at most
// maxUpdates entries.
const (
	smallMatrix = 24
	maxUpdates  = 500_000
)

// clearlyDefinite reports whether Cholesky's method, in float64, goes through on a
// matrix of rationals less a multiple of the identity that outweighs all rounding:
// the backward error of a factorisation is at most about n·eps times the trace
// (Rump, "Verification of positive definiteness", 2006).
func clearlyDefinite(x *dag.Expander, n int, entries []*dag.Node) bool {
	// Inputs are far fewer than entries, and with their values most entries fold to constants.
	values := map[*dag.Input]*big.Rat{}
	valueOf := func(n *dag.Node) *dag.Node {
		input := n
		if n.Op == dag.OpAfter { // the checks of its range
			input = n.Args[0]
		}
		if input.Op != dag.OpInput {
			return nil
		}
		r, ok := values[input.Input]
		if !ok {
			r, _ = x.Rational(n) // an error comes again with the entry
			values[input.Input] = r
		}
		if r == nil {
			return n
		}
		return dag.Const(r)
	}
	a := make([]float64, len(entries))
	for i := range n {
		for k := i*n + i; k < (i+1)*n; k++ { // a symmetric matrix is read from its upper triangle
			if entries[k].IsZero() {
				continue
			}
			r, err := x.Rational(dag.Rewrite(entries[k], dag.Varying, valueOf))
			if r == nil || err != nil {
				return false
			}
			a[k], _ = r.Float64()
			if math.Abs(a[k]) > 1e100 {
				return false
			}
		}
	}
	matrix := mat.NewSymDense(n, a)
	margin := max(float64(4*n)*0x1p-52*matrix.Trace(), 1e-100)
	for i := range n {
		a[i*n+i] -= margin
	}
	return new(mat.Cholesky).Factorize(matrix)
}

// indefiniteRow overwrites the upper triangle of a, and returns -1 if it passes.
func indefiniteRow(x *dag.Expander, a [][]*dag.Node) (int, error) {
	updates := 0
	for k, row := range a {
		if err := x.Context().Err(); err != nil {
			return -1, err
		} else if updates > maxUpdates {
			return -1, fmt.Errorf("%w of %d steps, with %d rows", ErrTooLarge, maxUpdates, len(a))
		}
		pivot, err := x.Sign(row[k])
		if err != nil {
			return -1, err
		}
		if pivot < 0 {
			return k, nil
		}
		for i := k + 1; i < len(a); i++ {
			if pivot == 0 {
				if sign, err := x.Sign(row[i]); err != nil {
					return -1, err
				} else if sign != 0 {
					return i, nil
				}
				continue
			}
			ratio := dag.Neg(dag.Quo(row[i], row[k]))
			for j := i; j < len(a) && !ratio.IsZero(); j++ {
				a[i][j] = dag.Add(a[i][j], dag.Mul(ratio, row[j]))
				updates++
			}
		}
	}
	return -1, nil
}
