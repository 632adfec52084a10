package sym_test

import (
	"testing"

	"github.com/polyjump/polyjump/sym"
)

func parsed(t *testing.T, text string) sym.Expr {
	t.Helper()
	a, err := sym.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func TestWholePowAgreesWithRepeatedProducts(t *testing.T) {
	for _, base := range []string{"x", "-2*x*y^2", "1 - x", "x - 1", "(x + y)/(3 + y^2)", "abs(x)", "-exp(x)", "1 - sqrt(2)", "0"} {
		for _, exponent := range []string{"n", "2*n + 1", "m*n + n", "n^2"} {
			a, k := parsed(t, base), parsed(t, exponent)
			power := sym.WholePow(a, k)
			for i := range int64(27) {
				counts := map[string]sym.Expr{"n": sym.Int(i % 3), "m": sym.Int(i / 3 % 3)}
				point := map[string]sym.Expr{"x": sym.Int(2 * (i/9 - 1)), "y": sym.Int(-1)}
				times, _ := k.Substitute(counts).Rat()
				want := a.Substitute(point).PowInt(int(times.Num().Int64()))
				for _, got := range []sym.Expr{power.Substitute(counts).Substitute(point), power.Substitute(point).Substitute(counts)} {
					if !got.Equal(want) {
						t.Errorf("(%s)^(%s) at %v, %v is %v, want %v", base, exponent, counts, point, got, want)
					}
				}
			}
		}
	}
}

func TestWholePowPrintsItsExponentWhole(t *testing.T) {
	x, n := sym.Symbol("x"), sym.Symbol("n")
	for want, a := range map[string]sym.Expr{
		"x^(2*n - 1)":     sym.WholePow(x, parsed(t, "2*n - 1")),
		"n*x^(n - 1)":     sym.WholePow(x, n).Diff("x"),
		"(1 - x)^(n + 1)": sym.WholePow(parsed(t, "1 - x"), parsed(t, "n + 1")),
		"x^n*y^n":         sym.WholePow(parsed(t, "x*y"), n),
		"0^n":             sym.WholePow(sym.Expr{}, n),
	} {
		if got := a.String(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	if slope := sym.WholePow(x, n).Diff("n"); slope.Err() == nil {
		t.Errorf("the derivative in a whole exponent is %v", slope)
	}
}
