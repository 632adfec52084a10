package indexed

import (
	"slices"
	"testing"
)

func TestSplit(t *testing.T) {
	for name, want := range map[string]string{"kappa[2, 1]": "21", "X[12,1]": "12,1", "E[1]": "1", "E[z[1]]": "", "[1]": "", "x[]": "", "x": ""} {
		base, indices, ok := Split(name)
		if Subscript(indices) != want || ok != (want != "") || !ok && base != name {
			t.Errorf("Split(%q) = %q, %v, %v", name, base, indices, ok)
		}
		if inner, ok := Expected(name); ok != (name == "E[z[1]]") || ok && inner != "z[1]" {
			t.Errorf("Expected(%q) = %q, %v", name, inner, ok)
		}
	}
}

func TestFields(t *testing.T) {
	want := []string{Name("kappa", 2, 1), "sigma", "X[1](0)"}
	if got := Fields("kappa[2,1],sigma,X[1](0)"); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
