package sym_test

import (
	"errors"
	"fmt"
	"testing"

	"github.com/polyjump/polyjump/sym"
)

func TestFactors(t *testing.T) {
	for text, want := range map[string]string{
		"0":                                   "0 []",
		"-6*x^2/y":                            "-6 [{x 2} {y -1}]",
		"(a + b)*(a + c)*(x^2 + y^2)":         "1 [{x^2 + y^2 1} {a + c 1} {a + b 1}]",
		"(a + b)^2*(2*a + 3*b)":               "1 [{a + b 2} {2*a + 3*b 1}]",
		"a^2 - (b + c)^2":                     "1 [{a - b - c 1} {a + b + c 1}]",
		"(a^2 + b*c + 1)^3":                   "1 [{a^2 + b*c + 1 3}]",
		"(1 - exp(-T))^2*exp(-T)/(2*a + 4*b)": "1/2 [{1 - exp(-T) 2} {a + 2*b -1} {exp(-T) 1}]",
	} {
		if content, factors := parse(t, text).Factors(); fmt.Sprint(content.RatString(), " ", factors) != want {
			t.Errorf("%s: got %v %v, want %s", text, content, factors, want)
		}
	}
}

func TestKnownFactorsSplitDenominators(t *testing.T) {
	a := parse(t, "1/(x^4 + 3*x^2 + 2) + 1/(x^2 + 2) - 1/(x^2 + 1)")
	b := parse(t, "(x^2 + 2)/(x^4 + 3*x^2 + 2) + 1/(x^2 + 2) - 1/(x^2 + 1)")
	if !a.IsZero() || b.String() != "1/(x^2 + 2)" {
		t.Errorf("got %v and %v", a, b)
	}
}

func TestCollectNamesTheObstacle(t *testing.T) {
	for text, want := range map[string]string{
		"a + x*sqrt(y)":     "sqrt(y)",
		"exp(a*x)":          "exp(a*x)",
		"a/x + y":           "1/x",
		"y/((a + x)*a + a)": "1/(a + x + 1)",
	} {
		_, err := sym.Collect(parse(t, text), []string{"x", "y"})
		if e, ok := errors.AsType[*sym.NotPolynomialError](err); !ok || e.Part.String() != want {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

func TestCall(t *testing.T) {
	for text, want := range map[string]string{
		"sqrt(6)":   "sqrt [6] true",
		"exp(-a*T)": "exp [-a*T] true",
		"a^(2*b)":   "pow [a 2*b] true",
		"max(b, a)": "max [a b] true",
		"2*log(x)":  "Func(0) [] false",
		"pi":        "Func(0) [] false",
	} {
		if got := fmt.Sprint(parse(t, text).Call()); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestSubstituteIntoPowers(t *testing.T) {
	at := map[string]sym.Expr{"x": sym.Int(-2), "n": sym.Int(3), "y": {}}
	if got := parse(t, "x^n + y^(1/3)").Substitute(at); !got.Equal(sym.Int(-8)) {
		t.Errorf("got %v", got)
	}
}
