package inversion

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/numeric/quad"
	"github.com/polyjump/polyjump/internal/numeric/shape"
)

// A piece F without a transform is integrated by parts from a point m inside it:
//
//	E[F(Y); a < Y < b] = F(m) μ(a, b) + ∫_m^b F'(y) μ(y, b) dy - ∫_a^m F'(y) μ(a, y) dy,
//
// where μ is the mass of an open interval. Unlike a density, μ is bounded and has no
// spike for a quadrature to miss, and it is as cheap as a digital option.

// A halfPiece is one of the two integrals, which runs from m to an end.
type halfPiece struct {
	*Law
	f          Payoff
	level      Level
	digital    *kernel
	end, side  float64
	beyond     tail    // the mass beyond the end, and on it
	abs        float64 // the size of all that has been summed
	integrator quad.Integrator
}

// A tail is the mass above a point: an integral, plus the whole mass if its line lies
// to the left of 0. Keeping them apart spares small masses the subtraction.
type tail struct {
	estimate
	whole float64 // 0 or 1
}

const (
	maxSegments      = 100
	maxSegmentPanels = 200
)

var (
	errDiverges = errors.New("the integral of the payoff against the law does not settle")
	errCostly   = errors.New("the integral of the payoff against the law is too much work")
)

// generalPiece returns the mean of a payoff on the inside of a piece, and its scale.
func (l *Law) generalPiece(ctx context.Context, f Payoff, p shape.Piece, level Level) (sum estimate, scale float64, err error) {
	digital := l.kernel([]float64{0})
	if digital.central == nil {
		return sum, 0, errNoStrip
	}
	margin := min(l.unit(min(max(l.mean, p.Lo), p.Hi)), (p.Hi-p.Lo)/2) / 2
	m := min(max(l.mean, p.Lo+margin), p.Hi-margin)
	var halves [2]halfPiece
	for i, end := range [...]float64{p.Lo, p.Hi} {
		halves[i] = halfPiece{Law: l, f: f, level: level, digital: digital, end: end, side: float64(2*i - 1)}
		halves[i].beyond = halves[i].atEnd()
	}
	atMiddle, _ := f.node.At(m)
	sum.add(atMiddle, halves[0].between(halves[0].beyond, halves[1].beyond))
	for i := range halves {
		a := &halves[i]
		a.abs = math.Abs(sum.value)
		part, err := a.integrate(ctx, m)
		if err != nil {
			return sum, 0, err
		}
		sum.add(a.side, part)
		scale += math.Abs(part.value)
	}
	return sum, scale, nil
}

// unit returns the length that a quadrature starts from at y. Far out, the deviation of the
// law would be lost in rounding.
func (l *Law) unit(y float64) float64 { return max(l.sd, 1e-6*math.Abs(y-l.mean)) }

// above returns the mass above y, with half of that at y. An error of the size allowed
// does not matter, and if the central line keeps to that, no other need be computed.
func (a *halfPiece) above(y, allowed float64) tail {
	r := a.digital.central
	if !(a.level.Tolerance()*cmp.Or(a.factor, 1)*math.Exp(r.height(y)) <= allowed) {
		r, _ = a.choose(a.digital, y, a.level)
	}
	t := tail{estimate: a.fraction(r, a.digital.poles, y, 4*ball.Unit*math.Abs(y), a.level)}
	if r.c < 0 {
		t.whole = 1
	}
	return t
}

// atEnd returns the mass above a point just inside the end.
func (a *halfPiece) atEnd() tail {
	var t tail
	if a.end != a.support.Lower && a.end != a.support.Upper {
		t = a.above(a.end, 0)
		if a.end == 0 {
			t.add(a.side/2, a.atom(0))
		}
		return t
	}
	t.whole = (1 - a.side) / 2
	if ball.Finite(a.end) {
		if mass := a.atom(int(a.side)); mass.value != 0 {
			t.add(a.side, mass)
		}
	}
	return t
}

// between returns the mass between the points of two tails.
func (a *halfPiece) between(lower, upper tail) estimate {
	mass := lower.estimate
	mass.add(-1, upper.estimate)
	if lower.whole != upper.whole {
		mass.add(lower.whole-upper.whole, a.moment(0, 0, a.level))
	}
	return mass
}

// bound returns the logarithm of Chernoff's bound on the mass beyond y, toward the end.
func (a *halfPiece) bound(y float64) float64 {
	lowest := math.Inf(1)
	for _, d := range a.digital.sequences {
		if d.lines[0].c*a.side > 0 {
			lowest = min(lowest, d.lines[a.best(d, 0, y, underflow)].height(y))
		}
	}
	if lowest <= underflow {
		return math.Inf(-1)
	}
	return a.weigh(lowest, y)
}

