package grid

import (
	"math"
	"math/bits"
)

// A cut is a place on a segment where some switches turn.
type cut struct {
	at       float64
	switches piece
}

// A probe returns the piece at a place on a segment, and the gap of the switch with an index.
type probe func(at float64, k int) (piece, float64)

// appendCuts appends, in order, the cuts between two places whose pieces are known. Having
// found one it looks at either side again, and so finds the two kinks of a narrow peak.
func appendCuts(cuts []cut, f probe, from, to float64, first, last piece) []cut {
	if first == last || len(cuts) > 1000 {
		return cuts
	}
	k := bits.TrailingZeros64(uint64(first ^ last))
	a, b := from, to
	before, gapA := f(a, k)
	after, gapB := f(b, k)
	// This is false position with the Illinois rule, and bisection where that stalls.
	resolution := max(1e-12*math.Abs(to-from), 1e-15*math.Abs(to))
	kept := 0 // the end that the last step left alone: -1 for a, and 1 for b
	for i := 0; math.Abs(b-a) > 3*resolution; i++ {
		least := resolution / math.Abs(b-a)
		share := clamp(gapA/(gapA-gapB), [2]float64{least, 1 - least})
		if i >= 8 && i%2 == 0 || math.IsNaN(share) {
			share = 0.5
		}
		at := a + share*(b-a)
		here, gap := f(at, k)
		if (here^first)>>k&1 == 0 {
			a, before, gapA = at, here, gap
			if kept == 1 {
				gapB /= 2
			}
			kept = 1
		} else {
			b, after, gapB = at, here, gap
			if kept == -1 {
				gapA /= 2
			}
			kept = -1
		}
	}
	cuts = appendCuts(cuts, f, from, a, first, before)
	cuts = append(cuts, cut{(a + b) / 2, before ^ after})
	return appendCuts(cuts, f, b, to, after, last)
}
