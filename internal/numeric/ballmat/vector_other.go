//go:build !amd64 || purego

package ballmat

import "github.com/polyjump/polyjump/internal/numeric/ball"

// vectorized reports whether the loops in assembly can run.
var vectorized = false

const noAssembly = "ballmat: no assembly on this platform"

func positiveStep(*positiveSeries, int, int, float64) (bool, bool) { panic(noAssembly) }
func f64Step(*f64Series, int, int) bool                            { panic(noAssembly) }
func ddStep(*ddSeries, int, int) bool                              { panic(noAssembly) }
func f64Dot(*dotSum, []ball.F64, []ball.F64, []int32) int          { panic(noAssembly) }
func f64AddScaled([]ball.F64, *ball.F64, []ball.F64, []int32) int  { panic(noAssembly) }
func ddDot(*[lanes]ball.DD, []ball.DD, []ball.DD, []int32) int     { panic(noAssembly) }
func ddAddScaled([]ball.DD, *ball.DD, []ball.DD, []int32) int      { panic(noAssembly) }
