//go:build !purego

package montecarlo

import (
	"math"

	"golang.org/x/sys/cpu"
)

// Each function does the first entries of the loop of its name with AVX2, four
// at a time, and returns how many it did: none, if the processor lacks AVX2.

//lint:ignore U1000 the assembly reads it
var hasAVX2 = cpu.X86.HasAVX2

//go:noescape
func affineWide(dst, x []float64, a, c float64) int

//go:noescape
func blendWide(dst, x, y []float64, a, b, c float64) int

//go:noescape
func multiplyWide(dst, x, y []float64) int

//go:noescape
func clampWide(dst, x []float64, lo, hi float64) int

//go:noescape
func dotWide(sums *[dotWidth]float64, x, y []float64) int

// exponentiateWide stops early at an argument beyond expRange.
//
//go:noescape
func exponentiateWide(dst, x []float64) int

//lint:ignore U1000 the assembly reads it
var expConstants = [...]float64{expRange, 256 / math.Ln2, expRound, expHigh, expLow, 1.0 / 6, 0.5, 1.0 / 24}
