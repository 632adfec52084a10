package closedform

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/polyjump/polyjump/internal/support/limit"
	mt "github.com/polyjump/polyjump/internal/testing/matrixtest"
	"github.com/polyjump/polyjump/sym"
)

// The common denominator of a chain of nine rates has 9! terms.
func TestManyRatesStayInBrackets(t *testing.T) {
	at := point("T", "5/4")
	m := mt.Zero(9)
	for i := range m {
		name := fmt.Sprint("a", i)
		at[name] = sym.Int(int64(i - 4))
		m[i][i] = sym.Symbol(name)
		if i > 0 {
			m[i][i-1] = sym.Int(1)
		}
	}
	p, values := m.Sparse()
	solution, _, err := Solve(t.Context(), p, values, sym.Symbol("T"), slices.Repeat(mt.Vector("1"), len(m)), nil)
	if err != nil {
		t.Fatal(err)
	}
	a := rounded(t, m, at)
	a.Scale(1.25, a)
	var e mat.Dense
	e.Exp(a)
	refused := 0
	for i := range m {
		y, err := solution(i, IfShort)
		if errors.Is(err, limit.ErrWork) {
			refused++
			y, err = solution(i, Bracketed)
		}
		if want := mat.Sum(e.RowView(i)); err != nil || math.Abs(float(t, y, at)/want-1) > 1e-9 {
			t.Errorf("row %d: got %v, %v; want %v", i, float(t, y, at), err, want)
		}
	}
	if refused == 0 || refused == len(m) {
		t.Errorf("%d of %d rows were found to be long", refused, len(m))
	}
}
