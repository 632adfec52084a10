package montecarlo

import "math"

// A Brownian motion of unit variance that goes from a to b in the time h exceeds a level y
// above both with the chance
//
//	exp(-2·(y - a)·(y - b)/h),
//
// whatever its drift; see Glasserman, "Monte Carlo Methods in Financial Engineering", section
// 6.4. Setting that to a uniform variate and solving for y draws the highest value.
//
// A function g of the state has noise of unit variance in the coordinate ∫ dg/σ. Within a step
// σ is taken to be affine in g, with the mean σ of both ends at their middle m, and the slope s:
//
//	y(g) = log(1 + s·(g - m)/σ)/s.
//
// If the two ends show that σ² is affine in g instead, with the slope k, as for a square-root
// process, the coordinate is 2σ(g)/k. A bridge is exact for a Brownian motion and for its
// exponential. Otherwise it leaves a bias of order one in the step, where looking at the ends
// alone leaves order one half.

// A reading is what a gauge shows on one path.
type reading struct{ value, variance, skew float64 }

// A crossing is the way of a function from one end of a step to the other.
type crossing struct {
	a, b, h              float64
	middle, sigma, slope float64
	squared              bool // the slope is that of σ²
}

// steepest bounds s·√h, which is unbounded where the noise vanishes.
const steepest = 1

func newCrossing(from, to reading, h float64) crossing {
	first, second := math.Sqrt(max(from.variance, 0)), math.Sqrt(max(to.variance, 0))
	c := crossing{a: from.value, b: to.value, h: h, middle: (from.value + to.value) / 2, sigma: (first + second) / 2}
	skew, variance := from.skew+to.skew, (from.variance+to.variance)/2
	if skew == 0 || !c.hasNoise() {
		return c
	}
	if k := skew / variance; math.Abs(to.variance-from.variance-k*(c.b-c.a)) < 1e-11*variance {
		c.sigma = math.Sqrt(variance)
		c.slope = k
		c.squared = true
		return c
	}
	// The coordinate must reach both ends.
	most := min(steepest/math.Sqrt(h), 1.98*c.sigma/math.Abs(c.b-c.a))
	if slope := skew / (first*first*first + second*second*second); math.Abs(slope) > 1e-9*most {
		c.slope = min(max(slope, -most), most)
	}
	return c
}

func (c *crossing) hasNoise() bool { return c.sigma > 1e-90 }

func (c *crossing) sigmaAt(g float64) float64 {
	if c.squared {
		return math.Sqrt(max(0, c.sigma*c.sigma+c.slope*(g-c.middle)))
	}
	return c.sigma + c.slope*(g-c.middle)
}

// isRemote reports whether the chance of exceeding a level above both ends is surely below
// e^-exponent. It takes no logarithm.
func (c *crossing) isRemote(level, exponent float64) bool {
	there := c.sigmaAt(level)
	if !c.hasNoise() || there <= 0 && !c.squared {
		return true
	}
	return 2*(level-c.a)*(level-c.b) >= exponent*c.h*max(there, c.sigmaAt(c.a))*max(there, c.sigmaAt(c.b))
}

// distance returns y(to) - y(from).
func (c *crossing) distance(from, to float64) float64 {
	if c.squared {
		return ratioOf(2*(to-from), c.sigmaAt(from)+c.sigmaAt(to))
	}
	straight := (to - from) / c.sigmaAt(from)
	if c.slope == 0 {
		return straight
	}
	return math.Log1p(c.slope*straight) / c.slope
}

// beyond returns the value at a distance from the start.
func (c *crossing) beyond(distance float64) float64 {
	sigma := c.sigmaAt(c.a)
	switch {
	case c.squared && sigma+c.slope*distance/2 < 0:
		return c.a - sigma*sigma/c.slope // where the noise ends
	case c.squared:
		return c.a + distance*(sigma+c.slope*distance/4)
	case c.slope != 0:
		return c.a + sigma*math.Expm1(c.slope*distance)/c.slope
	}
	return c.a + sigma*distance
}

// staysBelow returns the chance of not exceeding a level that neither end exceeds.
func (c *crossing) staysBelow(level float64) float64 {
	if c.isRemote(level, 36) {
		return 1
	}
	return 1 - math.Exp(-2*c.distance(c.a, level)*c.distance(c.b, level)/c.h)
}

// highest returns the larger of a record, which neither end exceeds, and the quantile at
// Φ(z) of the highest value.
func (c *crossing) highest(record, z float64) float64 {
	// This bounds the exponent -log(1 - Φ(z)), whose derivative is below z + 0.8.
	if up := max(z, 0); c.isRemote(record, 0.7+up*(0.8+up/2)) {
		return record
	}
	rise := c.distance(c.a, c.b)
	return max(record, c.beyond((rise+math.Sqrt(rise*rise-2*c.h*math.Log(survival(min(z, 37)))))/2))
}
