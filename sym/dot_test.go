package sym_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/sym"
)

func TestDotIsTheSumOfProducts(t *testing.T) {
	rng := rand.New(rand.NewPCG(13, 3))
	at := randomPoint(rng)
	long := sym.Sum(sym.Symbol("a"), sym.Symbol("b"), sym.Int(1)).PowInt(8)
	for trial := range 200 {
		var a, b []sym.Expr
		var want sym.Expr
		for k := range rng.IntN(20) {
			x, y := grow(rng, at, 2, true).expr, grow(rng, at, 1, true).expr
			if trial%10 == 0 { // multiples that do not overlap, or only just
				x, y = long, sym.Symbol("T").PowInt(k-k/7).Mul(sym.Exp(sym.Int(int64(k/9))))
			}
			if product := x.Mul(y); product.Err() == nil {
				a, b = append(a, x), append(b, y)
				want = want.Add(product)
			}
		}
		if got := sym.Dot(a, b); !got.Sub(want).IsZero() {
			t.Fatalf("%v and %v give %v, want %v", a, b, got, want)
		}
	}
	if sym.Dot([]sym.Expr{{}}, nil).Err() == nil || sym.Dot([]sym.Expr{{}}, []sym.Expr{sym.Log(sym.Int(-1))}).Err() == nil {
		t.Error("an error is lost")
	}
}

func TestCompareSortsEqualFormulasTogether(t *testing.T) {
	rng := rand.New(rand.NewPCG(13, 4))
	at := randomPoint(rng)
	var list []sym.Expr
	for range 200 {
		if x := grow(rng, at, 2, true).expr; x.Err() == nil {
			list = append(list, x)
		}
	}
	slices.SortFunc(list, sym.Compare)
	list = slices.CompactFunc(list, sym.Expr.Equal)
	for i, x := range list {
		if slices.ContainsFunc(list[:i], func(y sym.Expr) bool { return sym.Compare(y, x) >= 0 }) {
			t.Fatalf("%v is out of order", x)
		}
	}
}

// Long sums in many symbols fall into parts, and products must not be taken for irreducible.
func TestLongPolynomials(t *testing.T) {
	rng := rand.New(rand.NewPCG(13, 5))
	sum := func(terms, symbols int) string {
		parts := make([]string, terms)
		for i := range parts {
			parts[i] = fmt.Sprintf("%d*x%d^%d*x%d", rng.IntN(9)-4, rng.IntN(symbols), rng.IntN(3), rng.IntN(symbols))
		}
		return "(" + strings.Join(parts, " + ") + ")"
	}
	for range 200 {
		x, err := sym.Parse(sum(5+rng.IntN(30), 2+rng.IntN(60)) + " + 1/x0")
		if back, _ := sym.Parse(x.String()); err != nil || !back.Equal(x) {
			t.Fatalf("%v does not read back: %v", x, err)
		}
		x, _ = sym.Parse(fmt.Sprintf("(x0 + %d*x1 - 61)*(x1 + x0*x2 + %s + 1)", 1+rng.IntN(5), sum(3, 3)))
		if _, factors := x.Factors(); len(factors) < 2 {
			t.Errorf("no factor of %v was found", x)
		}
	}
}

func TestIsPolynomial(t *testing.T) {
	for text, want := range map[string]bool{
		"0": true, "a*b^2/3 - 1": true, "1/a": false, "1/(a + 1)": false, "exp(a)": false, "sqrt(2)*a": false, "pi": false,
	} {
		if x, err := sym.Parse(text); err != nil || x.IsPolynomial() != want {
			t.Errorf("%s: got %v, %v", text, !want, err)
		}
	}
}
