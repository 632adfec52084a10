package fourier

import "math"

// The value comes from one of the candidates, the first members of a family.
const candidates = 3

// A Tally accumulates an expectation under each approximant of a family.
type Tally struct {
	members              int
	divisible, stieltjes bool
	orders               [maxMembers]int
	// sums holds the integrals around kinks, whose differences are in
	// distances; plain holds the parts that are compared as mere numbers.
	sums, plain [maxTraces]float64
	distances   [candidates][maxTraces]float64
	// slack bounds the errors of quadrature and rounding.
	slack [maxTraces]float64
	// Unseen allows for features of the law that no approximant shows.
	Unseen float64
}

// Reset empties the tally for families like f.
func (t *Tally) Reset(f *Family) {
	*t = Tally{members: f.members, divisible: f.divisible, stieltjes: f.stieltjes}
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

// AddError adds x to the error.
func (t *Tally) AddError(x float64) {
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
			u.plain[i] = f.perturbed.M[term.Power].Hi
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

// distance returns the distance from candidate i to approximant j. Mere numbers
// can creep toward their limit like a power of the order, and are then further
// from it than from each other by a factor that grows with the order.
func (t *Tally) distance(i, j int) float64 {
	d := t.distances[i][j] + (2+float64(t.orders[0])/4)*math.Abs(t.plain[i]-t.plain[j])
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
}

// Estimate returns the value of the first member, or that of another candidate if
// it lies much closer to the rest.
func (t *Tally) Estimate() Estimate {
	best, least := Estimate{Spread: math.Inf(1)}, math.Inf(1)
	for i, penalty := range [candidates]float64{1, 1.5, 2.5} {
		if i < t.members && t.orders[i] >= t.orders[0]-1 {
			e := Estimate{Value: t.sums[i] + t.plain[i], Spread: t.spread(i), Slack: t.slack[i]}
			if score := penalty * (e.Spread + e.Slack); score < least || i == 0 {
				best, least = e, score
			}
			if math.IsNaN(least) {
				least = math.Inf(1)
			}
		}
	}
	best.Noise = t.distances[0][t.members] + math.Abs(t.plain[0]-t.plain[t.members])
	return best
}

// spread estimates the distance from candidate i to the truth by its distances to
// three groups: the other candidates, and the members that match two and four
// moments fewer. The factors come from TestCoverage in package density.
func (t *Tally) spread(i int) float64 {
	var groups [3]struct {
		n int
		d [maxMembers / 3]float64
	}
	for j := range t.members {
		if g := &groups[(t.orders[0]-t.orders[j])/2]; j != i {
			g.d[g.n] = t.distance(i, j)
			g.n++
		}
	}
	// The upper median, which one member with a spurious pole cannot spoil.
	var median [3]float64
	for k, g := range groups {
		a, b, c := g.d[0], g.d[1], g.d[2]
		median[k] = max(a, b)
		if g.n == 3 {
			median[k] = max(min(a, b), min(median[k], c))
		}
	}
	same, twoFewer, fourFewer := median[0], median[1], median[2]

	n := float64(t.orders[0])
	spread := max(1.6*same, 0.15*twoFewer, 6*min(groups[0].d[0], groups[0].d[1]))
	if n >= 6 {
		// Where two moments fewer are no nearer than four fewer, convergence has
		// stalled, and the truth may be as far as they are.
		stall := math.Sqrt(min(1, (twoFewer+1e-300)/(fourFewer+1e-300)))
		spread = (1.1 + n/12) * max(min(same, 4*max(twoFewer, fourFewer)), 0.7*stall*twoFewer)
	}
	if !t.divisible {
		// The transform may have zeros. Approximants cannot follow K past them,
		// and can stand still for several orders before they notice.
		spread = 3 * max(spread, n/70*fourFewer)
	} else if !t.stieltjes {
		spread = 2 * max(spread, n/100*min(fourFewer, 3*same))
	}
	return spread
}
