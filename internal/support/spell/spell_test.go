package spell

import (
	"slices"
	"testing"
)

func TestSuggest(t *testing.T) {
	names := []string{"kappa", "kappa1", "theta", "sigma_1", "X", "Y", "v0", "swap_rate", "short_rate", "ρ"}
	for range 2 {
		for name, want := range map[string]string{
			"kapa": "kappa", "Kappa": "kappa", "κ": "kappa", "thtea": "theta", "σ₁": "sigma_1", "rho": "ρ", "x": "X",
			"X_t": "X", "v": "", "Z": "", "swaprate": "swap_rate", "lambda": "", "ab": "", "": "", "v1": "v0",
		} {
			if got := Suggest(name, names); got != want {
				t.Errorf("Suggest(%q) = %q, want %q", name, got, want)
			}
		}
		slices.Reverse(names)
	}
}
