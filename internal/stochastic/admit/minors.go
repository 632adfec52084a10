package admit

import (
	"slices"

	"github.com/polyjump/polyjump/sym"
)

// Blocks returns the sets of rows that a symmetric matrix connects.
func Blocks(a [][]sym.Expr) (all [][]int) {
	seen := make([]bool, len(a))
	for first := range a {
		if seen[first] {
			continue
		}
		block := []int{first}
		seen[first] = true
		for n := 0; n < len(block); n++ {
			for k, entry := range a[block[n]] {
				if !seen[k] && !entry.IsZero() {
					block = append(block, k)
					seen[k] = true
				}
			}
		}
		all = append(all, block)
	}
	return all
}

// Submatrix returns the part of a symmetric matrix on some rows, with a function
// applied to each entry.
func Submatrix(a [][]sym.Expr, rows []int, f func(sym.Expr) sym.Expr) [][]sym.Expr {
	part := make([][]sym.Expr, len(rows))
	for i, row := range rows {
		part[i] = make([]sym.Expr, len(rows))
		for k, column := range rows[:i+1] {
			part[i][k] = f(a[row][column])
			part[k][i] = part[i][k]
		}
	}
	return part
}

func allRows(a [][]sym.Expr) []int {
	rows := make([]int, len(a))
	for i := range rows {
		rows[i] = i
	}
	return rows
}

// maxMinor bounds the order of the determinants that are expanded.
const maxMinor = 4

// minor returns the principal minor on some rows, by Laplace's expansion.
func minor(a [][]sym.Expr, rows []int) sym.Expr {
	var expand func(columns []int) sym.Expr
	expand = func(columns []int) (sum sym.Expr) {
		if len(columns) == 0 {
			return sym.Int(1)
		}
		row := a[rows[len(rows)-len(columns)]]
		for k, c := range columns {
			sum = sum.Add(sym.Int(int64(1 - k%2*2)).Mul(row[c]).Mul(expand(slices.Delete(slices.Clone(columns), k, k+1))))
		}
		return sum
	}
	return expand(rows)
}

// principalMinors returns all those within some rows. A symmetric matrix is
// semidefinite just when none is negative (Sylvester's criterion).
func principalMinors(a [][]sym.Expr, block []int) (all []sym.Expr) {
	for subset := 1; subset < 1<<len(block); subset++ {
		var rows []int
		for k, row := range block {
			if subset>>k&1 == 1 {
				rows = append(rows, row)
			}
		}
		all = append(all, minor(a, rows))
	}
	return all
}

// The limits of an elimination: its rows, and the terms of a pivot.
const (
	maxPivots = 32
	maxPivot  = 60
)

// pivots returns one function for each row of a symmetric matrix of analytic
// functions, which it overwrites. The matrix is semidefinite throughout an interval
// just when none of them is negative there, and definite where all are positive. If
// it meets a limit, it returns only the first few.
//
// They are the leading minors, from elimination without fractions (Bareiss, 1968).
// Those that are not zero throughout are positive on a dense set, where the matrix is
// then definite, and continuity does the rest. One that is zero throughout needs the
// remainder of its row to be zero, so minus the sum of its squares takes its place.
func pivots(a [][]sym.Expr) (all []sym.Expr) {
	a = a[:min(len(a), maxPivots)]
	previous := sym.Int(1)
	for k, row := range a {
		row = row[:len(a)]
		pivot := row[k]
		if pivot.Size() > maxPivot || pivot.Err() != nil {
			break
		}
		if pivot.IsZero() {
			for _, entry := range row[k+1:] {
				pivot = pivot.Sub(entry.Mul(entry))
			}
			all = append(all, pivot)
			continue
		}
		all = append(all, pivot)
		for i := k + 1; i < len(a); i++ {
			for l := i; l < len(a); l++ {
				a[i][l] = a[i][l].Mul(pivot).Sub(row[i].Mul(row[l])).Quo(previous)
			}
		}
		previous = pivot
	}
	return all
}
