package grid

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/polyjump/polyjump/internal/stochastic/mark"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// jumping is the part of the generator for one source of jumps.
type jumping struct {
	*field
	intensity       polynomial
	landing         *landing
	shares          []float64 // of each node's value that a step replaces
	landed, scratch []float64
}

func newJumping(f *field, j jump, l *landing) *jumping {
	return &jumping{f, j.intensity, l, make([]float64, f.size), make([]float64, f.size), make([]float64, f.size)}
}

// prepare takes tanh(λ dt) for the chance of a jump, which keeps the step stable far out,
// where the intensity λ may be huge.
func (j *jumping) prepare(dt float64) error {
	j.evaluate(j.shares, j.intensity, 0, 1)
	for node, rate := range j.shares {
		j.shares[node] = math.Tanh(max(rate, 0) * dt)
	}
	for _, m := range j.landing.moves {
		if m.rows == nil || j.landing.varies {
			if err := m.build(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (j *jumping) apply(u []float64) {
	copy(j.landed, u)
	for _, m := range j.landing.moves {
		m.apply(j.scratch, j.landed)
		j.landed, j.scratch = j.scratch, j.landed
	}
	for node, share := range j.shares {
		u[node] += share * (j.landed[node] - u[node])
	}
}

// A landing takes a function to its mean just after a jump. It is one move for each axis
// if they jump independently, and else a single move.
type landing struct {
	moves  []*move
	varies bool // with time
}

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

// displacementReads reports whether the jump of coordinate i depends on factor j.
func (s *system) displacementReads(size sde.Size, i, j int) bool {
	if len(size) > 0 && i == j && s.factors[i].logarithmic {
		return !proportional(size, i)
	}
	return sizeReads(size, j)
}

func newLanding(f *field, j jump, accuracy float64) *landing {
	l := &landing{}
	var moved, reads []axisSet
	var marks [][]int
	for k, i := range f.system.random {
		if len(j.sizes[i]) == 0 {
			continue
		}
		var axes axisSet
		for g, depends := range f.depends {
			if f.system.displacementReads(j.sizes[i], i, g) {
				axes |= depends
				l.varies = l.varies || f.varies[g]
			}
		}
		moved = append(moved, 1<<k)
		reads = append(reads, axes)
		marks = append(marks, marksOf(j.sizes[i]))
	}
	var allMoved, allRead axisSet
	for k := range moved {
		allMoved |= moved[k]
		allRead |= reads[k]
	}
	listed := slices.Sorted(slices.Values(slices.Concat(marks...)))
	allMarks := slices.Compact(slices.Clone(listed))
	independent := len(allMarks) == len(listed)
	for k := range moved {
		independent = independent && reads[k]&allMoved&^moved[k] == 0
	}
	if !independent {
		l.moves = []*move{newMove(f, j, allMoved, allRead, allMarks, accuracy)}
		return l
	}
	for k := range moved {
		l.moves = append(l.moves, newMove(f, j, moved[k], reads[k], marks[k], accuracy))
	}
	return l
}

// marksOf returns the marks that a size reads, in order.
func marksOf(size sde.Size) (marks []int) {
	for _, t := range size {
		for _, m := range t.Marks {
			marks = append(marks, m.Mark)
		}
	}
	slices.Sort(marks)
	return slices.Compact(marks)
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
