package fourier_test

import (
	"fmt"
	"math"

	"github.com/polyjump/polyjump/density/internal/fourier"
	"github.com/polyjump/polyjump/density/internal/moments"
)

// For a standard normal y, E[max(y, 0)] is 1/sqrt(2π).
func ExampleInverter() {
	s := moments.Sequence{N: 8}
	for k, m := range []float64{1, 0, 1, 0, 3, 0, 15, 0, 105} {
		s.M[k].Hi = m
	}
	var family fourier.Family
	family.Set(&s, 8)

	var tally fourier.Tally
	tally.Reset(&family)
	y := fourier.Term{Coef: 1, Power: 1}
	call := fourier.Part{Weight: 1, Family: &family, Kink: fourier.Kink{Terms: []fourier.Term{y}}}
	inverter := fourier.Inverter{Precision: 1e-10}
	if cross := inverter.Add(&tally, []fourier.Part{call}); y.Rate > cross {
		tally.Moment(&family, 1, y)
	}
	fmt.Printf("%.6f %.6f\n", tally.Estimate().Value, 1/math.Sqrt(2*math.Pi))
	// Output: 0.398942 0.398942
}
