package quad_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/polyjump/polyjump/internal/numeric/quad"
)

func integrate(f func(float64) float64, lo, hi, tolerance float64) (quad.Result, error) {
	pieces := []quad.Piece{{Lo: lo, Hi: hi, F: quad.Pointwise(f)}}
	return new(quad.Integrator).Sum(pieces, quad.Goal{Relative: tolerance, Panels: 500})
}

func ExampleIntegrator_Sum() {
	f := quad.Pointwise(func(x float64) float64 { return math.Exp(-x) / math.Sqrt(x) })
	var q quad.Integrator
	r, _ := q.Sum([]quad.Piece{{Lo: 0, Hi: math.Inf(1), F: f}}, quad.Goal{Relative: 1e-10, Panels: 500})
	fmt.Printf("%.9f %v\n", r.Value*r.Value, r.Converged)
	// Output: 3.141592654 true
}

// The error holds wherever a kink or a step falls, and however small it is.
func TestHiddenKinks(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 6000 {
		at := math.Pow(random.Float64(), float64(1+random.IntN(2)))
		power := []float64{0, 0.5, 1, 1.5, 2, 3}[random.IntN(6)]
		size := math.Pow(10, -8*random.Float64())
		tolerance := math.Pow(10, -3-9*random.Float64())
		r, err := integrate(func(x float64) float64 {
			if x < at {
				return math.Exp(x)
			}
			return math.Exp(x) + size*math.Pow(x-at, power)
		}, 0, 1, tolerance)
		want := math.E - 1 + size*math.Pow(1-at, power+1)/(power+1)
		if err != nil || !r.Converged || math.Abs(r.Value-want) > r.Error {
			t.Fatalf("%g (x - %g)^%g: got %+v, %v; want %v", size, at, power, r, err, want)
		}
	}
}

func TestKnownIntegrals(t *testing.T) {
	inf := math.Inf(1)
	for name, c := range map[string]struct {
		f            func(float64) float64
		lo, hi, want float64
	}{
		"logarithm":  {math.Log, 0, 1, -1},
		"pole":       {func(x float64) float64 { return math.Pow(x, -0.8) }, 0, 1, 5},
		"power tail": {func(x float64) float64 { return 1 / (1 + x*x) }, -inf, 0, math.Pi / 2},
		"bell":       {func(x float64) float64 { return math.Exp(-x * x) }, 0, inf, math.SqrtPi / 2},
		"waves":      {math.Cos, 0, 300, math.Sin(300)},
		"zero":       {func(float64) float64 { return 0 }, 0, 1, 0},
	} {
		r, err := integrate(c.f, c.lo, c.hi, 1e-12)
		if err != nil || !r.Converged || math.Abs(r.Value-c.want) > r.Error || r.Error > 1e-12*r.Magnitude {
			t.Errorf("%s: got %+v, %v; want %v", name, r, err, c.want)
		}
	}
}

// An integral that diverges, or nearly does, gets no digits that it does not have.
func TestDivergence(t *testing.T) {
	for power, want := range map[float64]float64{-0.999: 1000, -1: math.NaN(), -1.5: math.NaN()} {
		r, err := integrate(func(x float64) float64 { return math.Pow(x, power) }, 0, 1, 1e-6)
		if err == nil && (r.Converged || r.Error < r.Value || math.Abs(r.Value-want) > r.Error) {
			t.Errorf("x^%g: got %+v", power, r)
		}
	}
	if _, err := integrate(math.Sqrt, -1, 1, 1e-6); !errors.Is(err, quad.ErrNotFinite) {
		t.Errorf("the root of a negative number gave %v", err)
	}
}

func TestBoundsAndNoise(t *testing.T) {
	calls := 0
	noisy := func(x, values, noise []float64) error {
		calls++
		for i := range x {
			values[i] = 1 + 1e-7*math.Sin(1e9*x[i])
			noise[i] = 1e-7
		}
		return nil
	}
	pieces := []quad.Piece{{Lo: 0, Hi: 1, F: noisy, Bound: 2}, {Lo: 0, Hi: 1e-9, F: noisy, Bound: 2e-9}}
	r, err := new(quad.Integrator).Sum(pieces, quad.Goal{Relative: 1e-12, Panels: 100})
	if err != nil || calls != 1 || !r.Converged || math.Abs(r.Value-1) > r.Error || r.Error > 1e-6 {
		t.Errorf("got %+v, %v after %d calls", r, err, calls)
	}
}
