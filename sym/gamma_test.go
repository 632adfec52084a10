package sym_test

import (
	"testing"

	"github.com/polyjump/polyjump/sym"
)

func TestSpecialFunctions(t *testing.T) {
	parse := func(text string) sym.Expr {
		a, err := sym.Parse(text)
		if err != nil {
			t.Fatal(err)
		}
		return a
	}
	at := func(text string, x sym.Expr) sym.Expr { return parse(text).Substitute(map[string]sym.Expr{"x": x}) }
	for _, c := range []struct {
		got  sym.Expr
		want string
	}{
		{sym.Gamma(sym.Int(5)), "24"},
		{parse("gamma(-1/2)"), "-2*sqrt(pi)"},
		{parse("gamma(7/3)/gamma(1/3)"), "4/9"},
		{parse("gamma(-x)*x*(x - 1)"), "gamma(2 - x)"},
		{parse("gamma(x^2)").Diff("x"), "2*x*gamma(x^2)*polygamma(0, x^2)"},
		{parse("polygamma(0, x + 1)").Diff("x"), "polygamma(1, x) - 1/x^2"},
		{parse("polygamma(2, x + 4) - polygamma(2, x + 3)"), "2/(x + 3)^3"},
		{at("exprel(1, x)", sym.Int(0)), "1"},
		{at("exprel(2, x)", sym.Int(2)), "(exp(2) - 3)/2"},
		{parse("exprel(1, x)").Diff("x").Diff("x").Substitute(map[string]sym.Expr{"x": {}}), "1/3"},
		{parse("gamma(0)"), sym.Symbol("gamma(0)").String()},
	} {
		if !c.got.Equal(parse(c.want)) || !parse(c.got.String()).Equal(c.got) {
			t.Errorf("got %v, want %s", c.got, c.want)
		}
	}
	for _, a := range []sym.Expr{sym.Gamma(sym.Int(-2)), sym.Polygamma(0, sym.Int(0)), sym.Polygamma(-1, sym.Pi()), sym.Exprel(0, sym.Pi())} {
		if a.Err() == nil {
			t.Errorf("%v is no error", a)
		}
	}
}
