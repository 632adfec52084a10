package fourier

import (
	"math"

	"github.com/polyjump/polyjump/density/internal/moments"
)

// An Inverter values kinks. Its zero value has storage that it reuses.
type Inverter struct {
	// Precision is the relative accuracy that the quadrature aims at.
	Precision float64
	// Enough is a relative spread below which no other contour is tried.
	Enough float64

	best, other trace
}

// A Part is a kink with a weight, under the laws of a family.
type Part struct {
	Weight float64
	Family *Family
	Kink   Kink
}

// Add adds to t the integrals of the parts along one contour, and returns the
// point where it crosses the real axis. The expectation of each kink is its
// integral plus the expectations of its terms whose rates lie to the right of
// that point, taken over the whole line.
func (v *Inverter) Add(t *Tally, parts []Part) (cross float64) {
	f, k := parts[0].Family, &parts[0].Kink
	c, spread := v.plan(f, k)
	value, total, change, _ := v.best.sum(0, c.step)
	unseen := v.unseen(&c, f, k, value, spread+v.error(change, total)+v.Precision*total)

	traced, rounding := &v.best, total
	if len(parts) > 1 || parts[0].Weight != 1 {
		traced, rounding = &trace{count: v.best.count}, 0
		for _, p := range parts {
			v.other.follow(&c, p.Family, &p.Kink, v.Precision)
			traced.add(p.Weight, &v.other)
			rounding += math.Abs(p.Weight) * total
		}
		_, combined, _, _ := traced.sum(0, c.step)
		unseen *= (combined + 1e-300) / (total + 1e-300)
	}
	t.Unseen += unseen
	for i := range traced.count {
		value, total, change, cut := traced.sum(i, c.step)
		t.sums[i] += value
		t.slack[i] += v.error(change, total) + cut + 0x1p-50*rounding*(4+math.Abs(c.level))
		for j := range min(candidates, f.members) {
			if i != j {
				t.distances[j][i] += traced.distance(i, j)
			}
		}
	}
	return c.cross
}

// plan picks the contour on which the approximants agree best, refines its
// step, and leaves its trace in v.best.
func (v *Inverter) plan(f *Family, k *Kink) (best contour, spread float64) {
	left, leftLog := f.crossing(k, -1)
	right, rightLog := f.crossing(k, 1)
	sides := []contour{left, right}
	if rightLog < leftLog {
		sides[0], sides[1] = right, left
		leftLog, rightLog = rightLog, leftLog
	}
	if math.IsInf(leftLog, 1) {
		// K is trusted nowhere; stay close to the axis, on the lighter side.
		c := -math.Copysign(0.01, f.series.c[1].Hi)
		sides[0] = contour{cross: c, width: 0.01, level: -c * k.At}
	}
	if math.IsInf(rightLog, 1) {
		sides = sides[:1]
	}

	// A bent contour might pass by singularities or peaks of the true transform
	// unawares. It is tried only for a Stieltjes function and, since a few more
	// moments may belie that, must do clearly better than an upright one. A
	// quick answer starts with the likely winner: away from the edge of the law.
	heavy := math.Copysign(maxBend, f.series.c[1].Hi)
	bends, penalty := []float64{0, heavy, -heavy}, 8.0
	switch {
	case f.period > 0 || f.normal || !f.stieltjes:
		bends = bends[:1]
	case v.lowPrecision():
		bends[0], bends[1] = heavy, 0
		penalty = 1
	}
	var change, total float64
	least := math.Inf(1)
search:
	for _, side := range sides {
		for _, bend := range bends {
			c := side
			c.bend, c.step = bend, 0.2
			v.other.follow(&c, f, k, v.Precision)
			s, d, sum := v.other.judge(c.step)
			score := s + 1e-7*d + 0.02*v.other.aliased(0, c.step) + 1e-15*sum
			if bend != 0 {
				score *= penalty
			}
			if score < least || best.step == 0 {
				best, least = c, score
				spread, change, total = s, d, sum
				v.best, v.other = v.other, v.best
			}
			if spread+v.error(change, total) <= v.Enough*total {
				break search
			}
		}
	}
	for v.error(change, total) > 0.1*spread+10*v.Precision*total && best.step > 0.01 {
		best.step /= 2
		clear(best.ends[:])
		v.best.follow(&best, f, k, v.Precision)
		spread, change, total = v.best.judge(best.step)
	}
	return best, spread
}

// lowPrecision reports whether a quick answer of a few digits is asked for.
func (v *Inverter) lowPrecision() bool { return v.Precision > 1e-6 }

// error returns the error of a trapezoidal rule, given its change from one with
// twice the step. Halving the step squares the relative error of an integrand
// that is resolved; only a quick answer takes credit for that.
func (v *Inverter) error(change, total float64) float64 {
	if v.lowPrecision() && change > 0 {
		return change * min(1, 10*change/total)
	}
	return change
}

// judge returns the spread of the approximants, and the error of quadrature and
// the size of the integral for the soundest of them.
func (t *trace) judge(step float64) (spread, change, total float64) {
	members := t.count - 1
	spread = math.Inf(1)
	for i := range min(2, members) {
		// The distance within which half of the others lie.
		var distances [maxMembers]float64
		n := 0
		for j := range min(members, 6) {
			if j != i {
				d, at := t.distance(i, j), n
				for ; at > 0 && distances[at-1] > d; at-- {
					distances[at] = distances[at-1]
				}
				distances[at] = d
				n++
			}
		}
		_, sum, d, cut := t.sum(i, step)
		if s := distances[n/2] + cut; s < spread {
			spread, change, total = s, d, sum
		}
	}
	return spread, change, total
}

// unseen returns the allowance for what the approximants may all miss.
func (v *Inverter) unseen(c *contour, f *Family, k *Kink, value, spread float64) (unseen float64) {
	if f.tailDominated() {
		return math.Inf(1)
	}

	// Each peak of a lattice's φ adds about the density times the transform.
	frequency := c.width * math.Sinh(c.step*float64(c.ends[0]-1))
	if height, from := f.hidden(frequency); height > 0 {
		peaks := 2 * max(1, from/f.period)
		unseen = peaks * height * math.Exp(min(c.level, 0)) * size(k.transform(complex(c.cross, from)))
	}

	// Every approximant has exponential tails. Where they disagree on a tail,
	// the true one may be far heavier, up to Markov's bound.
	if relative := spread / math.Abs(value); c.cross*k.At > 0 && !(relative < 0.1) && !f.normal {
		var r moments.Recurrence
		r.Set(&f.moments)
		gap, height := math.Copysign(0.3+2*math.Abs(k.At)/float64(f.moments.N), k.At), 0.0
		for _, t := range k.Terms {
			height += t.Coef * math.Pow(gap, float64(t.Power)) * math.Exp(min(t.Rate*gap, 3))
		}
		bound := r.Mass(k.At) * math.Abs(height)
		if relative < 0.7 {
			bound = min(bound, spread*math.Exp(relative*k.At*k.At))
		}
		unseen += bound
	}
	return unseen
}
