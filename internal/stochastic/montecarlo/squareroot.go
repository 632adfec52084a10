package montecarlo

import "math"

// A squareRoot is the process dy = (push + growth·y) dt + √(slope·y + curvature·y²) dW.
type squareRoot struct{ push, growth, slope, curvature float64 }

// step returns the quantile at Φ(z) of the process after a time h from y.
//
// Without curvature, its law is c times a gamma law of the shape δ + N, where N is
// Poisson with a mean ν; see Glasserman, "Monte Carlo Methods in Financial Engineering",
// section 3.4. That has the mean c·(δ + ν) and the variance c²·(δ + 2ν). Here c and ν
// are fitted to the mean and variance of the process, the latter by Simpson's rule.
func (r squareRoot) step(y, h, z float64) float64 {
	rate := func(y float64) float64 { return y * (r.slope + r.curvature*y) }
	half := h / 2 * growth(r.growth*h/2)
	middle := y + half*(r.push+r.growth*y)
	mean := middle + half*(r.push+r.growth*middle)
	kept := math.Exp((r.growth + r.curvature/2) * h)
	variance := h / 6 * (kept*kept*rate(y) + 4*kept*rate(middle) + rate(mean))
	if !(variance > negligible) {
		return mean
	}
	shape := min(2*r.push/r.slope, mean*mean/variance)
	scale := variance / (mean + math.Sqrt(max(0, mean*mean-shape*variance)))
	mixing := max(0, mean/scale-shape)
	if shape+mixing > 200 {
		return mean + math.Sqrt(variance)*besideEdge(math.Sqrt(variance)/mean, z)
	}
	return scale * mixedGammaQuantile(shape, mixing, z)
}

// mixedGammaQuantile returns the quantile at Φ(z) of a gamma variate whose shape is
// shape plus a Poisson variate of the mean mixing. It starts from the first term of the
// distribution function, or from a normal law for the root of the variate. Then it takes
// Newton's method to the logarithm of the nearer tail, and bisects when that strays.
func mixedGammaQuantile(shape, mixing, z float64) float64 {
	z = min(z, 6.5) // the series cannot tell a further tail from rounding
	below, above := tails(z)
	logGamma, _ := math.Lgamma(shape + 1)
	x := math.Exp((math.Log(below) + mixing + logGamma) / shape)
	if x*(1+mixing) < 1e-10*shape {
		return x
	}
	root := math.Sqrt(max(0, shape+mixing-0.25)) + z/math.Sqrt2
	if x > 0.1 || x*mixing > shape {
		x = max(root*math.Abs(root), min(x, 0.1))
	}
	lower, upper := 0.0, math.Inf(1)
	for range 100 {
		mass, slope := mixedGamma(shape, mixing, logGamma, x)
		if mass < below {
			lower = x
		} else {
			upper = x
		}
		var next float64
		if z < 0 || x < 0.1 {
			next = x * math.Exp(math.Log(below/mass)*mass/slope)
		} else {
			next = x * (1 + math.Log((1-mass)/above)*(1-mass)/slope)
		}
		if math.Abs(next-x) <= 1e-5*x {
			return next
		}
		if !(lower < next && next < min(upper, 4*x+4)) {
			next = min((lower+upper)/2, 2*x+1)
		}
		x = next
	}
	return x
}

// mixedGamma returns the distribution function of that law at x, and its derivative in
// log x. With the terms t(n) = e^-x·x^(δ+n)/Γ(δ+n+1), a gamma law of the shape δ + j
// has the mass t(j) + t(j+1) + ... below x. So t(n) counts with the chance of j ≤ n.
func mixedGamma(shape, mixing, logGamma, x float64) (mass, slope float64) {
	term := math.Exp(shape*math.Log(x) - x - logGamma)
	chance, chances := math.Exp(-mixing), 0.0
	for n := 0.0; ; n++ {
		chances += chance
		mass += term * chances
		slope += term * chance * (shape + n)
		term *= x / (shape + n + 1)
		chance *= mixing / (n + 1)
		if !(n+shape < x || term > 1e-15*mass) {
			return mass, slope
		}
	}
}
