package model

import (
	"slices"

	"github.com/polyjump/polyjump/internal/dag"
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

// indefiniteRow overwrites the upper triangle of a, and returns -1 if it passes.
func indefiniteRow(x *dag.Expander, a [][]*dag.Node) (int, error) {
	for k, row := range a {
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
			}
		}
	}
	return -1, nil
}
