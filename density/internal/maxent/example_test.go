package maxent_test

import (
	"fmt"
	"math"

	"github.com/polyjump/polyjump/density/internal/maxent"
	"github.com/polyjump/polyjump/density/internal/moments"
)

// Given only a mean and a variance, the normal law has the largest entropy.
func ExampleFit() {
	s := moments.Sequence{N: 2}
	s.M[0].Hi, s.M[2].Hi = 1, 1
	var fit maxent.Fit
	converged := fit.Solve(&s, 2, -12, 12, false)
	fmt.Printf("%v %.6f %.6f\n", converged, fit.Density(0), 1/math.Sqrt(2*math.Pi))
	// Output: true 0.398942 0.398942
}
