package quadrature

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/polyjump/polyjump/internal/support/limit"
)

// maxMeetings is how many sets of deciders are tried on one outer line.
const maxMeetings = 400

// A vector has an entry for each free variable, in units of its law's width, or for each
// decider of a set.
type vector [limit.QuadratureVariables]float64

// addCorners adds landmarks to the cuts of an outer level: where the line must pass for
// the inner ones to meet a corner, at which as many deciders vanish as there are variables,
// or a place where fewer vanish and may enclose a small region.
func (in *integral) addCorners(level int) {
	free := len(in.laws) - level
	var start vector
	for k := range free {
		start[k] = math.Sin(float64(2+3*k)) / 3
	}
	var deciders []decider
	for _, d := range slices.Concat(in.deciders[level+1:]...) {
		if d.kind == exponent {
			slope := in.jacobian(level, []decider{d}, start, in.residuals(level, []decider{d}, start))
			if !(floats.Norm(slope[0][:], 2) > steep) {
				continue
			}
		}
		deciders = append(deciders, d)
	}

	s := in.searches[level]
	sets := [][]int{nil} // in order of size
	for i := 0; i < len(sets) && len(sets[i]) < free; i++ {
		next := 0
		var set []decider
		for _, j := range sets[i] {
			set = append(set, deciders[j])
			next = j + 1
		}
		for j := next; j < len(deciders) && len(sets) < maxMeetings; j++ {
			sets = append(sets, append(slices.Clip(sets[i]), j))
			set := append(set, deciders[j])
			if z, ok := in.meeting(level, set, start); ok && (len(set) == free || in.curved(level, set, z)) {
				x := s.law.Centre + s.law.Width*z[0]
				if !slices.ContainsFunc(s.cuts, func(c cut) bool { return math.Abs(c.x-x) < 1e-11*s.law.Width }) {
					s.cuts = append(s.cuts, cut{x: x})
				}
			}
		}
	}
}

// residuals returns the deciders at a point. They are NaN outside the laws' central ranges.
func (in *integral) residuals(level int, set []decider, z vector) (g vector) {
	for k, law := range in.laws[level:] {
		x := law.Centre + law.Width*z[k]
		if central := law.central(); !(central.Lo < x && x < central.Hi) {
			return vector{math.NaN()}
		}
		in.move(level+k, x, in.Last())
	}
	for i, d := range set {
		g[i] = in.value(d)
	}
	return g
}

// jacobian returns the gradients of the deciders, whose values at z are g.
func (in *integral) jacobian(level int, set []decider, z, g vector) (rows [len(vector{})]vector) {
	const h = 1e-7
	for k := range len(in.laws) - level {
		moved := z
		moved[k] += h
		for i, value := range in.residuals(level, set, moved) {
			rows[i][k] = (value - g[i]) / h
		}
	}
	return rows
}

// curved reports whether the gradient of a decider turns much near a point.
func (in *integral) curved(level int, set []decider, z vector) bool {
	here := in.jacobian(level, set, z, in.residuals(level, set, z))
	for k := range len(in.laws) - level {
		moved := z
		moved[k] += 0.5
		there := in.jacobian(level, set, moved, in.residuals(level, set, moved))
		for i := range set {
			a, b := here[i][:], there[i][:]
			if !(floats.Dot(a, b) > 0.98*floats.Norm(a, 2)*floats.Norm(b, 2)) {
				return true
			}
		}
	}
	return false
}

// meeting looks for a common zero of some deciders by Newton's method, with the shortest
// steps that solve the linear equations. It also accepts a point where they get small.
func (in *integral) meeting(level int, set []decider, z vector) (vector, bool) {
	g := in.residuals(level, set, z)
	rows := in.jacobian(level, set, z, g)
	var units vector
	for i := range set {
		units[i] = floats.Norm(rows[i][:], 2)
	}
	size := func(g vector) (sum float64) {
		for i := range set {
			sum += math.Abs(g[i]) / units[i]
		}
		return sum
	}
	first := size(g)
	for range 50 {
		step := shortestStep(rows, g, len(set))
		length := floats.Norm(step[:], 2)
		if !(length > 1e-13) {
			break
		}
		before := size(g)
		for share := min(1, 8/length); share > 1e-3 && !(size(g) < before); share /= 4 {
			var moved vector
			floats.AddScaledTo(moved[:], z[:], share, step[:])
			if there := in.residuals(level, set, moved); size(there) < before {
				z, g = moved, there
			}
		}
		if !(size(g) < before) {
			break
		}
		rows = in.jacobian(level, set, z, g)
	}
	return z, size(g) <= 1e-4*first
}

// shortestStep returns the shortest s with rows·s = -g in the first n rows, by
// orthogonalising them. It is NaN if they are dependent.
func shortestStep(rows [len(vector{})]vector, g vector, n int) (step vector) {
	for i := range n {
		square := floats.Dot(rows[i][:], rows[i][:])
		floats.AddScaled(step[:], -g[i]/square, rows[i][:])
		for j := i + 1; j < n; j++ {
			share := floats.Dot(rows[j][:], rows[i][:]) / square
			floats.AddScaled(rows[j][:], -share, rows[i][:])
			g[j] -= share * g[i]
		}
	}
	return step
}
