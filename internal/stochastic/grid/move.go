package grid

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/polyjump/polyjump/internal/stochastic/mark"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// A move is the sparse matrix that averages over the marks what is interpolated where a
// jump along some axes lands. Nodes from which it jumps alike share a row.
type move struct {
	*field
	jump            jump
	moved           axisSet
	rules           map[int]*markRule
	marks           []int
	distinct, alike []int // as in a sweep
	rows            [][]run
	entries         int

	// The row that is being built.
	x, y, z []float64
	from    point
	dense   []float64
	nodes   [][]mark.Atom
}

// A run is weights on successive nodes.
type run struct {
	first   int
	weights []float64
}

func newMove(f *field, j jump, moved, reads axisSet, marks []int, accuracy float64) *move {
	m := &move{
		field: f, jump: j, moved: moved, marks: marks, rules: map[int]*markRule{},
		distinct: f.face(moved | reads), alike: f.face(^(moved | reads)),
		x: make([]float64, len(f.x)), y: make([]float64, len(f.x)), z: make([]float64, len(f.system.marks)),
		dense: make([]float64, f.size), nodes: make([][]mark.Atom, len(marks)),
	}
	for _, k := range marks {
		m.rules[k] = newMarkRule(f.system.marks[k], accuracy)
		m.z[k] = f.system.marks[k].Quantile(0.5)
	}
	return m
}

func (m *move) build() error {
	rows := make([][]run, len(m.distinct))
	m.entries = 0
	targets := m.face(m.moved)
	for i, node := range m.distinct {
		m.from = m.pointOf(node)
		m.coordinates(m.y, m.from)
		m.system.state(m.x, m.y)
		m.average(0, 1)
		base := node
		for k, stride := range m.strides {
			if m.moved.has(k) {
				base -= stride * int(m.from[k])
			}
		}
		rows[i] = m.takeRow(base, targets)
		if m.entries > limit.GridEntries {
			return errCostly
		}
		if err := m.work.check(); err != nil {
			return err
		}
	}
	m.rows = rows
	return nil
}

// takeRow empties the dense row, whose entries lie at the targets from a base.
func (m *move) takeRow(base int, targets []int) (runs []run) {
	var weights []float64
	var starts []int
	next := -1
	for _, target := range targets {
		node := base + target
		if m.dense[node] == 0 {
			continue
		}
		if node != next {
			runs = append(runs, run{first: node})
			starts = append(starts, len(weights))
		}
		weights = append(weights, m.dense[node])
		m.dense[node] = 0
		next = node + 1
	}
	starts = append(starts, len(weights))
	for i := range runs {
		runs[i].weights = weights[starts[i]:starts[i+1]]
	}
	m.entries += len(weights) + 4*len(runs)
	m.work.add(float64(len(targets) + 10*len(weights)))
	return runs
}

// average adds to the dense row the mean over the marks from the i-th on. It divides each
// panel so finely that the jumps from one part land within a few cells.
func (m *move) average(i int, weight float64) {
	if i == len(m.marks) {
		var stencils [limit.GridAxes]stencil
		to := m.destination()
		entries := 1
		for k, l := range m.lines {
			stencils[k] = l.interpolation(to[k])
			entries *= stencils[k].count
		}
		m.scatter(m.dense, 0, stencils[:len(m.lines)], weight)
		m.work.add(float64(30 + 2*entries))
		return
	}
	k := m.marks[i]
	rule, typical := m.rules[k], m.z[k]
	for _, p := range rule.panels {
		nodes := p.whole
		if cells := m.cellsOf(p, k); cells > cellsInPart {
			m.nodes[i], _ = rule.appendNodes(m.nodes[i][:0], p, int(math.Ceil(cells/cellsInPart)))
			nodes = m.nodes[i]
		} else if cells < 1e-4 {
			nodes = p.mean[:]
		}
		for _, a := range nodes {
			m.z[k] = a.Value
			m.average(i+1, weight*a.Probability)
		}
	}
	m.z[k] = typical
}

// cellsInPart is over how many cells one Gauss rule may spread. It must integrate even the
// shortest waves, since the density before a jump may be too narrow to average their errors out.
const cellsInPart = 2

// cellsOf returns over about how many cells the jumps from a panel of a mark spread. The
// grid may be much finer for one half, so the wider half counts twice.
func (m *move) cellsOf(p panel, mark int) float64 {
	if p.from == p.to {
		return 0
	}
	const probes = 2
	m.z[mark] = p.from
	previous, widest := m.destination(), 0.0
	for i := range probes {
		m.z[mark] = p.from + (p.to-p.from)*float64(i+1)/probes
		next := m.destination()
		for k := range m.lines {
			widest = max(widest, math.Abs(next[k]-previous[k]))
		}
		previous = next
	}
	return widest * probes
}

// destination returns where the jump with the present marks lands.
func (m *move) destination() point {
	to := m.from
	for k, i := range m.system.random {
		if m.moved.has(k) {
			l := m.lines[k]
			to[k] = l.index(l.nodes[int(m.from[k])].y + m.system.displacement(m.jump, i, m.x, m.z))
			m.work.add(90)
		}
	}
	return to
}

// apply puts the product with u into out.
func (m *move) apply(out, u []float64) {
	for i, runs := range m.rows {
		for _, offset := range m.alike {
			sum := 0.0
			for _, r := range runs {
				sum += floats.Dot(r.weights, u[offset+r.first:][:len(r.weights)])
			}
			out[offset+m.distinct[i]] = sum
		}
	}
	m.work.add(0.6 * float64(m.entries*len(m.alike)))
}
