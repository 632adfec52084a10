package maxent

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// TestKernels compares the vector loops, where there are any, with the plain ones.
func TestKernels(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	draw := func(n int, size float64) []float64 {
		v := make([]float64, n)
		for i := range v {
			v[i] = size * (2*random.Float64() - 1)
		}
		return v
	}
	for _, n := range []int{order, 7 * order} {
		p, y, f, g := draw(n, 1), draw(n, 2), draw(n, 1), draw(n, 1.2*maxLog)
		got := draw(n, 1)
		want := slices.Clone(got)
		a, b, c := raise(got, p, y, f, g, 0.3, 1.7)
		u, v, w := raiseGo(want, p, y, f, g, 0.3, 1.7)
		if !floats.EqualApprox(got, want, 1e-14) || !floats.EqualApprox([]float64{a, b, c}, []float64{u, v, w}, 1e-11) {
			t.Errorf("raise: sums %v, %v, %v; want %v, %v, %v", a, b, c, u, v, w)
		}

		terms := []term{{a: 0.1, b: 1, c: -2}, {a: 0.4, b: 0.9, c: 0.5}, {a: -0.2, b: 2, c: 3}, {a: 1, b: 3, c: -1}}
		evaluate(got, y, terms)
		evaluateGo(want, y, terms)
		if !floats.EqualApprox(got, want, 1e-13) {
			t.Errorf("evaluate: %v, want %v", got, want)
		}

		weigh(got, f, g)
		weighGo(want, f, g)
		for i := range got {
			if math.Abs(got[i]/want[i]-1) > 1e-15 {
				t.Errorf("%v exp(%v) = %v, want %v", f[i], g[i], got[i], want[i])
			}
		}
	}
}
