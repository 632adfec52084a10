package grid

import (
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// A course is a changing function that remembers what it was at each time. All meshes take the
// same time steps, so they ask for the same times.
type course struct {
	sde.Changing
	known map[float64]sde.Function
}

func newCourse(c sde.Changing) *course { return &course{c, map[float64]sde.Function{}} }

// at returns the function at a time.
func (c *course) at(w *work, time float64) (sde.Function, error) {
	if f, ok := c.known[time]; ok {
		return f, nil
	}
	f, err := c.At(w.ctx, time)
	if err == nil && !c.Steady() {
		c.known[time] = f
		w.add(float64(500 * len(f.Steps)))
	}
	return f, err
}

// within moves a time at either end of the interval before a date slightly into it, since a
// changing function may jump at the dates.
func (p *problem) within(date int, time float64) float64 {
	start, length := p.interval(date)
	margin := min(1e-11*p.dates[date], length/4)
	return clamp(time, [2]float64{start + margin, p.dates[date] - margin})
}

// valueOf returns a function at the coordinates y. It overwrites x, and the values of the steps.
func (s *system) valueOf(f sde.Function, y, x, values []float64) float64 {
	s.state(x, y)
	for i := range s.factors {
		x[i] = clamp(x[i], s.factors[i].declared)
	}
	return f.Evaluate([][]float64{x}, values)
}

// valueToday returns a function at today's state.
func (s *system) valueToday(f sde.Function) float64 {
	return f.Evaluate([][]float64{s.initial()}, make([]float64, len(f.Steps)))
}

// readsAny reports whether a function reads a factor that is marked.
func readsAny(f sde.Function, marked []bool) bool {
	return slices.ContainsFunc(f.Steps, func(s sde.Step) bool { return s.Op == dag.OpState && marked[s.K] })
}

// axesRead returns the axes that a function depends on.
func (s *system) axesRead(f sde.Function) (axes axisSet) {
	for k, i := range s.random {
		if readsAny(f, s.affected(s.only(i))) {
			axes |= 1 << k
		}
	}
	return axes
}

// A table evaluates a changing function at all nodes, time after time. It takes one step of the
// function at a time, only on the axes that the function reads, and keeps the steps that have
// not changed.
type table struct {
	*field
	steps       []sde.Step
	axes        axisSet
	nodes, rest []int // the faces of those axes, and of the others

	columns [][]float64 // for each step, its values at those nodes
	fresh   []bool      // whether the latest call changed them
	values  []float64   // of the steps at one node
}

// fill puts the values of a function at the field's time into out.
func (t *table) fill(out []float64, f sde.Function) {
	anew := len(f.Steps) != len(t.steps) || &f.Steps[0] != &t.steps[0]
	if anew {
		t.adopt(f)
	}
	for i := range f.Steps {
		s, column := &f.Steps[i], t.columns[i]
		t.fresh[i] = anew || s.Op == dag.OpConst && f.Constants[s.K] != column[0] || s.Op == dag.OpState && t.varies[s.K]
		for _, a := range s.Args {
			t.fresh[i] = t.fresh[i] || t.fresh[a]
		}
		if t.fresh[i] {
			t.compute(column, s, f.Constants)
		}
	}
	last := t.columns[f.Last()]
	for _, offset := range t.rest {
		for j, node := range t.nodes {
			out[node+offset] = last[min(j, len(last)-1)]
		}
	}
	t.work.add(float64(t.size + 20*len(f.Steps)))
}

// adopt makes room for the steps of a function. One that depends on no axis gets a single value.
func (t *table) adopt(f sde.Function) {
	t.steps = f.Steps
	t.axes = t.system.axesRead(f)
	t.nodes = t.face(t.axes)
	t.rest = t.face(^t.axes)
	t.columns = make([][]float64, len(f.Steps))
	t.fresh = make([]bool, len(f.Steps))
	t.values = make([]float64, len(f.Steps))
	for i, s := range f.Steps {
		length := 1
		if s.Op == dag.OpState && t.depends[s.K] != 0 {
			length = len(t.nodes)
		}
		for _, a := range s.Args {
			length = max(length, len(t.columns[a]))
		}
		t.columns[i] = make([]float64, length)
	}
}

func (t *table) compute(column []float64, s *sde.Step, constants []float64) {
	switch {
	case s.Op == dag.OpConst:
		column[0] = constants[s.K]
	case s.Op == dag.OpState && t.depends[s.K] == 0:
		column[0] = clamp(t.x[s.K], t.system.factors[s.K].declared)
	case s.Op == dag.OpState:
		x := t.factor(s.K)
		for j, node := range t.nodes {
			column[j] = clamp(x[node], t.system.factors[s.K].declared)
		}
	case s.Op == dag.OpAdd || s.Op == dag.OpMul:
		if t.combine(column, s) {
			t.work.add(float64(len(column) * len(s.Args)))
			return
		}
		fallthrough
	default:
		for j := range column {
			for _, a := range s.Args {
				t.values[a] = t.columns[a][min(j, len(t.columns[a])-1)]
			}
			column[j] = s.Apply(t.values)
		}
	}
	t.work.add(float64(10 * len(column)))
}

// combine computes a sum or a product quickly. It fails if that gives a NaN, which a zero
// might have guarded.
func (t *table) combine(column []float64, s *sde.Step) (ok bool) {
	total := 0.0
	for n, a := range s.Args {
		argument := t.columns[a]
		last := len(argument) - 1
		for j := range column {
			switch x := argument[min(j, last)]; {
			case n == 0:
				column[j] = x
			case s.Op == dag.OpAdd:
				column[j] += x
			default:
				column[j] *= x
			}
		}
	}
	for _, x := range column {
		total += x
	}
	return !math.IsNaN(total)
}
