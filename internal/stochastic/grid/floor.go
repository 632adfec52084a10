package grid

import "slices"

// A floor makes the implicit step of a sweep keep the solution above some rewards: at each node
// either the equation holds, or the solution is the reward and would else be less.
//
// If the nodes of the second kind are those from some index up, elimination from below uses only
// equations that hold. So it is enough to raise each value to the reward during the substitution,
// which runs down (Brennan and Schwartz, "The valuation of American put options", 1977). Where
// the nodes lie otherwise, that misses only the pull of the rewards further down, and gives too
// little. Hence the same is done from the other end, and the larger result is taken. With exercise
// at both ends, each pass misses a pull that has faded over the distance between them.
type floor struct {
	rewards  []float64
	mirrored []row        // the sweep's rows, with each line in reverse
	passes   [2][]float64 // a line in either direction
	least    []float64    // the rewards on it
}

func newFloor(rewards []float64, w *sweep) *floor {
	n := len(w.a)
	return &floor{rewards, make([]row, len(w.rows)), [2][]float64{make([]float64, n), make([]float64, n)}, make([]float64, n)}
}

// prepare takes the rows before they are factorized.
func (f *floor) prepare(rows []row, dt float64) {
	n := len(f.least)
	for first := 0; first < len(rows); first += n {
		mirrored := f.mirrored[first:][:n]
		for j := range mirrored {
			r := &rows[first+n-1-j]
			mirrored[j] = row{r[6], r[5], r[4], r[3], r[2], r[1], r[0]}
		}
		factorize(mirrored, dt)
	}
}

// solve treats the line from a node on, whose factorized rows are those from the first on.
func (f *floor) solve(rows []row, first int, u []float64, node, stride int) {
	n := len(f.least)
	up, down := f.passes[0], f.passes[1]
	for j := range up {
		up[j] = u[node+j*stride]
		down[n-1-j] = up[j]
		f.least[j] = f.rewards[node+j*stride]
	}
	solveAbove(rows[first:][:n], up, f.least)
	slices.Reverse(f.least)
	solveAbove(f.mirrored[first:][:n], down, f.least)
	for j, value := range up {
		u[node+j*stride] = max(value, down[n-1-j])
	}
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
