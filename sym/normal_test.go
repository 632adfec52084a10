package sym_test

import (
	"testing"

	"github.com/polyjump/polyjump/sym"
)

func TestNormalCDF(t *testing.T) {
	x := sym.Symbol("x")
	phi := sym.NormalCDF(x)
	for text, got := range map[string]sym.Expr{
		"1":                          phi.Add(sym.NormalCDF(x.Neg())),
		"1/2":                        phi.Substitute(map[string]sym.Expr{"x": sym.Int(0)}),
		"normal_cdf(x)":              sym.Abs(phi),
		"2*x*exp(-x^4/2)/sqrt(2*pi)": sym.NormalCDF(x.Mul(x)).Diff("x"),
		"normal_cdf(-1) - 0.15":      sym.Abs(sym.NormalCDF(sym.Int(-1)).Sub(sym.Int(3).Quo(sym.Int(20)))),
	} {
		if want, err := sym.Parse(text); err != nil || !got.Equal(want) {
			t.Errorf("got %v, want %s (%v)", got, text, err)
		}
	}
	if got := phi.LaTeX(); got != `\Phi\left(x\right)` {
		t.Errorf("the LaTeX is %s", got)
	}
}
