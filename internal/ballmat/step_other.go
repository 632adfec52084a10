//go:build !amd64 || purego

package ballmat

// vectorized reports whether the Taylor steps in assembly can run.
var vectorized = false

func positiveStep(*positiveSeries, int, int, float64) (passed, normal bool) { panic("no assembly") }
func f64Step(*f64Series, int, int) (passed bool)                            { panic("no assembly") }
func ddStep(*ddSeries, int, int) (passed bool)                              { panic("no assembly") }
