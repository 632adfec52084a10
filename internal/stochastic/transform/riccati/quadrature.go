package riccati

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/numeric/cplx"
	"github.com/polyjump/polyjump/internal/numeric/quad"
	"github.com/polyjump/polyjump/internal/stochastic/mark"
)

// integrate returns the mean of a function under a law, and its error.
func integrate(law mark.Distribution, f func(float64) complex128) (mean complex128, spread float64, err error) {
	for _, a := range law.Atoms() {
		mean += cplx.Scale(a.Probability, f(a.Value))
	}
	// The pieces are in units of the law's width, and reach far enough into the tails
	// to see a peak that f makes there.
	lower, upper := law.Quantile(0), law.Quantile(1)
	unit := law.Quantile(0.9) - law.Quantile(0.1)
	cuts := []float64{lower / unit, upper / unit}
	for _, distance := range [...]float64{-12, -4, -1, 0, 1, 4, 12} {
		cuts = append(cuts, min(max(law.Quantile(0.5)+distance*unit, lower), upper)/unit)
	}
	cuts = append(cuts, min(max(0, lower), upper)/unit)
	slices.Sort(cuts)
	cuts = slices.Compact(cuts)

	var q quad.Integrator
	var size float64
	for _, part := range [...]complex128{1, 1i} {
		integrand := quad.Pointwise(func(x float64) float64 {
			density := law.Density(unit * x)
			if density == 0 {
				return 0
			}
			return unit * density * real(f(unit*x)*cmplx.Conj(part))
		})
		var pieces []quad.Piece
		for i, hi := range cuts[1:] {
			pieces = append(pieces, quad.Piece{Lo: cuts[i], Hi: hi, F: integrand})
		}
		r, err := q.Sum(pieces, quad.Goal{Relative: 1e-14, Absolute: 1e-14 * size, Panels: 300})
		if err != nil || !ball.Finite(r.Error) {
			return 0, 0, errUndecided
		}
		mean += cplx.Scale(r.Value, part)
		spread += r.Error
		size += r.Magnitude
	}
	return mean, spread, nil
}

const lognormalSeconds = 6e-6

// lognormalTransform returns E[exp(c exp(Z))] for a normal Z and Re c ≤ 0, to within a
// few roundings of 1.
//
// With Z = mean + sd·x, the integral over x is moved off the real line, so that c exp(Z)
// turns toward the negative axis and oscillation becomes decay. The move is at most 2,
// which keeps the normal density from growing much. The integrand is then bounded in a
// strip around the line, so the trapezoidal rule converges geometrically.
func lognormalTransform(normal mark.Distribution, c complex128) complex128 {
	mean := normal.Quantile(0.5)
	sd := (normal.Quantile(math.Erfc(-math.Sqrt2)/2) - mean) / 2
	shift := min(max(-cmplx.Phase(-c)/sd, -2), 2)
	step := min(2, math.Pi/(2*sd)) / 7.5
	c *= cmplx.Exp(complex(mean, sd*shift))
	var sum complex128
	for n := -math.Ceil(9 / step); n*step <= 9; n++ {
		x := complex(n*step, shift)
		sum += cmplx.Exp(cplx.Scale(math.Exp(sd*real(x)), c) - x*x/2)
	}
	return cplx.Scale(step/(math.Sqrt2*math.SqrtPi), sum)
}
