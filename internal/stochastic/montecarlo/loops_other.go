//go:build !amd64 || purego

package montecarlo

// Without vector instructions, the loops do every entry themselves.

func affineWide(dst, x []float64, a, c float64) int       { return 0 }
func blendWide(dst, x, y []float64, a, b, c float64) int  { return 0 }
func multiplyWide(dst, x, y []float64) int                { return 0 }
func clampWide(dst, x []float64, lo, hi float64) int      { return 0 }
func dotWide(sums *[dotWidth]float64, x, y []float64) int { return 0 }
func exponentiateWide(dst, x []float64) int               { return 0 }
