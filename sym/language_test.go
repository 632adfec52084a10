package sym

import "testing"

func TestDialectsHaveEveryFunction(t *testing.T) {
	for _, d := range dialects[SymPy:] {
		for f := FuncSqrt; f <= FuncWholePow; f++ {
			if isPower := f == FuncPow || f == FuncWholePow; !isPower && d.calls[f] == "" {
				t.Errorf("%s lacks %v", d.title, f)
			}
		}
	}
}
