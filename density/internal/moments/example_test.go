package moments_test

import (
	"fmt"

	"github.com/polyjump/polyjump/density/internal/moments"
)

// The moments of the standard normal law give the Gauss-Hermite rule.
func ExampleRecurrence_Gauss() {
	s := moments.Sequence{N: 3}
	for k, m := range []float64{1, 0, 1, 0} {
		s.M[k].Hi = m
	}
	var r moments.Recurrence
	r.Set(&s)
	rule := r.Gauss()
	fmt.Printf("points %.3f, weights %.3f\n", rule.Y[:rule.N], rule.W[:rule.N])
	// Output: points [-1.000 1.000], weights [0.500 0.500]
}
