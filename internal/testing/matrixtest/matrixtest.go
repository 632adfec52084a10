package matrixtest

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/polyjump/polyjump/internal/numeric/sparse"
	"github.com/polyjump/polyjump/sym"
)

// Expr parses a formula. A mistake in it shows as the formula's error.
func Expr(text string) sym.Expr {
	e, _ := sym.Parse(text)
	return e
}

// Vector parses formulas between commas.
func Vector(text string) []sym.Expr {
	var v []sym.Expr
	for field := range strings.SplitSeq(text, ",") {
		v = append(v, Expr(field))
	}
	return v
}

// A Dense is a square matrix by rows.
type Dense [][]sym.Expr

// Parse reads rows between semicolons.
func Parse(text string) Dense {
	var m Dense
	for row := range strings.SplitSeq(text, ";") {
		m = append(m, Vector(row))
	}
	return m
}

// Zero returns the zero matrix of n rows.
func Zero(n int) Dense {
	m := make(Dense, n)
	for i := range m {
		m[i] = make([]sym.Expr, n)
	}
	return m
}

// Sparse returns m with a term for each non-zero entry.
func (m Dense) Sparse() (*sparse.Pattern, []sym.Expr) {
	p := sparse.New()
	var values []sym.Expr
	for _, row := range m {
		for j, x := range row {
			if !x.IsZero() {
				p.Add(int32(j), int32(len(values)))
				values = append(values, x)
			}
		}
		p.EndRow()
	}
	return p, values
}

// Power returns the generator of dx = m x dt on the monomials up to a degree.
// Its eigenvalues are the sums of up to that many eigenvalues of m.
func (m Dense) Power(degree int) Dense {
	monomials := [][]int{nil} // as increasing lists of variables
	for k := 0; len(monomials[k]) < degree; k++ {
		for j := slices.Max(append([]int{0}, monomials[k]...)); j < len(m); j++ {
			monomials = append(monomials, append(slices.Clone(monomials[k]), j))
		}
	}
	g := Zero(len(monomials))
	for row, monomial := range monomials {
		for k, i := range monomial {
			for j, x := range m[i] {
				image := slices.Clone(monomial)
				image[k] = j
				slices.Sort(image)
				col := slices.IndexFunc(monomials, func(b []int) bool { return slices.Equal(b, image) })
				g[row][col] = g[row][col].Add(x)
			}
		}
	}
	return g
}

// Disguise replaces m by a similar matrix, through random shears.
func (m Dense) Disguise(rng *rand.Rand) Dense {
	for range 2 * len(m) {
		i, j, c := rng.IntN(len(m)), rng.IntN(len(m)), sym.Rat(big.NewRat(rng.Int64N(5)-2, 1+rng.Int64N(2)))
		if i == j {
			continue
		}
		for k := range m {
			m[i][k] = m[i][k].Add(c.Mul(m[j][k]))
		}
		for k := range m {
			m[k][j] = m[k][j].Sub(c.Mul(m[k][i]))
		}
	}
	return m
}
