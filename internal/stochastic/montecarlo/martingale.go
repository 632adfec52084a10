package montecarlo

import "math"

// A martingale m that starts at 0 and has d[m]/dt = d + b·m + c·m² has, after a
// time h, the variance d·h·growth(c·h) and the third moment 1.5·d·b·h² + O(h³).
// It never crosses a root of the quadratic.

// growth returns (e^x - 1)/x. Large x, which the grid avoids and only rounding
// at a singular covariation produces, is cut off.
func growth(x float64) float64 {
	if x == 0 {
		return 1
	}
	x = min(x, 4)
	return math.Expm1(x) / x
}

// martingale turns a normal variate z into a step of such a martingale, given
// its variance, slope = b/d and curvature = c/d. The step has mean 0 and that
// variance, has the right third and fourth moments up to O(h³), and stays
// between the roots. It grows with z, but for the far tails.
func martingale(variance, slope, curvature, z float64) float64 {
	if variance < negligible {
		return 0
	}
	// Measure in standard deviations, with the nearer root on the left.
	sd := math.Sqrt(variance)
	b, c := math.Abs(slope)*sd, curvature*variance
	if slope < 0 {
		sd, z = -sd, -z
	}
	sd *= overshoot
	switch {
	case b > 1e100:
		return 0
	case c < -1e-9:
		return sd * betweenEdges(b, -c, z)
	}
	return sd * besideEdge(b, z)
}

// overshoot stretches a step by a few roundings. One that is meant to end on an edge then
// passes it and is moved back exactly, so that a path which is absorbed leaves no remainder.
const overshoot = 1 + 0x1p-48

// switchover is the squared ratio of standard deviation to the distance from
// the edge, above which the edge gets an atom. The quadratic law exists up to 2,
// the other from 1.
const switchover = 1.5

// besideEdge returns a variate of mean 0 and variance 1 that is at least -1/b.
// It is a shifted square of a normal variate or, close to the edge, an atom there
// and an exponential tail: the quadratic-exponential law of Andersen, "Simple and
// efficient simulation of the Heston stochastic volatility model", Journal of
// Computational Finance 11 (2008).
func besideEdge(b, z float64) float64 {
	psi := b * b
	if psi > switchover {
		return atomAndTail(1/b, z)
	}
	// This is α·z + β·(z² - 1) with α² + 2β² = 1 and least value -1/b.
	root := math.Sqrt(1 - psi/2)
	beta := b / (2 * (1 + root))
	return math.Sqrt(1-2*beta*beta)*z + beta*(z*z-1)
}

// atomAndTail returns a variate of mean 0 and variance 1 that is -distance plus
// either nothing or an exponential variate. If that has the mean μ and the chance
// p, then p·μ = distance and 2·p·μ² = 1 + distance².
func atomAndTail(distance, z float64) float64 {
	mean := (distance + 1/distance) / 2
	chance := distance / mean
	if z < 0 && chance < 0.5 {
		return -distance
	}
	if u := survival(z); u < chance {
		return mean*math.Log(chance/u) - distance
	}
	return -distance
}

// betweenEdges returns a variate of mean 0 and variance 1 between the roots of
// 1 + b·m - c·m², for b ≥ 0 and 0 < c ≤ 1.
//
// Scaled to y in [-1, 1], the variate is cos(φ + σ·z), as the diffusion would be
// without its drift in the angle. With w = e^(-σ²), the mean is √w·cos φ and the
// second moment is (1 - w²)/2 + w·y². So for the variance v,
//
//	w = y² + √((1 - y²)² - 2v).
//
// Close to an edge the root fails, just as the quadratic law does.
func betweenEdges(b, c, z float64) float64 {
	sum := b + math.Sqrt(b*b+4*c)
	near, far := 2/sum, sum/(2*c)
	width := near + far
	g := 4 * near * far / (width * width) // 1 - y²
	v := g * c
	switch {
	case 4*v <= switchover*g*g:
		root := math.Sqrt(g*g - 2*v)
		sigma := math.Sqrt(-math.Log1p(-2 * v / (g + root)))
		// The distance to the near edge is width·sin²((φ + σ·z)/2), and
		// tan(φ/2) follows from w·sin²φ = root and w·cos²φ = y².
		y := (far - near) / width
		tan := math.Sqrt(root) / (y + math.Sqrt(y*y+root))
		sin, cos := math.Sincos(sigma * z / 2)
		sum := sin + tan*cos
		return width*sum*sum/(1+tan*tan) - near
	case near <= 1 && near+1/near < width/6:
		// The tail reaches the far edge once in e^12 times.
		return min(atomAndTail(near, z), far)
	}
	// The interval is short for this step: go to an edge, or stay.
	switch u := survival(z); {
	case u < c*near/width:
		return far
	case 1-u < c*far/width:
		return -near
	}
	return 0
}
