package spectrum

import (
	"cmp"
	"errors"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/sparse"
	"github.com/polyjump/polyjump/sym"
)

// An Entry is a non-zero element of a row.
type Entry struct {
	Col   int32
	Value sym.Expr
}

// A Matrix lists the entries of each row by increasing column.
type Matrix [][]Entry

// NewMatrix adds up the terms of each entry. If keep is not nil, only the rows
// and columns that it marks are filled in.
func NewMatrix(p *sparse.Pattern, values []sym.Expr, keep []bool) (Matrix, error) {
	m := make(Matrix, p.Len())
	for i := range m {
		if keep != nil && !keep[i] {
			continue
		}
		var terms []Entry
		for col, term := range p.Row(i) {
			if int(term) >= len(values) {
				return nil, errors.New("the matrix has more terms than values")
			}
			if keep == nil || keep[col] {
				terms = append(terms, Entry{col, values[term]})
			}
		}
		slices.SortStableFunc(terms, func(a, b Entry) int { return cmp.Compare(a.Col, b.Col) })
		for k, e := range terms {
			if err := e.Value.Err(); err != nil {
				return nil, err
			}
			if k+1 < len(terms) && terms[k+1].Col == e.Col {
				terms[k+1].Value = terms[k+1].Value.Add(e.Value)
			} else if !e.Value.IsZero() {
				m[i] = append(m[i], e)
			}
		}
	}
	return m, nil
}

// Blocks returns the rows of the diagonal blocks, in an order that makes m
// block lower triangular.
func (m Matrix) Blocks() [][]int32 {
	p := sparse.New()
	for _, row := range m {
		for _, e := range row {
			p.Add(e.Col, 0)
		}
		p.EndRow()
	}
	return p.Blocks(nil)
}

// Principal returns the submatrix in the given increasing rows and columns.
func (m Matrix) Principal(rows []int32) Matrix {
	sub := make(Matrix, len(rows))
	for k, i := range rows {
		for _, e := range m[i] {
			if col, ok := slices.BinarySearch(rows, e.Col); ok {
				sub[k] = append(sub[k], Entry{int32(col), e.Value})
			}
		}
	}
	return sub
}

// At returns the element in row i and column j.
func (m Matrix) At(i, j int) sym.Expr {
	for _, e := range m[i] {
		if int(e.Col) == j {
			return e.Value
		}
	}
	return sym.Expr{}
}

// Apply returns m v.
func (m Matrix) Apply(v []sym.Expr) []sym.Expr {
	product := make([]sym.Expr, len(m))
	for i, row := range m {
		product[i] = Dot(row, v)
	}
	return product
}

// Dot returns the product of a row and v, ignoring columns beyond the end of v.
func Dot(row []Entry, v []sym.Expr) sym.Expr {
	var terms []sym.Expr
	for _, e := range row {
		if int(e.Col) < len(v) && !v[e.Col].IsZero() {
			terms = append(terms, e.Value.Mul(v[e.Col]))
		}
	}
	return sym.Sum(terms...)
}
