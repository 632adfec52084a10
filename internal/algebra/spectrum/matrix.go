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
	return newMatrix(p, values, func(row int, col int32) bool { return keep == nil || keep[row] && keep[col] })
}

func newMatrix(p *sparse.Pattern, values []sym.Expr, wanted func(row int, col int32) bool) (Matrix, error) {
	m := make(Matrix, p.Len())
	var scratch []Entry
	var parts []sym.Expr
	for i := range m {
		terms := scratch[:0]
		for col, term := range p.Row(i) {
			if int(term) >= len(values) {
				return nil, errors.New("the matrix has more terms than values")
			}
			if wanted(i, col) {
				terms = append(terms, Entry{col, values[term]})
			}
		}
		scratch = terms
		slices.SortStableFunc(terms, func(a, b Entry) int { return cmp.Compare(a.Col, b.Col) })
		for len(terms) > 0 {
			col := terms[0].Col
			parts = parts[:0]
			for ; len(terms) > 0 && terms[0].Col == col; terms = terms[1:] {
				parts = append(parts, terms[0].Value)
			}
			sum := sym.Sum(parts...)
			if err := sum.Err(); err != nil {
				return nil, err
			}
			if !sum.IsZero() {
				m[i] = append(m[i], Entry{col, sum})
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
	var a, b []sym.Expr
	for _, e := range row {
		if int(e.Col) < len(v) && !v[e.Col].IsZero() {
			a = append(a, e.Value)
			b = append(b, v[e.Col])
		}
	}
	return sym.Dot(a, b)
}

func (m Matrix) substitute(values map[string]sym.Expr) Matrix {
	image := make(Matrix, len(m))
	for i, row := range m {
		for _, e := range row {
			image[i] = append(image[i], Entry{e.Col, e.Value.Substitute(values)})
		}
	}
	return image
}
