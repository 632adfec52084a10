//go:build !purego

package maxent

import "golang.org/x/sys/cpu"

var vector = cpu.X86.HasAVX2 && cpu.X86.HasFMA

func raise(q, p, y, f, g []float64, a, b float64) (norm, first, cross float64) {
	if !vector {
		return raiseGo(q, p, y, f, g, a, b)
	}
	n := len(q)
	return raiseAVX(q, &p[:n][0], &y[:n][0], &f[:n][0], &g[:n][0], a, b)
}

func evaluate(dst, y []float64, terms []term) {
	if !vector {
		evaluateGo(dst, y, terms)
		return
	}
	evaluateAVX(dst, &y[:len(dst)][0], &terms[len(terms)-1], len(terms))
}

func weigh(f, w, g []float64) {
	if !vector {
		weighGo(f, w, g)
		return
	}
	weighAVX(f, &w[:len(f)][0], &g[:len(f)][0], &expConstants)
}

// expConstants serve exp(x) = 2^n exp(r), with r = x - n log 2 at most 0.35 in
// size, where the Taylor polynomial of degree 12 is exact to rounding. Adding
// the fourth constant rounds to an integer, and leaves it in the low bits.
var expConstants = [...]float64{
	minLog, maxLog, 1.4426950408889634, 0x1.8p52, 0x1.62e42fefa39efp-1, 0x1.abc9e3b39803fp-56,
	1. / 479001600, 1. / 39916800, 1. / 3628800, 1. / 362880, 1. / 40320, 1. / 5040, 1. / 720, 1. / 120, 1. / 24, 1. / 6, 1. / 2, 1,
}

//go:noescape
func raiseAVX(q []float64, p, y, f, logs *float64, a, b float64) (norm, first, cross float64)

//go:noescape
func evaluateAVX(dst []float64, y *float64, last *term, count int)

//go:noescape
func weighAVX(f []float64, w, logs *float64, constants *[18]float64)
