package grid

import (
	"math"
)

// multiple returns by how much the run with an index multiplies the layout's time steps:
// 2, 3, 4, 6, 8, 12 and so on.
func multiple(run int) int { return (2 + run%2) << (run / 2) }

const (
	leastRuns = 4
	mostRuns  = 24
	window    = 6 // the runs that one extrapolation uses
)

// limitInTime returns the limit of the values of successive runs, and its error. The limit
// is that of the polynomial in the time step through the latest values. The error is judged
// from how the last four limits differ, so that one small difference does not decide it.
func limitInTime(values []float64, extrapolated func([]float64) float64) (value, err float64) {
	var steps [3]float64 // the latest first
	for i := range steps {
		n := len(values) - i
		steps[i] = math.Abs(extrapolated(values[:n]) - extrapolated(values[:n-1]))
	}
	// The next difference, if they went on shrinking as they did before the latest.
	expected := steps[1] * min(steps[1]/(steps[2]+math.SmallestNonzeroFloat64), 1)
	err = max(steps[0], expected, steps[1]/10)
	if err > steps[1]/3 {
		err *= 3
	}
	return extrapolated(values), err
}

func extrapolated(values []float64) float64 {
	first, latest := max(len(values)-window, 0), values[len(values)-1]
	correction := 0.0
	for i := first; i < len(values); i++ {
		weight := 1.0
		for j := first; j < len(values); j++ {
			if j != i {
				weight *= float64(multiple(i)) / float64(multiple(i)-multiple(j))
			}
		}
		correction += weight * (values[i] - latest)
	}
	return latest + correction
}

// order is that of the error in the spacing, where all is smooth.
const order = 6

// A change is what one refinement of the mesh does to the value.
type change struct {
	from, to int // cells in a unit
	value    float64
}

// rest returns what is still to come after a mesh with so many cells, if the error goes as
// a power of the spacing and the change has the given size.
func (c change) rest(size float64, cells int, power float64) float64 {
	relative := func(n int) float64 { return math.Pow(float64(cells)/float64(n), power) }
	return size / (relative(c.from) - relative(c.to))
}

// A smoothness says how far the convergence of a problem can be trusted.
type smoothness int

const (
	smooth smoothness = iota
	// Jumps carry narrow peaks to where the mesh is coarse. Until it resolves them, they
	// add noise that hardly falls.
	peaked
	// The law or the payoff has a singularity that the projection does not remove.
	irregular
)

// limitInSpace returns what to add to the value on the finest mesh, and the error of the
// sum, given the last three changes and their noise. The error is infinite if they do not
// shrink. No order above a ceiling is believed.
//
// Each change predicts what is still to come. If all three agree at the full order, or at
// one less as for pure transport, the prediction is taken. If not, nothing is added, and the
// error is a multiple of the largest prediction at the order that the changes show. So no
// single change that happens to be small can end the refinement.
func limitInSpace(changes [3]change, trust smoothness, ceiling, noise float64) (correction, err float64) {
	cells := changes[2].to
	predict := func(i int, power float64) float64 { return changes[i].rest(changes[i].value, cells, power) }
	agree := func(a, b, within float64) bool { return a*b > 0 && a/b < within && b/a < within }
	for _, power := range []float64{order, order - 1} {
		first, second, third := predict(0, power), predict(1, power), predict(2, power)
		if trust != irregular && ceiling == order && agree(third, second, 1.3) && agree(second, first, 1.7) {
			return third, math.Abs(third) + 2*math.Abs(third-second)
		}
	}
	highest := order - 1.0
	switch {
	case trust != smooth:
		highest = 1
	case !(changes[0].value*changes[1].value > 0 && changes[1].value*changes[2].value > 0):
		highest = 3 // changes of either sign may be noise that falls slowly
	}
	size := func(i int, power float64) float64 { return math.Abs(predict(i, power)) }
	signal := max(math.Abs(changes[2].value)-noise, 0)
	for power := min(highest, ceiling); power >= 1; power-- {
		earlier := max(size(1, power), size(0, power+1))
		if changes[2].rest(signal, cells, power) <= earlier {
			return 0, 2 * max(size(2, power), earlier)
		}
	}
	if ceiling < order {
		// The errors depend on where a boundary falls between the nodes, and need not shrink every time.
		return 0, 2 * size(2, 1)
	}
	return 0, math.Inf(1)
}
