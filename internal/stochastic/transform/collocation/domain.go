package collocation

import (
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/numeric/cplx"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/support/limit"
)

const errStill = sde.Unsuited("a driving factor does not move from its start")

// locate finds where a driver lives, from its operators for ψ = 0 at some times.
func (d *driver) locate(declared sde.Factor, ops []operator, years float64) error {
	if d.findStates(ops) {
		return nil
	}
	candidates := []float64{declared.Lower.At, declared.Upper.At}
	var center, width float64 // of the noise, if it is a parabola that opens upward
	for _, op := range ops {
		noise, drift := real(op.noise.at(d.start)), real(op.drift.at(d.start))
		d.spread = max(d.spread, math.Sqrt(2*max(noise, 0)*years)+math.Abs(drift)*years)
	}
	typical := ops[len(ops)/2]
	if k := slices.IndexFunc(ops, operator.isNoisy); k >= 0 && !typical.isNoisy() {
		typical = ops[k]
	}
	switch p := typical.noise; {
	case len(p) == 3 && p[2] != 0:
		a, b, c := real(p[2]), real(p[1]), real(p[0])
		vertex, discriminant := -b/(2*a), b*b-4*a*c
		if p.sign(vertex) == 0 {
			candidates = append(candidates, vertex)
		} else if discriminant > 0 {
			q := -(b + math.Copysign(math.Sqrt(discriminant), b)) / 2
			candidates = append(candidates, q/a, c/q)
		}
		if a > 0 {
			center = vertex
			width = max(math.Sqrt(math.Abs(discriminant))/(2*a), 1e-4*math.Abs(d.start-vertex), 1e-4*min(d.spread, 1))
		}
	case len(p) >= 2 && p[1] != 0:
		candidates = append(candidates, -real(p[0])/real(p[1]))
	}

	// An edge is a point where the noise vanishes and the drift does not point outward.
	isEdge := func(v, side float64) bool {
		return !math.IsInf(v, 0) && side*(v-d.start) >= -16*ball.Unit*math.Abs(v) && !slices.ContainsFunc(ops, func(op operator) bool {
			return op.noise.sign(v) != 0 || op.drift.sign(v) == side || op.noise.sign(v-side*1e-6*(math.Abs(v)+d.spread)) < 0
		})
	}
	d.lower, d.upper = math.Inf(-1), math.Inf(1)
	for k, v := range candidates {
		if k == 2 && d.leaps() && d.bounded() {
			break // a jump may cross a zero of the noise, but not an end of the declared range
		}
		if isEdge(v, -1) {
			d.lower = max(d.lower, min(v, d.start))
		}
		if isEdge(v, 1) {
			d.upper = min(d.upper, max(v, d.start))
		}
	}
	if len(d.jumps) > 0 && !d.bounded() {
		return errOutside
	}
	if d.leaps() {
		d.spread = d.upper - d.lower
	}
	if d.spread == 0 || d.lower == d.upper {
		return errStill
	}
	if width == 0 && !d.bounded() && d.degree() > 2 {
		// Far out a high power is smooth only in the logarithm.
		center = d.start
		width = 2 * d.excursion(typical)
	}
	if width == 0 || width > 1e6*d.spread {
		center = d.start
		width = 1e6 * d.spread
	}
	d.chart = newChart(d.start, center, width)
	return nil
}

func (op operator) isNoisy() bool {
	return slices.ContainsFunc(op.noise, func(c complex128) bool { return c != 0 })
}

// degree returns the highest power of the driver in the potential.
func (d *driver) degree() (degree int) {
	for _, t := range d.potential {
		degree = max(degree, t.power)
	}
	return degree
}

// excursion returns roughly how far the driver gets from its start, as it reverts to its mean.
func (d *driver) excursion(op operator) float64 {
	if len(op.drift) < 2 || real(op.drift[1]) >= 0 {
		return d.spread
	}
	reversion := -real(op.drift[1])
	return min(d.spread, math.Sqrt(max(real(op.noise.at(d.start)), 0)/reversion)+cplx.Norm(op.drift.at(d.start))/reversion)
}

func (d *driver) bounded() bool { return !math.IsInf(d.upper-d.lower, 1) }

// findStates lists the values of a driver that only jumps among a few, and reports
// whether it does.
func (d *driver) findStates(ops []operator) bool {
	drifts := slices.ContainsFunc(d.drift, func(t term) bool { return t.i == none && t.j == none })
	varies := slices.ContainsFunc(d.jumps, func(j tiedJump) bool {
		return slices.ContainsFunc(j.Sizes[d.factor], func(t sde.SizeTerm) bool { return len(t.Marks) > 0 })
	})
	if len(d.noise) > 0 || drifts || varies {
		return false
	}
	states := []float64{d.start}
	for k := 0; k < len(states); k++ {
		for _, op := range ops {
			d.eachOutcome(op, states[k], newElement(1), func(to, _ float64, _ complex128) {
				if findState(states, states[k], to) == none {
					states = append(states, to)
				}
			})
		}
		if len(states) > limit.Regimes {
			return false
		}
	}
	d.states = states
	d.lower, d.upper = slices.Min(states), slices.Max(states)
	return true
}

// findState returns the index of the state at which a jump ends, to within rounding, or none.
func findState(states []float64, from, to float64) int {
	slack := 256 * ball.Unit * (math.Abs(from) + math.Abs(to))
	return slices.IndexFunc(states, func(v float64) bool { return math.Abs(v-to) <= slack })
}

// A chart gives a driver as center + width·sinh(y + y₀), where y = 0 is its start. So y is
// like the driver near the center, and like its logarithm far from there.
type chart struct {
	start, center, width float64
	up, down             float64 // the multiples of exp(y) and -exp(-y)
}

func newChart(start, center, width float64) chart {
	larger := (math.Hypot(width, start-center) + math.Abs(start-center)) / 2
	smaller := width / 4 * (width / larger)
	if start < center {
		return chart{start, center, width, smaller, larger}
	}
	return chart{start, center, width, larger, smaller}
}

// A place is a value of a driver, with its first two derivatives in the coordinate.
type place struct{ v, slope, bend float64 }

func (c chart) at(y float64) place {
	rise, fall := math.Expm1(y), math.Expm1(-y)
	up, down := c.up*math.Exp(y), c.down*math.Exp(-y)
	return place{c.start + c.up*rise - c.down*fall, up + down, up - down}
}

// coordinate returns the y of a value.
func (c chart) coordinate(v float64) float64 {
	return math.Asinh((v-c.center)/c.width) - math.Asinh((c.start-c.center)/c.width)
}

// local holds the coefficients of an operator at a place, for derivatives in y.
type local struct {
	noise            float64
	drift, potential complex128
}

func (op operator) local(p place) local {
	noise := max(real(op.noise.at(p.v)), 0) / (p.slope * p.slope)
	drift := cplx.Scale(1/p.slope, op.drift.at(p.v)-complex(noise*p.bend, 0))
	return local{noise, drift, op.potential.at(p.v)}
}

// growth returns the potential of a real equation, with the real part of the drift, whose
// solution bounds the modulus. Given the driver's path a passenger is Gaussian, and only
// the part of its noise that is independent of the driver's damps the mean.
func (c local) growth() float64 {
	if c.noise == 0 {
		return real(c.potential)
	}
	return real(c.potential) + imag(c.drift)*imag(c.drift)/(4*c.noise)
}
