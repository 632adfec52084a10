package montecarlo

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A control variate is a function c of the path whose mean is known to be zero.
// Then y - b·c has the mean of the payoff y for any slopes b, and the least variance
// if they are the slopes of the regression of y on c: a share 1 - R² of that of y.
// See Glasserman, "Monte Carlo Methods in Financial Engineering", section 4.1.
//
// Slopes that are fitted to the paths on which they are used bias the mean, and
// make the residuals look smaller than they are. crossFit avoids both.

// A regression turns a payoff y and controls c, whose means are zero, into the
// residual (y - centre - Σ slopes·c)/unit, which has less variance.
type regression struct {
	slopes       []float64
	centre, unit float64

	size         float64 // the mean absolute payoff
	constant     bool    // the payoff was the same on all paths
	used         int     // controls
	mismatch     bool    // the sample mean of a control is far from zero
	mismatchBias float64 // what that may do to the estimate
}

// residuals computes them in dst, from the payoff and the controls as columns.
func (r *regression) residuals(dst []float64, columns [][]float64) []float64 {
	if columns == nil {
		return nil
	}
	dst = dst[:len(columns[0])]
	for p, y := range columns[0] {
		dst[p] = y - r.centre
	}
	for k, slope := range r.slopes {
		if slope != 0 {
			floats.AddScaled(dst, -slope, columns[k+1])
		}
	}
	floats.Scale(1/r.unit, dst)
	return dst
}

// crossFit regresses the payoff, columns[0], on the controls in each half of a
// sample, and takes the residuals of each half with the slopes of the other.
// They are then unbiased, and no better than those of new paths, however many
// the controls. It returns their moments, and the mean regression for further
// paths. sizes are the magnitudes at which the controls were rounded.
func crossFit(columns [][]float64, sizes []float64) (*regression, moments) {
	y := columns[0]
	n := len(y)
	var halves [2][][]float64
	for _, c := range columns {
		halves[0], halves[1] = append(halves[0], c[:n/2]), append(halves[1], c[n/2:])
	}
	fit := &regression{
		slopes: make([]float64, len(sizes)), centre: mean(y), unit: unitOf(y),
		size: floats.Norm(y, 1) / float64(n), constant: floats.Min(y) == floats.Max(y),
	}
	usable := make([]bool, len(sizes))
	for k := range usable {
		usable[k] = !fit.constant && finite(columns[k+1]...)
	}
	residuals := make([]float64, n)
	for h, dst := range [][]float64{residuals[n/2:], residuals[:n/2]} {
		other := *fit
		var used int
		var mismatch bool
		other.slopes, used, mismatch = leastSquares(halves[h], usable, sizes)
		other.residuals(dst, halves[1-h])
		floats.AddScaled(fit.slopes, 0.5, other.slopes)
		fit.used = max(fit.used, used)
		fit.mismatch = fit.mismatch || mismatch
	}
	correction := mean(residuals)
	floats.AddConst(-correction, residuals)
	total := momentsOf(residuals)
	if fit.mismatch {
		// The controls have taken out the bias of what they explain. What they
		// leave may have a bias of its own, in proportion.
		raw := regression{centre: fit.centre, unit: fit.unit}
		unexplained := total.s2 / momentsOf(raw.residuals(residuals, columns)).s2
		fit.mismatchBias = fit.unit * math.Abs(correction) * math.Sqrt(unexplained)
	}
	fit.centre += fit.unit * correction
	return fit, total
}

// leastSquares returns the slopes of columns[0] on the other columns, by
// Gram-Schmidt orthogonalisation. It judges each control by what it adds to the
// earlier ones, and skips it if that is nothing, explains nothing, or lies on a
// few paths: the tails of a high power are not sampled well enough for its mean
// to be of use. It also reports whether such a mean is far from zero.
func leastSquares(columns [][]float64, usable []bool, sizes []float64) (slopes []float64, used int, mismatch bool) {
	const (
		collinear   = 1e-7 // the least share of its spread that a control must add
		useless     = 1e-7 // the least correlation with the payoff
		significant = 6    // standard errors
	)
	n := float64(len(columns[0]))
	// With this many paths behind its variance, a control leaves the coverage of
	// the error intact, as measured on calls with powers of a lognormal price.
	enough := max(fewPaths, math.Sqrt(n)/2)
	y, _, ySize := standardise(columns[0])
	type direction struct {
		control      int
		size         float64   // of the control
		values       []float64 // orthonormal
		row          []float64 // the standardised control, in the directions so far
		gain, offset float64   // the product with y, and the mean that was taken out
	}
	var basis []direction
	for k, c := range columns[1:] {
		if !usable[k] || float64(len(basis)+1)*fewPaths > n {
			continue
		}
		x, centre, size := standardise(c)
		if len(basis) > 0 && momentsOf(x).effectiveCount() < max(enough, 2*math.Sqrt(n)) {
			continue
		}
		rounding := 1e-12 * (sizes[k] + math.Abs(centre)) * math.Sqrt(n)
		next := direction{control: k, size: size, values: x, offset: centre / size}
		for _, b := range basis {
			l := floats.Dot(x, b.values)
			floats.AddScaled(x, -l, b.values)
			next.row = append(next.row, l)
			next.offset = next.offset - l*b.offset
		}
		rest := math.Sqrt(floats.Dot(x, x))
		if rest <= collinear || rest*size <= rounding {
			continue
		}
		floats.Scale(1/rest, x)
		next.row = append(next.row, rest)
		next.gain = floats.Dot(x, y)
		next.offset = next.offset / rest
		if math.Abs(next.gain) > useless && momentsOf(x).effectiveCount() >= enough {
			floats.AddScaled(y, -next.gain, x)
			basis = append(basis, next)
			mismatch = mismatch || math.Abs(next.offset)*n > significant
		}
	}
	slopes = make([]float64, len(usable))
	for j := range slices.Backward(basis) {
		b := basis[j]
		slope := b.gain / b.row[j]
		for i := range j {
			basis[i].gain -= slope * b.row[i]
		}
		slopes[b.control] = slope * ySize / b.size
	}
	return slopes, len(basis), mismatch
}

// standardise returns (x - centre)/size, which has mean 0 and length 1, unless
// x is constant and size is 0.
func standardise(x []float64) (z []float64, centre, size float64) {
	z = make([]float64, len(x))
	centre = mean(x)
	unit := unitOf(x)
	affine(z, x, 1/unit, -centre/unit)
	size = math.Sqrt(floats.Dot(z, z))
	if size > 0 {
		floats.Scale(1/size, z)
	}
	return z, centre, size * unit
}

// mean returns the mean of x, exactly if x is constant.
func mean(x []float64) float64 {
	sum := 0.0
	for _, v := range x {
		sum += v - x[0]
	}
	return x[0] + sum/float64(len(x))
}

// unitOf returns a power of two of the size of the largest entry of x, in units
// of which fourth powers neither overflow nor underflow.
func unitOf(x []float64) float64 {
	_, exponent := math.Frexp(max(floats.Max(x), -floats.Min(x)))
	return math.Ldexp(1, min(max(exponent, -1000), 1000))
}
