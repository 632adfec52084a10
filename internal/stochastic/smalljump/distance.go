package smalljump

import (
	"math"

	"github.com/polyjump/polyjump/internal/stochastic/mark"
)

// A view is how closely an expectation looks at the jumps of one source.
type view struct {
	// clocks are the integrals of the intensity that lie behind each date, and count that
	// over the whole path.
	clocks []float64
	count  float64
	// powers are those of z with which the sizes begin, or a difference between them.
	powers []int
	// Jumps are not replaced above largest, where a size is far from linear, and cannot be
	// kept below smallest.
	largest, smallest float64
	// finest is the least distance that the payoff can tell, or 0.
	finest float64
}

// distance returns the estimate of χ.
func (c *cut) distance(v view) (largest float64) {
	const safety = 4
	for _, power := range v.powers {
		changes, decays := c.spectrum(power, v.finest)
		var squares float64
		for _, clock := range v.clocks {
			var delta float64
			for i, change := range changes {
				delta = max(delta, min(clock*change, 1)*math.Exp(-clock*decays[i]))
			}
			squares += delta * delta
		}
		largest = max(largest, safety*math.Sqrt(squares))
	}
	return largest
}

// spectrum looks at the sum of z^power over the jumps, in a unit of time. For a sequence of
// frequencies u it returns bounds on the change in the exponent, and on -log |φ(u)| from
// below. The latter takes 1 - cos(x) at its mean where it oscillates.
func (c *cut) spectrum(power int, finest float64) (changes, decays []float64) {
	p := float64(power)
	n := (c.order+1)/power + 1
	var missed, variance, count float64
	var logs, masses []float64 // of the kept jumps, in units of ε
	widest := 0.0
	for _, s := range c.sides {
		missed += math.Abs(s.missing(n*power)) / math.Gamma(float64(n+1))
		variance += s.small[2*power]
		count += s.small[0] + s.rate
		for _, panel := range s.panels {
			logs = append(logs, (panel.low+panel.high)/2-math.Log(c.size))
			masses = append(masses, panel.mass)
		}
		widest = max(widest, math.Log(c.measure.Reach(s.sign)/c.size))
	}
	// x is the logarithm of u ε^power. A change that is 30 orders down is lost on any clock.
	last := 8.0
	if finest > 0 {
		last = min(last, p*math.Log(c.size/finest))
	}
	for x := max(-p*widest-8, -70/float64(n)); x <= last; x += 0.25 {
		square := math.Exp(2*x) / 2
		decay := variance * square / (1 + square)
		if c.order < 3 || power > 1 {
			decay /= 1 + square // jumps of one size bring φ back
		}
		for i, log := range logs {
			decay += masses[i] / (1 + 2*math.Exp(-2*(x+p*log)))
		}
		changes = append(changes, min(missed*math.Exp(float64(n)*x), 2*count))
		decays = append(decays, decay)
	}
	return changes, decays
}

// A demand says how well the small jumps are to be replaced.
type demand struct {
	distance float64 // the χ to aim at
	jumps    float64 // of one source on a path, beyond which ε is not lowered
}

// So few jumps on a path cost little, and are kept until the distance is negligible.
const fewJumps, negligible = 8, 1e-8

// choose returns the largest ε that meets a demand, or else the least that it allows. Unless
// the jumps are too many even so, it is within the scale of the tempering, which keeps the
// tails exact.
func choose(m *mark.Measure, v view, want demand) (size, distance float64) {
	order := orderFor(m)
	at := func(size float64) *cut { return newCut(m, size, order, rough) }
	size = min(m.Reach(1), v.largest)
	if down := m.Reach(-1); down > 0 {
		size = min(size, down)
	}
	c := at(size)
	for tries := 0; tries < 64 && c.rate()*v.count > want.jumps; tries++ {
		wider := at(1.25 * c.size)
		if wider.rate() > 0.99*c.rate() || wider.distance(v) > want.distance {
			break
		}
		c = wider
	}
	for distance = c.distance(v); distance > negligible && c.size > v.smallest; distance = c.distance(v) {
		// The step adds about a quarter to the jumps.
		var density float64
		for _, s := range c.sides {
			density += m.Weight(s.sign * c.size)
		}
		step := min(max(c.rate()/density/4, 0.1), 40)
		if m.Index > 0 {
			step = min(step, 0.25/m.Index)
		}
		next := at(max(c.size*math.Exp(-step), v.smallest))
		jumps := next.rate() * v.count
		if distance <= want.distance && jumps > fewJumps || jumps > max(want.jumps, 1.01*c.rate()*v.count) {
			break
		}
		c = next
	}
	return c.size, distance
}
