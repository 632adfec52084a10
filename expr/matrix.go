package expr

import (
	"fmt"
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/support/indexed"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// A Vector is a column of expressions. Where shapes do not fit, each entry of a result
// is a fault that says so when it is used.
type Vector []Expr

// A Matrix is a list of rows of one length.
type Matrix []Vector

// Vars returns the factors or marks name[1] to name[n], as a model file names them. The
// String of an entry is its name. Outside 1 to 500, the vector is a single fault.
func Vars(name string, n int) Vector {
	if n < 1 || n > limit.Dimension {
		return faults(1, "the number of variables must be from 1 to the limit of %d, not %d", limit.Dimension, n)
	}
	return tabulate(n, func(i int) Expr { return Var(indexed.Name(name, i+1)) })
}

// ParamVector returns new parameters name[1], name[2] and so on, with one range.
func ParamVector(name string, values []float64, in Interval) Vector {
	return tabulate(len(values), func(i int) Expr { return Param(indexed.Name(name, i+1), Num(values[i]), in) })
}

// ParamMatrix returns new parameters name[1,1], name[1,2] and so on, with one range. A row
// that is shorter than the longest ends in the constant 0, so a lower triangle may be
// given alone.
func ParamMatrix(name string, rows [][]float64, in Interval) Matrix {
	cols := 0
	for _, row := range rows {
		cols = max(cols, len(row))
	}
	a := make(Matrix, len(rows))
	for i, row := range rows {
		a[i] = make(Vector, cols)
		for j, v := range row {
			a[i][j] = Param(indexed.Name(name, i+1, j+1), Num(v), in)
		}
	}
	return a
}

func tabulate(n int, at func(i int) Expr) Vector {
	v := make(Vector, n)
	for i := range v {
		v[i] = at(i)
	}
	return v
}

func faults(n int, format string, args ...any) Vector {
	return slices.Repeat(Vector{of(dag.Invalid(fmt.Errorf(format, args...)))}, n)
}

// pairwise combines the entries of two vectors.
func (v Vector) pairwise(w Vector, combine func(x, y Expr) Expr) Vector {
	if len(v) != len(w) {
		return faults(max(len(v), len(w)), "the shapes do not fit: the lengths are %d and %d", len(v), len(w))
	}
	return tabulate(len(v), func(i int) Expr { return combine(v[i], w[i]) })
}

// Add returns v + w.
func (v Vector) Add(w Vector) Vector { return v.pairwise(w, Expr.Add) }

// Sub returns v - w.
func (v Vector) Sub(w Vector) Vector { return v.pairwise(w, Expr.Sub) }

// Scale returns c*v.
func (v Vector) Scale(c Expr) Vector {
	return tabulate(len(v), func(i int) Expr { return c.Mul(v[i]) })
}

// Dot returns the inner product v'*w.
func (v Vector) Dot(w Vector) Expr {
	return Sum(v.pairwise(w, func(x, y Expr) Expr { return of(dag.Mul(x.node(), y.node())) })...)
}

// Diag returns the matrix with v on its diagonal.
func (v Vector) Diag() Matrix {
	a := make(Matrix, len(v))
	for i := range a {
		a[i] = make(Vector, len(v))
		a[i][i] = v[i]
	}
	return a
}

// T returns the transpose of a.
func (a Matrix) T() Matrix {
	cols := 0
	for _, row := range a {
		cols = max(cols, len(row))
	}
	t := make(Matrix, cols)
	for j := range t {
		t[j] = tabulate(len(a), func(i int) Expr {
			if len(a[i]) < cols {
				return faults(1, "the shapes do not fit: row %d has the length %d, and another %d", i+1, len(a[i]), cols)[0]
			}
			return a[i][j]
		})
	}
	return t
}

// MulVec returns a*v.
func (a Matrix) MulVec(v Vector) Vector {
	return tabulate(len(a), func(i int) Expr { return a[i].Dot(v) })
}

// Mul returns a*b.
func (a Matrix) Mul(b Matrix) Matrix {
	columns := b.T()
	product := make(Matrix, len(a))
	for i, row := range a {
		product[i] = columns.MulVec(row)
	}
	return product
}
