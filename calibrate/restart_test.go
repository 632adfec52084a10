package calibrate

import (
	"math"
	"slices"
	"testing"
)

// The first step, made with the level far too low, takes sigma to 0, where the
// slope in it vanishes.
func TestEscapesFromAVanishingSlope(t *testing.T) {
	convex := formula(func(i int, p, _ []float64) float64 {
		T := float64(i + 1)
		return math.Log(p[0])*T - p[1]*p[1]*(T+0.1*T*T)
	})
	p := convex.problem(5, []float64{50, 0.5}, [][]float64{nil}, 0, 1)
	p.Parameters = []Variable{positive("level", 1), {Name: "sigma", Start: 0.3, Lower: Closed(0)}}
	visited := false
	r, err := Fit(t.Context(), p, Settings{Progress: func(p Progress) { visited = visited || p.Parameters[1] == 0 }})
	if err != nil {
		t.Fatal(err)
	}
	if !visited {
		t.Error("the search never came to sigma = 0")
	}
	if sigma := r.Parameters[1].Value; r.Stop != Converged || math.Abs(sigma-0.5) > 1e-6 {
		t.Errorf("%v with sigma = %v", r.Stop, sigma)
	}
}

func TestGuessesChooseAmongMinima(t *testing.T) {
	square := formula(func(_ int, _, x []float64) float64 { return x[0] * x[0] })
	p := square.problem(1, nil, [][]float64{{2}, {3}}, 0, 1)
	p.States, p.Guesses = []Variable{{Name: "x", Start: 1, Upper: Open(5)}}, [][]float64{{-1}, nil}
	r, err := Fit(t.Context(), p, Settings{})
	if err != nil {
		t.Fatal(err)
	}
	for d, want := range []float64{-2, 3} {
		if got := r.Dates[d].States[0].Value; math.Abs(got-want) > 1e-8 {
			t.Errorf("date %d has x = %v, want %v", d, got, want)
		}
	}
	for _, bad := range [][][]float64{{{1}}, {{1, 1}, nil}, {{5}, nil}} {
		p.Guesses = slices.Clone(bad)
		if _, err := Fit(t.Context(), p, Settings{}); err == nil {
			t.Errorf("the guesses %v were accepted", bad)
		}
	}
}
