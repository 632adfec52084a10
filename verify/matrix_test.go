package verify_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/verify"
)

func (w *world) matrix(n int) *verify.Matrix {
	w.Helper()
	m, err := w.Matrix(w.Context(), n)
	if err != nil {
		w.Fatal(err)
	}
	return m
}

func TestEntriesAreTheGenerator(t *testing.T) {
	w := heston(t)
	m := w.matrix(3)
	rows := make([]expr.Expr, m.Len())
	for e := range m.Entries() {
		rows[e.Row] = rows[e.Row].Add(w.x(e.Formula.Mul(m.Basis(e.Column)).String()))
		if got, want := w.number(e.Value), w.number(w.x(e.Formula.String())); math.Abs(got-want) > 1e-12 {
			t.Errorf("entry %d, %d is %v, but its formula is %v", e.Row, e.Column, got, want)
		}
	}
	for i, row := range rows {
		w.let("row", row)
		w.claim(w.Process.Apply(w.x(m.Name(i))), verify.Equal, "row", "proved")
	}
	w.Monomials = 5
	if _, err := w.Matrix(t.Context(), 3); err == nil || !strings.Contains(err.Error(), "limit") {
		t.Errorf("got %v, want the limit", err)
	}
}

func TestNumericEigenvalues(t *testing.T) {
	w := newWorld(t, "c=0", "open")
	for _, c := range []struct {
		dx, dy string
		degree int
		want   string
	}{
		{"-x + 2*y", "-2*x - y", 2, "0:1[0] -1+2i:1[1 2] -1-2i:1[1 2] -2+4i:1[3 4 5] -2:1[3 4 5] -2-4i:1[3 4 5]"},
		{"-3*x + 4*y", "-x + y", 3, "0:1[0] -1:2[1 2] -2:3[3 4 5] -3:4[6 7 8 9]"},
		{"open - x + c*y", "x - 2*y", 1, "0:1[0] -1:1[1] -2:1[2]"},
	} {
		w.with(w.factor("x", "1", c.dx), w.factor("y", "0", c.dy))
		eigenvalues, err := w.matrix(c.degree).Eigenvalues(t.Context(), 0)
		var got []string
		for _, e := range eigenvalues {
			got = append(got, fmt.Sprintf("%s:%d%v", strings.ReplaceAll(e.String(), " ", ""), e.Multiplicity, e.Rows))
		}
		if err != nil || strings.Join(got, " ") != c.want {
			t.Errorf("got %v, %v; want %s", got, err, c.want)
		}
	}
}

func TestFactorWithoutRoots(t *testing.T) {
	w := cubic(t)
	factors, err := w.matrix(1).Factors(t.Context())
	if err != nil || len(factors) != 2 || factors[1].Roots != nil || fmt.Sprint(factors[1].Rows) != "[1 2 3]" {
		t.Fatalf("got %v, %v", factors, err)
	}
	w.let(factors[1].Variable, expr.Symbol("l", expr.Interval{}))
	w.claim(w.x(factors[1].Polynomial.String()), verify.Equal, "lambda^3 - a*lambda - 1", "proved")
}

func TestAbscissa(t *testing.T) {
	w := cubic(t)
	x, ev := w.Abscissa(1), expr.Evaluator{Digits: 40}
	for _, c := range []struct {
		a    float64
		want string
	}{
		{1, "1.324717957244746025960908854478097340734"}, // the plastic number
		{0, "1"},
		{2, "1.618033988749894848204586834365638117720"},
	} {
		if err := ev.Set(w.x("a"), c.a); err != nil {
			t.Fatal(err)
		}
		if r, err := ev.Eval(t.Context(), x); err != nil || strings.TrimRight(r.String(), ".0") != strings.TrimRight(c.want, "0") {
			t.Errorf("at a = %v got %v, %v; want %s", c.a, r, err, c.want)
		}
	}
	if _, err := expr.Diff(x, w.x("a")).Eval(t.Context()); err == nil {
		t.Error("a derivative that is not known is no error")
	}
	w.claim(x, verify.Less, "1.3248", "holds")
	w.claim(x, verify.Less, "1.3247", "refuted")

	w = newWorld(t, "k=1+", "c=4")
	w.with(w.factor("x", "1", "c*y - k*x"), w.factor("y", "0", "x - k*y"))
	w.agrees(w.Abscissa(2))
	if got := w.number(expr.Diff(w.Abscissa(1), w.x("c"))); math.Abs(got-0.25) > 1e-10 {
		t.Errorf("the slope of sqrt(c) - k is %v", got)
	}
	w.with(w.factor("x", "1", "c*y - k*x"), w.factor("y", "0", "-c*x - k*y"))
	w.claim(w.Abscissa(2), verify.Equal, "0", "proved.")
}
