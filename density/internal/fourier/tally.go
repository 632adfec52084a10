package fourier

import (
	"math"
	"slices"
)

// The leaders of a family, its first members, compete to give the value.
const leaders = 3

// A Tally accumulates an expectation under each approximant of a family.
type Tally struct {
	members int
	orders  [maxMembers]int
	// sums holds the integrals around kinks, whose differences are in
	// distances; plain holds the parts that are compared as mere numbers.
	sums, plain [maxTraces]float64
	distances   [leaders][maxTraces]float64
	// slack bounds the errors of quadrature and rounding.
	slack [maxTraces]float64
	// Unseen allows for features of the law that no approximant shows.
	Unseen float64
}

// Reset empties the tally for families like f.
func (t *Tally) Reset(f *Family) {
	*t = Tally{members: f.members}
	for i := range f.members {
		t.orders[i] = f.approximants[i].order
	}
}

// Constant adds x.
func (t *Tally) Constant(x float64) {
	for i := range t.members + 1 {
		t.plain[i] += x
		t.slack[i] += 0x1p-51 * math.Abs(x)
	}
}

// Doubt adds x to the error.
func (t *Tally) Doubt(x float64) {
	for i := range t.members + 1 {
		t.slack[i] += x
	}
}

// Moment adds weight times the expectation of a term in v = y.
func (t *Tally) Moment(f *Family, weight float64, term Term) {
	var u Tally
	for i := range t.members + 1 {
		switch {
		case term.Rate != 0 || term.Power > f.moments.N:
			u.plain[i] = f.approximants[i].tilted(term.Rate, term.Power)
			u.slack[i] = 0x1p-50 * math.Abs(u.plain[i]) * (2 + term.Rate*term.Rate)
		case i == t.members:
			u.plain[i] = f.shaken.M[term.Power].Hi
		default:
			u.plain[i] = f.moments.M[term.Power].Hi
			u.slack[i] = 0x1p-51 * math.Abs(u.plain[i])
		}
		u.plain[i] *= term.Coef
		u.slack[i] *= math.Abs(term.Coef)
	}
	t.Add(weight, &u)
}

// Add adds weight times the values of u, as mere numbers.
func (t *Tally) Add(weight float64, u *Tally) {
	first := u.sums[0] + u.plain[0]
	for i := range t.members + 1 {
		v := u.sums[i] + u.plain[i]
		if i == t.members && weight < 0 {
			v = 2*first - v
		}
		t.plain[i] += weight * v
		t.slack[i] += math.Abs(weight) * u.slack[i]
	}
	t.Unseen += math.Abs(weight) * u.Unseen
}

// Compare adds the distances of u, but not its values.
func (t *Tally) Compare(u *Tally) {
	for i, row := range u.distances {
		for j, d := range row {
			t.distances[i][j] += d
		}
	}
	t.Unseen += u.Unseen
}

// distance returns the distance from leader i to approximant j.
func (t *Tally) distance(i, j int) float64 {
	d := t.distances[i][j] + math.Abs(t.plain[i]-t.plain[j])
	if math.IsNaN(d) {
		return math.Inf(1)
	}
	return d
}

// An Estimate is a value with the parts of its error.
type Estimate struct {
	Value float64
	// Spread is the error due to the finite number of moments, Noise that due
	// to their radii, and Slack that due to quadrature and rounding.
	Spread, Noise, Slack float64
	Debug                [4]float64
}

// Estimate picks the leader that lies closest to the other members.
func (t *Tally) Estimate() Estimate {
	best := Estimate{Spread: math.Inf(1)}
	least := math.Inf(1)
	for i := range min(leaders, t.members) {
		if t.orders[i] < t.orders[0]-1 {
			break
		}
		var storage [3][maxMembers]float64
		groups := [3][]float64{storage[0][:0], storage[1][:0], storage[2][:0]}
		for j := range t.members {
			if g := (t.orders[0] - t.orders[j]) / 2; j != i {
				groups[g] = append(groups[g], t.distance(i, j))
			}
		}
		var d [4]float64
		for g, v := range groups {
			if slices.Sort(v); len(v) > 0 {
				d[g] = v[len(v)/2]
			}
		}
		if len(groups[0]) > 0 {
			d[3] = groups[0][0]
		}
		e := Estimate{Value: t.sums[i] + t.plain[i], Spread: 2 * max(d[1], d[3]), Slack: t.slack[i], Debug: d}
		if score := (e.Spread + e.Slack) * [...]float64{1, 1.5, 2}[i]; score < least {
			best, least = e, score
		}
	}
	best.Noise = t.distance(0, t.members)
	return best
}
