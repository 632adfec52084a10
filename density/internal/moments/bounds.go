package moments

import "math"

// A Function returns the least and the greatest of the values and one-sided
// limits of a function at a point that is known to within slack.
type Function func(y, slack float64) (least, greatest float64)

// Bounds returns the range of E[f(y)] over the laws on [lower, upper] that
// have the moments s. The function is smooth away from the given kinks.
//
// The extremes are sought among the canonical representations of the moments:
// the laws on the fewest points, one of which is prescribed. By the theorems
// of Chebyshev, Markov and Stieltjes these attain the bounds for a step, and
// for a function whose derivative of order N+1 keeps its sign. For other
// functions they come close. A representation with points at ends of the
// range is a rule for the measure times the distances to those ends.
func Bounds(s *Sequence, lower, upper float64, kinks []float64, f Function) (least, greatest float64) {
	least, greatest = math.Inf(1), math.Inf(-1)
	usable := *s
	usable.N = s.UsableOrder()
	for ends := range 4 {
		c := canonical{lower: lower, upper: upper, atLower: ends&1 != 0, atUpper: ends&2 != 0}
		if c.atLower && lower < -farEnd || c.atUpper && upper > farEnd {
			continue
		}
		weighted := usable
		if c.atLower {
			weighted.Times(1, lower)
		}
		if c.atUpper {
			weighted.Times(-1, upper)
		}
		var r Recurrence
		r.Set(&weighted)
		try := func(rule Rule) {
			if lo, hi, ok := c.expect(&rule, f); ok {
				least, greatest = min(least, lo), max(greatest, hi)
			}
		}
		try(r.Gauss())

		// Every gap between Gauss points holds one point of each
		// representation, so crossing one gap visits them all. The outer points
		// move fast meanwhile; kinks get a closer look.
		gap := 3 / math.Sqrt(float64(r.Norms))
		for i := -4; i < 4; i++ {
			try(r.Through(gap * (float64(i) + 0.3) / 7))
		}
		for _, k := range kinks {
			try(r.Through(k))
			for _, d := range [...]float64{0.03, 0.12, 0.3, 0.55, 1} {
				d *= gap + 2*math.Abs(k)/float64(s.N)
				try(r.Through(k - d))
				try(r.Through(k + d))
			}
		}
	}
	if !(least <= greatest) {
		return math.Inf(-1), math.Inf(1)
	}
	return least, greatest
}

// Rounding would swamp the weight of an end further off than farEnd standard
// deviations, or of any point beyond farPoint. Such an end gets no point, and
// moments that call for such points are left out.
const (
	farEnd   = 1e3
	farPoint = 1e7
)

// UsableOrder returns the highest order that Bounds uses.
func (s *Sequence) UsableOrder() int {
	for k := 2; k <= s.N-2; k += 2 {
		if s.M[k+2].Hi > farPoint*farPoint*s.M[k].Hi {
			return k
		}
	}
	return s.N
}

// canonical says which ends of the range belong to a representation.
type canonical struct {
	lower, upper     float64
	atLower, atUpper bool
}

// expect returns the expectation of f under the representation that a rule
// for the weighted measure stands for, and whether that is a law on the range.
func (c canonical) expect(rule *Rule, f Function) (least, greatest float64, ok bool) {
	if rule.N == 0 {
		return 0, 0, false
	}
	slack := 1e-13 * (1 + rule.Y[rule.N-1] - rule.Y[0])
	add := func(y, w float64) {
		if w != 0 {
			lo, hi := f(y, slack)
			least, greatest = least+w*lo, greatest+w*hi
		}
	}
	mass, mean := 1.0, 0.0 // left for the ends
	for i, y := range rule.Y[:rule.N] {
		w := rule.W[i]
		if c.atLower {
			w /= y - c.lower
		}
		if c.atUpper {
			w /= c.upper - y
		}
		if y < c.lower-slack || y > c.upper+slack || !(w >= 0 && w <= 2) {
			return 0, 0, false
		}
		add(y, w)
		mass, mean = mass-w, mean-w*y
	}
	var low, high float64
	switch {
	case c.atLower && c.atUpper:
		high = (mean - mass*c.lower) / (c.upper - c.lower)
		low = mass - high
	case c.atLower:
		low = mass
	case c.atUpper:
		high = mass
	}
	// The ends' weights are differences, known only to within rounding.
	const rounding = 1e-14
	addEnd := func(y, w float64) {
		lo, hi := f(y, slack)
		least, greatest = least+w*lo-rounding*math.Abs(lo), greatest+w*hi+rounding*math.Abs(hi)
	}
	if c.atLower {
		addEnd(c.lower, low)
	}
	if c.atUpper {
		addEnd(c.upper, high)
	}
	return least, greatest, low > -rounding && high > -rounding
}
