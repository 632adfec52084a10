package grid

import "slices"

// A floor makes the implicit step of a sweep keep the solution above some rewards: at each node
// either the equation holds, or the solution is the reward and would else be less.
//
// If the nodes of the second kind are those from some index up, elimination from below uses only
// equations that hold. So it is enough to raise each value to the reward during the substitution,
// which runs down (Brennan and Schwartz, "The valuation of American put options", 1977). Where
// the nodes lie otherwise, that misses the pull of the rewards further down, and gives too
// little. Hence the same is done from the other end, and the larger result is taken, which is
// right for any one interval of exercise. Between two intervals, each pass holds the boundary
// behind it where the last one left it, until neither moves.
type floor struct {
	rewards []float64
	work    *work
	// The sweep's rows before they are factorized, the same with each line in reverse, and the
	// factors of those.
	plain, reversed, mirrored []row
	dt                        float64

	// The line that is being solved.
	given, least, best, pass []float64
	pinned                   []row
}

// mostRounds is far more than the boundaries take to settle, since the value of a rule for
// stopping errs by the square of its distance from the best one.
const mostRounds = 8

func newFloor(rewards []float64, w *sweep) *floor {
	f := &floor{rewards: rewards, work: w.work, pinned: make([]row, len(w.a))}
	f.reversed = make([]row, len(w.rows))
	f.mirrored = make([]row, len(w.rows))
	for _, v := range []*[]float64{&f.given, &f.least, &f.best, &f.pass} {
		*v = make([]float64, len(w.a))
	}
	return f
}

// prepare takes the rows before they are factorized, which are as before unless they have changed.
func (f *floor) prepare(rows []row, changed bool, dt float64) {
	f.dt = dt
	n := len(f.least)
	if changed || f.plain == nil {
		f.plain = append(f.plain[:0], rows...)
		for first := 0; first < len(rows); first += n {
			mirror(f.reversed[first:][:n], rows[first:][:n])
		}
	}
	factorizeLines(f.mirrored, f.reversed, n, dt)
}

// mirror puts into out the rows of the line that runs the other way.
func mirror(out, rows []row) {
	for j := range out {
		for i, weight := range &rows[len(rows)-1-j] {
			out[j][2*reach-i] = weight
		}
	}
}

// solve treats the line from a node on, whose factorized rows are those from the first on.
func (f *floor) solve(rows []row, first int, u []float64, node, stride int) {
	n := len(f.least)
	for j := range n {
		f.given[j] = u[node+j*stride]
		f.least[j] = f.rewards[node+j*stride]
	}
	copy(f.best, f.given)
	solveAbove(rows[first:][:n], f.best, f.least)
	f.reverse()
	copy(f.pass, f.given)
	f.improve(f.mirrored[first:][:n])
	for round, moved := 0, f.hasTwoIntervals(); moved && round < mostRounds; round++ {
		f.reverse()
		copy(f.pinned, f.plain[first:][:n])
		moved = f.improvePinned()
		f.reverse()
		copy(f.pinned, f.reversed[first:][:n])
		moved = f.improvePinned() || moved
	}
	for j, value := range f.best {
		u[node+(n-1-j)*stride] = value
	}
}

func (f *floor) reverse() {
	slices.Reverse(f.given)
	slices.Reverse(f.least)
	slices.Reverse(f.best)
}

// improve makes a pass, keeps what is better, and reports whether that has freed a node.
func (f *floor) improve(rows []row) (freed bool) {
	solveAbove(rows, f.pass, f.least)
	for j, value := range f.pass {
		if value > f.best[j] {
			freed = freed || f.exercised(j)
			f.best[j] = value
		}
	}
	return freed
}

// improvePinned makes a pass in which the upper end of each interval of exercise stays exercised.
func (f *floor) improvePinned() (freed bool) {
	copy(f.pass, f.given)
	for j := range f.pass {
		if f.exercised(j) && j+reach < len(f.pass) && !f.exercised(j+reach) {
			f.pinned[j] = row{}
			f.pass[j] = f.least[j]
		}
	}
	factorize(f.pinned, f.pinned, f.dt)
	f.work.add(float64(25 * len(f.pass)))
	return f.improve(f.pinned)
}

func (f *floor) exercised(j int) bool { return f.best[j] == f.least[j] }

func (f *floor) hasTwoIntervals() bool {
	starts, within := 0, false
	for j := range f.best {
		if f.exercised(j) && !within {
			starts++
		}
		within = f.exercised(j)
	}
	return starts > 1
}

// solveAbove is [solve] with each result raised to its least value as soon as it is found.
func solveAbove(rows []row, u, least []float64) {
	var v1, v2, v3 float64
	for j := range rows {
		r := &rows[j]
		v := u[j]*r[3] - r[0]*v3 - r[1]*v2 - r[2]*v1
		u[j] = v
		v1, v2, v3 = v, v1, v2
	}
	for j := len(rows) - 1; j >= 0; j-- {
		r := &rows[j]
		v := u[j] - r[6]*v3 - r[5]*v2 - r[4]*v1
		if v < least[j] {
			v = least[j]
		}
		u[j] = v
		v1, v2, v3 = v, v1, v2
	}
}
