package ballmat

import (
	"math"

	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// flatSeries is what the series with float64 radii share.
//
// They keep an entry a of the matrix with the rounding error of a row folded
// into its radius. Its product with x then adds |a| rad(x) + rad(a) (|x| + rad(x))
// to the radius of the row, and nothing else needs to be tracked.
type flatSeries struct {
	*layout
	longest int
	least   float64 // the smallest magnitude off the diagonal, or 1
	floor   float64

	// For the term in progress.
	count, theta, termFloor float64
	ratioUpper, ratioErr    float64 // bound h/k and its error, with room for the roundings of radii
}

type vector = [lanes]float64

// entryRadius returns the radius of an entry in a row whose relative rounding error is gamma.
func entryRadius(mid, rad, gamma float64) float64 {
	if mid == 0 && rad == 0 {
		return 0
	}
	return rad + gamma*math.Abs(mid) + ball.Tiny
}

// smaller returns the smaller of least and a magnitude, unless that is zero.
func smaller(least, x float64) float64 {
	if x != 0 && x < least {
		return x
	}
	return least
}

// underflowFloor returns the smallest radius for a term that is not exactly
// zero. It covers underflow, and its product with the least entry of the matrix
// is not zero, so a radius of zero shows that a row has not been reached.
func underflowFloor(least, h float64) float64 { return 4 * ball.Tiny / least * max(1, h) }

// prepare sets up term k, for a step of mid ± rad and a relative rounding error
// in its use. The floor falls with k, so that a series in which nothing is left
// but floors passes the test too.
func (s *flatSeries) prepare(k, theta, mid, rad, rounding float64) {
	inverse := inflation(3*s.longest) / k
	s.ratioErr = entryRadius(mid, rad, rounding) * inverse
	s.ratioUpper = math.Abs(mid)*inverse + s.ratioErr
	inverse *= inverse
	s.count = k
	s.theta = theta
	s.termFloor = s.floor * (1 + 0x1p56*inverse*inverse)
}

// radius returns the radius of a sum, given that of its terms and its rounding errors in units.
func (s *flatSeries) radius(terms, slack, tail float64) float64 {
	return (terms*(1+tail) + ball.Unit*slack) * inflation(int(s.count))
}
