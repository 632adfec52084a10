package sym_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/sym"
)

func TestRefusals(t *testing.T) {
	for text, want := range map[string]string{
		"1/(x - x)":                   "division by zero",
		"0/0":                         "division by zero",
		"1/0^-1":                      "division by zero",
		"1/(1/0)":                     "division by zero",
		"1/(sin(x)^2 + cos(x)^2 - 1)": "division by zero",
		"sqrt(-2)":                    "negative",
		"sqrt(3 - pi)":                "negative",
		"log(0)":                      "not positive",
		"log(-x^2)":                   "not positive",
		"(-2)^x":                      "not positive",
		"sin(sqrt(-1))":               "complex",
		"x^1001":                      "limit",
		"(1 + x)^-1001":               "limit",
		"(a + b + c + d)^500":         "limit",
		"10^10^10":                    "limit",
		"(1 + sqrt(2))^1e9":           "limit",
		"exp(1e100*log(2))":           "limit",
		"1e999999999999":              "limit",
		strings.Repeat("(", 300):      "limit",
		"tan(x)":                      "column 1: unknown function tan",
		"exp(x, y)":                   "one argument",
		"2x":                          "column 2: expected an operator",
		"(σ + ":                       "column 6: expected a number",
		"E[z":                         "unclosed",
		"1e":                          "malformed",
	} {
		if a, err := sym.Parse(text); err == nil || !strings.Contains(err.Error(), want) || a.Err() != err {
			t.Errorf("%.20s: got %v, %v; want %q", text, a, err, want)
		}
	}
}

func TestErrorsStick(t *testing.T) {
	x, zero := sym.Symbol("x"), sym.Expr{}
	bad := x.Quo(zero)
	_, im := bad.ReIm()
	for i, a := range []sym.Expr{
		bad.Add(x), x.Sub(bad), bad.Mul(zero), zero.Mul(bad), zero.Quo(bad), bad.Neg(), bad.PowInt(0), sym.Sum(x, bad),
		sym.Sqrt(bad), sym.Exp(bad), sym.Log(bad), sym.Sin(bad), sym.Abs(bad), sym.Max(x, bad), sym.Pow(sym.Int(1), bad), im,
		bad.Diff("y"), bad.Substitute(nil), x.Substitute(map[string]sym.Expr{"x": bad}),
		parse(t, "y/x").Substitute(map[string]sym.Expr{"x": zero, "y": zero}),
	} {
		if _, rational := a.Rat(); !errors.Is(a.Err(), sym.ErrDivisionByZero) || a.IsZero() || a.Equal(a) || rational {
			t.Errorf("case %d: got %v", i, a)
		}
	}
	if _, err := sym.Collect(bad, []string{"x"}); !errors.Is(err, sym.ErrDivisionByZero) {
		t.Errorf("Collect: got %v", err)
	}
}

func TestRunawayGrowthIsRefused(t *testing.T) {
	x := sym.Symbol("x")
	square, nest := x, x
	for range 100 {
		square, nest = square.Mul(square), sym.Exp(nest).Add(sym.Sin(nest))
	}
	for _, a := range []sym.Expr{square, nest, x.PowInt(math.MinInt), sym.Int(2).PowInt(math.MaxInt)} {
		if a.Err() == nil || !strings.Contains(a.Err().Error(), "limit") {
			t.Errorf("got the error %v", a.Err())
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range readable {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if a, err := sym.Parse(text); err == nil && (a.String() == "" || a.LaTeX() == "") {
			t.Errorf("%q prints as nothing", text)
		}
	})
}
