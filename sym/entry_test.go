package sym_test

import (
	"testing"

	"github.com/polyjump/polyjump/sym"
)

func TestEntries(t *testing.T) {
	for name, want := range map[string]string{
		"kappa[2,1]": `\kappa_{21}`, "X[12,1]": `X_{12,1}`, "X[1](0)": `X_{1}(0)`, "sigmaD[2]": `\sigma_{D,2}`, "E[1]": `E_{1}`,
		"E[z[1]*z[2]]": `\operatorname{E}\left[z_{1} z_{2}\right]`,
	} {
		a, err := sym.Parse(name)
		if err != nil || !a.Equal(sym.Symbol(name)) || a.LaTeX() != want {
			t.Errorf("%s: got %v, %s and %v; want %s", name, a, a.LaTeX(), err, want)
		}
	}
}
