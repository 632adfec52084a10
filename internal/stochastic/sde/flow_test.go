package sde_test

import (
	"errors"
	"math"
	"testing"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

func TestFlow(t *testing.T) {
	// A sine, a cosine, the integral of the sine's square in huge units, and a decay.
	field := []sde.Poly{
		{{Coef: 3, Factors: []int{1}}}, {{Coef: -3, Factors: []int{0}}},
		{{Coef: 1e12, Factors: []int{0, 0}}}, {{Coef: -20, Factors: []int{3}}},
	}
	x := []float64{0, 1, 0, 1}
	if _, err := (&sde.Piece{To: 10}).Flow(t.Context(), field, x); err != nil {
		t.Fatal(err)
	}
	for i, want := range []float64{math.Sin(30), math.Cos(30), 1e12 * (5 - math.Sin(60)/12), math.Exp(-200)} {
		if math.Abs(x[i]/want-1) > 1e-13 {
			t.Errorf("variable %d is %v, want %v", i, x[i], want)
		}
	}
	explosive := []sde.Poly{{{Coef: 1, Factors: []int{0, 0}}}}
	if _, err := (&sde.Piece{To: 2}).Flow(t.Context(), explosive, []float64{1}); !errors.As(err, new(sde.Unsuited)) {
		t.Errorf("a flow that explodes gave %v", err)
	}
}