// integrand returns F'(y) times the mass between y and the end. If a bound shows it to
// be negligible, that stands in for the inversion.
func (a *halfPiece) integrand(y, negligible float64) estimate {
	bound := math.Exp(a.bound(y))
	if bound == 0 {
		return estimate{}
	}
	_, slope := a.f.node.At(y)
	if size := math.Abs(slope) * bound; size <= negligible {
		return estimate{err: size}
	}
	var out estimate
	above := a.above(y, 256*negligible/math.Abs(slope))
	if a.side > 0 {
		out.add(slope, a.between(above, a.beyond))
	} else {
		out.add(slope, a.between(a.beyond, above))
	}
	return out
}

// integrate returns the integral to the end. It goes by segments that double in length
// toward an infinite end, and that quarter the distance to a finite one. Where the
// integrand behaves like a power, their integrals form a geometric series.
func (a *halfPiece) integrate(ctx context.Context, from float64) (estimate, error) {
	var sum estimate
	best := estimate{err: math.Inf(1)}
	var before, oldLimit, oldDrift float64
	length := a.unit(from)
	for i := range maxSegments {
		to := from + a.side*length
		length *= 2
		nearEnd := a.side*(a.end-to) < math.Abs(a.end-from)/4
		if nearEnd {
			to = a.end - (a.end-from)/4
		}
		part, err := a.segment(ctx, min(from, to), max(from, to))
		if errors.Is(err, quad.ErrNotFinite) {
			break
		}
		if err != nil {
			return best, err
		}
		sum.add(1, part)
		if math.IsInf(a.bound(to), -1) {
			rest := a.pastUnderflow(from, to)
			if !(rest <= 1e-3*a.abs+1e-200) {
				break // the payoff outgrows the range of float64
			}
			sum.err += rest
			return sum, nil
		}
		from = to

		limit, gain := sum.value, 1.0
		if ratio := part.value / before; math.Abs(part.value) > 4*part.err {
			if !(math.Abs(ratio) < 0.995) {
				gain = math.Inf(1)
			} else {
				gain = 1 / (1 - max(ratio, 0))
				limit += part.value * ratio / (1 - ratio)
			}
		}
		drift := math.Abs(limit - oldLimit)
		rest := gain * (drift + oldDrift + 2*gain*part.err)
		if nearEnd && i > 2 || i > 12 {
			if sum.err+rest < best.err {
				best = estimate{limit, sum.err + rest}
			}
			if rest <= max(a.level.Tolerance()*a.abs, sum.err) {
				return best, nil
			}
		}
		if math.IsInf(gain, 1) {
			best.err = gain
		}
		if math.Abs(a.end-to) < 64*a.slack(a.f, to) {
			break
		}
		before, oldLimit, oldDrift = part.value, limit, drift
	}
	if math.IsInf(best.err, 1) {
		return best, errDiverges
	}
	return best, nil
}

// pastUnderflow estimates what is lost where the mass underflows, which it starts to do
// between two points. A payoff that grows nearly as fast as the tail falls still counts there.
func (a *halfPiece) pastUnderflow(inside, outside float64) float64 {
	for range 12 {
		if middle := (inside + outside) / 2; math.IsInf(a.bound(middle), -1) {
			outside = middle
		} else {
			inside = middle
		}
	}
	_, slope := a.f.node.At(inside)
	mass := math.Exp(max(a.bound(inside), underflow))
	return math.Abs(slope) * mass * max(math.Abs(inside-a.mean), a.sd)
}

// segment integrates over an interval.
func (a *halfPiece) segment(ctx context.Context, from, to float64) (estimate, error) {
	negligible := a.level.Tolerance() * a.abs / (64 * (to - from))
	integrand := func(x, values, noise []float64) error {
		for j, y := range x {
			v := a.integrand(y, negligible)
			values[j], noise[j] = v.value, v.err
		}
		if a.spent > a.budget {
			return errCostly
		}
		return ctx.Err()
	}
	pieces := []quad.Piece{{Lo: from, Hi: to, F: integrand}}
	if from < 0 && 0 < to { // where an atom may make a step
		pieces = []quad.Piece{{Lo: from, Hi: 0, F: integrand}, {Lo: 0, Hi: to, F: integrand}}
	}
	tolerance := a.level.Tolerance()
	r, err := a.integrator.Sum(pieces, quad.Goal{Relative: tolerance, Absolute: tolerance * a.abs, Panels: maxSegmentPanels})
	a.abs += r.Magnitude
	return estimate{r.Value, r.Error}, err
}
