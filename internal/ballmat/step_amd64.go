//go:build !purego

package ballmat

import "golang.org/x/sys/cpu"

// vectorized reports whether the Taylor steps in assembly can run. Each does
// what the portable loop beside its caller does, on four lanes at once.
var vectorized = cpu.X86.HasAVX2 && cpu.X86.HasFMA

//go:noescape
func positiveStep(s *positiveSeries, from, to int, epsilon float64) (passed, normal bool)

//go:noescape
func f64Step(s *f64Series, from, to int) (passed bool)

//go:noescape
func ddStep(s *ddSeries, from, to int) (passed bool)
