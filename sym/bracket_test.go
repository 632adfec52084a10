package sym_test

import (
	"math/rand/v2"
	"testing"

	"github.com/polyjump/polyjump/sym"
)

func mustParse(t *testing.T, text string) sym.Expr {
	t.Helper()
	a, err := sym.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func TestBracketsAndNesting(t *testing.T) {
	p := func(text string) sym.Expr { return mustParse(t, text) }
	b := func(text string) sym.Expr { return sym.Bracket(p(text)) }
	for want, a := range map[string]sym.Expr{
		"(a + b)^3/(c + 1)":                 b("a + b").PowInt(3).Quo(b("c + 1")),
		"a + b + x - y":                     b("a + b").Add(b("x - y")).Add(b("a + 1")).Sub(b("a + 1")),
		"x/y":                               b("x/(a + b)").Quo(b("y/(a + b)")),
		"x/((a + b)/c^3)^(3/2)":             p("x").Quo(sym.Sqrt(b("(a + b)/c^3")).PowInt(3)),
		"-x/(b + c - a)":                    p("x/(a - b - c)"),
		"x/(a + 1) + y/(a + 2) + z/(a + 3)": p("x/(a + 1) + y/(a + 2) + z/(a + 3)"),
		"1 - 2*w*sqrt(-1)":                  p("1 - 2*w*sqrt(-1)"),
		"s*(q - r)^3 + (q - r)^4 + 1":       p("(r - q)^4 - s*(r - q)^3 + 1"),
	} {
		if got := a.String(); len(got) > len(want) || !p(got).Equal(p(want)) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	if got := b("a + x").PowInt(2).Substitute(map[string]sym.Expr{"x": p("1")}).Diff("a").String(); got != "2*(a + 1)" {
		t.Errorf("got the derivative %s", got)
	}
	if sym.Symbol("ϑ").LaTeX() == sym.Symbol("θ").LaTeX() {
		t.Error("two letters print alike")
	}
}

// Wherever brackets are put, the text has the value of the normal form.
func TestBracketsKeepTheValue(t *testing.T) {
	leaves := []string{"a", "b", "q - r", "a - b - c", "b - a", "-2*a", "x/(a + b)", "y/(2*a - 2*b)", "exp(-a*T) - 1", "1/3", "T + x", "(a - b)^2/c"}
	rng := rand.New(rand.NewPCG(1, 2))
	var build func(depth int) (plain, bracketed sym.Expr)
	build = func(depth int) (plain, bracketed sym.Expr) {
		if depth == 0 {
			plain = mustParse(t, leaves[rng.IntN(len(leaves))])
			bracketed = plain
		} else {
			a, x := build(depth - 1)
			b, y := build(rng.IntN(depth))
			op := []func(a, b sym.Expr) sym.Expr{sym.Expr.Add, sym.Expr.Sub, sym.Expr.Mul, sym.Expr.Quo}[rng.IntN(4)]
			plain, bracketed = op(a, b), op(x, y)
		}
		if rng.IntN(3) > 0 {
			bracketed = sym.Bracket(bracketed)
		}
		return plain, bracketed
	}
	for range 400 {
		plain, bracketed := build(3)
		if plain.Err() != nil {
			continue
		}
		for _, a := range []sym.Expr{plain, bracketed} {
			if !mustParse(t, a.String()).Equal(plain) {
				t.Fatalf("%v is not %v", a, plain)
			}
		}
	}
}
