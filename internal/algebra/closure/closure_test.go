package closure_test

import (
	"errors"
	"testing"

	"github.com/polyjump/polyjump/internal/algebra/closure"
	"github.com/polyjump/polyjump/internal/algebra/monomial"
	"github.com/polyjump/polyjump/internal/support/limit"
	"github.com/polyjump/polyjump/poly"
	"github.com/polyjump/polyjump/sym"
)

// translation returns the generator f(x + 1, y + 2) - f(x, y), whose local moment of
// order (i, j) is 2^j.
func translation() closure.Operator {
	return closure.Operator{
		Weights: []int{1, 1},
		Jumps:   [][]sym.Expr{{sym.Int(1), sym.Int(2)}},
		Moment: func(b monomial.Monomial) ([]closure.Summand, error) {
			return []closure.Summand{{Coef: sym.Int(2).PowInt(b.Exponent(1))}}, nil
		},
	}
}

// At degree 33 there is more than one batch of rows, and most multipliers are large.
func TestRowsAgainstSubstitution(t *testing.T) {
	op := translation()
	m, err := op.Full(t.Context(), 33, limit.Monomials)
	if err != nil || m.Set.Len() != 34*35/2 {
		t.Fatal(m, err)
	}
	x, y := sym.Symbol("x"), sym.Symbol("y")
	power := func(i int) sym.Expr {
		a := op.Monomial(m.Set, i)
		return x.PowInt(a[0]).Mul(y.PowInt(a[1]))
	}
	values := m.Values()
	for i := 0; i < m.Set.Len(); i += 17 {
		var parts []sym.Expr
		for col, terms := range m.Entries(i) {
			for _, term := range terms {
				parts = append(parts, values[term].Mul(power(col)))
			}
		}
		want := power(i).Substitute(map[string]sym.Expr{"x": x.Add(sym.Int(1)), "y": y.Add(sym.Int(2))}).Sub(power(i))
		if got := sym.Sum(parts...); !got.Equal(want) {
			t.Errorf("G %v = %v, want %v", power(i), got, want)
		}
	}
}

// A translation leads from x^i y^j to its (i + 1)(j + 1) divisors.
func TestClosureIsTheLeastAndKeepsToItsLimit(t *testing.T) {
	const size = 41 * 3
	for _, allowed := range []int{limit.Monomials, size - 1, 40} {
		set := monomial.NewSpace(2, 42).NewSet()
		set.Add(monomial.Sparse(poly.Monomial{40, 2}))
		_, err := translation().Close(t.Context(), set, allowed)
		if _, refused := errors.AsType[*limit.SizeError](err); refused != (allowed < size) || err == nil && set.Len() != size {
			t.Errorf("with %d allowed: %d monomials, %v", allowed, set.Len(), err)
		}
	}
	for _, n := range []int{-1, 14, limit.Degree + 1} {
		if _, err := translation().Full(t.Context(), n, 105); err == nil {
			t.Errorf("the degree %d passes", n)
		}
	}
}
