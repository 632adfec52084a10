package collocation

import (
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/cplx"
)

// The imaginary part of the potential turns the solution, at a rate that depends on where the
// driver is. The steps must follow that wherever paths linger. Too few would damp what those
// paths add, and would do so alike at every resolution, so that no error showed.

const (
	// maxTurning is the most radians that the steps of one exponential follow.
	maxTurning = 4096
	// usualTurning is followed, or shows in the error, with the usual steps.
	usualTurning = 4
	// damped is the logarithm of a ratio beyond which the smaller term is lost.
	damped = 40
)

// turning returns the middle of the phases that paths gain under a sum of operators, and how
// far from it they lie. It reports whether the phase at the start will not do for them all.
func (p *problem) turning(ops []weighted) (centre, turning float64, matters bool) {
	potentialAt := func(v float64) (sum complex128) {
		for _, op := range ops {
			sum += cplx.Scale(op.years, op.potential.at(v))
		}
		return sum
	}
	if p.d.states == nil {
		first, last := potentialAt(p.d.start), potentialAt(p.destination(ops[0].operator))
		turning = math.Abs(imag(last-first)) / 2
		alive := max(real(first), real(last)) > min(p.realLog, 0)-damped
		return imag(first+last) / 2, turning, alive && turning > usualTurning
	}
	var sizes, phases []float64
	for _, v := range p.d.states {
		sizes = append(sizes, real(potentialAt(v)))
		phases = append(phases, imag(potentialAt(v)))
	}
	largest := slices.Max(sizes)
	least, most := math.Inf(1), math.Inf(-1)
	for i, phase := range phases {
		if sizes[i] > largest-damped {
			least = min(least, phase)
			most = max(most, phase)
		}
	}
	return (least + most) / 2, (most - least) / 2, true
}

// destination returns about where the drift has taken the driver by the last date. The drift
// is taken to be linear, and to grow no further if it does not revert.
func (p *problem) destination(op operator) float64 {
	years := p.dates[len(p.dates)-1]
	speed := real(op.drift.at(p.d.start))
	step := 1e-3 * p.d.spread
	if rate := (speed - real(op.drift.at(p.d.start+step))) / step; rate > 0 {
		years = -math.Expm1(-rate*years) / rate
	}
	return min(max(p.d.start+speed*years, p.d.lower), p.d.upper)
}
