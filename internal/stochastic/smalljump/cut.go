package smalljump

import (
	"math"
	"slices"
	"sync"

	gauss "gonum.org/v1/gonum/integrate/quad"

	"github.com/polyjump/polyjump/internal/stochastic/mark"
)

// A cut is a measure whose jumps below a size are replaced.
type cut struct {
	measure *mark.Measure
	size    float64
	order   int // the r of the package's comment
	sides   []side
}

// A side has the jumps of one sign. Its sizes are magnitudes.
type side struct {
	sign float64
	// panels hold the jumps that are kept, the largest first.
	panels []panel
	// small[k] is the integral of (z/ε)^k over the others, for those k that have one.
	small [highestMoment + 1]float64
	// They give way to jumps of the size node·ε, at a rate.
	node, rate float64
}

// A panel is a range of the logarithm of the size.
type panel struct {
	high, low    float64
	mass, beyond float64 // within it, and above it
	moment       float64 // the integral of the size within it
	// The density of the logarithm at the ends.
	atHigh, atLow float64
}

// highestMoment is enough for sizes that vanish as z^4 does.
const highestMoment = 8

// How much the logarithm of the density may change in a panel, for a rough look and for draws.
const rough, fine = 1, 0.125

// orderFor returns the r that suits a measure.
func orderFor(m *mark.Measure) int {
	switch {
	case m.Index < 0:
		return 1
	case m.Index < 1:
		return 2
	}
	return 3
}

func newCut(m *mark.Measure, size float64, order int, fineness float64) *cut {
	c := &cut{measure: m, size: size, order: order}
	for _, sign := range [...]float64{-1, 1} {
		if m.Reach(sign) == 0 {
			continue
		}
		s := side{sign: sign}
		c.addPanels(&s, fineness)
		c.addSmall(&s)
		c.sides = append(c.sides, s)
	}
	return c
}

var legendre = sync.OnceValues(func() (nodes, weights [8]float64) {
	gauss.Legendre{}.FixedLocations(nodes[:], weights[:], 0, 1)
	return nodes, weights
})

// integrate visits the sizes and weights of a rule for a range of the logarithm.
func (c *cut) integrate(sign, low, high float64, visit func(z, weight float64)) {
	nodes, weights := legendre()
	for i, x := range nodes {
		z := math.Exp(low + x*(high-low))
		visit(z, (high-low)*weights[i]*c.measure.Weight(sign*z))
	}
}

// steepness bounds how fast the logarithm of the density changes with that of the size. The
// root allows for the bend where the tempering sets in.
func (c *cut) steepness(sign, z float64) float64 {
	tempering := z / c.measure.Reach(sign)
	near := z / min(c.measure.Reach(sign), c.measure.Reach(1))
	if other := c.measure.Reach(-1); other > 0 {
		near = max(near, z/other)
	}
	return math.Abs(c.measure.Index) + tempering + math.Pow(min(near, 1), 0.25)
}

// addPanels covers the sizes from ε to where no mass is left.
func (c *cut) addPanels(s *side, fineness float64) {
	const widest, drawn, farthest = 4, 40, 150
	reach, spread := c.measure.Reach(s.sign), 3*math.Abs(c.measure.Index)
	for low := math.Log(c.size); math.Exp(low) < c.size+reach*(farthest+spread); {
		z := math.Exp(low)
		if z > c.size+reach*(drawn+spread) {
			fineness = rough
		}
		p := panel{low: low, high: low + min(fineness/c.steepness(s.sign, 2*z), widest)}
		c.integrate(s.sign, p.low, p.high, func(z, weight float64) {
			p.mass += weight
			p.moment += z * weight
		})
		p.atLow = c.measure.Weight(s.sign * z)
		p.atHigh = c.measure.Weight(s.sign * math.Exp(p.high))
		if p.atLow > 0 && p.atHigh > 0 {
			s.panels = append(s.panels, p)
		}
		low = p.high
		if z > reach*spread && p.atHigh == 0 {
			break
		}
	}
	slices.Reverse(s.panels)
	for i := 1; i < len(s.panels); i++ {
		s.panels[i].beyond = s.panels[i-1].beyond + s.panels[i-1].mass
	}
}

// kept returns the rate of the jumps that are kept.
func (s *side) kept() float64 {
	if len(s.panels) == 0 {
		return 0
	}
	last := s.panels[len(s.panels)-1]
	return last.beyond + last.mass
}

// addSmall finds the moments of the small jumps, and what replaces them. Far enough below
// the tempering the density is a power.
func (c *cut) addSmall(s *side) {
	reach, index := c.measure.Reach(s.sign), c.measure.Index
	high := math.Log(min(c.size, reach*(200+3*math.Abs(index))))
	for end := math.Log(min(c.size, reach)) - 30; high > end; {
		low := high - min(2/c.steepness(s.sign, math.Exp(high)), 1)
		c.integrate(s.sign, low, high, func(z, weight float64) {
			for k := range s.small {
				s.small[k] += weight
				weight *= z / c.size
			}
		})
		high = low
	}
	z := math.Exp(high)
	weight := c.measure.Weight(s.sign * z)
	for k := range s.small {
		s.small[k] += weight / max(float64(k)-index, 0)
		weight *= z / c.size
	}
	if s.small[c.order+1] > 0 {
		s.node = s.small[c.order+1] / s.small[c.order]
		s.rate = s.small[c.order] / math.Pow(s.node, float64(c.order))
	}
}

// missing returns how far the replacement falls short of small[k].
func (s *side) missing(k int) float64 { return s.small[k] - s.rate*math.Pow(s.node, float64(k)) }

// rate returns that of all the jumps that are left.
func (c *cut) rate() (rate float64) {
	for _, s := range c.sides {
		rate += s.kept() + s.rate
	}
	return rate
}

// drift returns what the replacement adds to the drift of the Lévy process.
func (c *cut) drift() (drift float64) {
	for _, s := range c.sides {
		switch {
		case c.measure.Compensated:
			mean := s.rate * s.node * c.size
			for _, p := range s.panels {
				mean += p.moment
			}
			drift -= s.sign * mean
		case c.order > 1:
			drift += s.sign * s.missing(1) * c.size
		}
	}
	return drift
}

// variance returns that of the Brownian motion in the replacement.
func (c *cut) variance() (variance float64) {
	for _, s := range c.sides {
		if c.order > 2 {
			variance += s.missing(2) * c.size * c.size
		}
	}
	return variance
}
