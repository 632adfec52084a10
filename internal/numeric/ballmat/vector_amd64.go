//go:build !purego

package ballmat

import (
	"golang.org/x/sys/cpu"

	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// vectorized reports whether the loops in assembly can run. Each does what the
// portable loop in its caller does, on four lanes at once.
var vectorized = cpu.X86.HasAVX2 && cpu.X86.HasFMA

//go:noescape
func positiveStep(s *positiveSeries, from, to int, epsilon float64) (passed, normal bool)

//go:noescape
func f64Step(s *f64Series, from, to int) (passed bool)

//go:noescape
func ddStep(s *ddSeries, from, to int) (passed bool)

// The products work through four indices at a time and return how many they have
// done. They stop before one that is out of range or, when adding to dst, that
// is repeated among the four.

//go:noescape
func f64Dot(s *dotSum, a, b []ball.F64, index []int32) (done int)

//go:noescape
func f64AddScaled(dst []ball.F64, x *ball.F64, b []ball.F64, index []int32) (done int)

//go:noescape
func ddDot(sums *[lanes]ball.DD, a, b []ball.DD, index []int32) (done int)

//go:noescape
func ddAddScaled(dst []ball.DD, x *ball.DD, b []ball.DD, index []int32) (done int)
