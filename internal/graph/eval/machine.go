package eval

import (
	"context"
	"errors"
	"math"
	"math/big"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/numeric/ballmat"
)

// A machine is a [runner] that computes in balls of type T. It evaluates on
// demand and keeps every value until an input changes under it.
type machine[T any] struct {
	ar      ball.Arith[T]
	point   *Point
	cells   []cell[T] // by slot; a native may lengthen it at any time
	scratch ballmat.Workspace[T]
	limit   float64
	lenient bool // undecided signs count as zero
}

type cell[T any] struct {
	done   bool
	fault  *fault
	scalar T
	vector []T
	work   float64
	// accuracy is that of the value beside floor, if measured is set.
	measured bool
	accuracy int
	floor    float64
}

func (m *machine[T]) run(ctx context.Context, s slot, limit float64) *fault {
	if grow := len(m.point.tape.code) - len(m.cells); grow > 0 {
		m.cells = append(m.cells, make([]cell[T], grow)...)
	}
	outer := m.limit
	m.limit = limit
	f := m.eval(ctx, s)
	m.limit = outer
	return f
}

func (m *machine[T]) settle(ctx context.Context, s slot) *fault {
	for i := range m.cells {
		if c := &m.cells[i]; c.fault != nil && c.fault.undecided {
			c.done = false
		}
	}
	outer := m.lenient
	m.lenient = true
	defer func() { m.lenient = outer }()
	return m.run(ctx, s, 0)
}

func (m *machine[T]) forget(changed inputSet) {
	code := m.point.tape.code
	for i := range m.cells {
		if code[i].inputs&changed != 0 {
			m.cells[i].done = false
		}
	}
}

func (m *machine[T]) has(s slot) bool { return int(s) < len(m.cells) && m.cells[s].done }

func (m *machine[T]) eval(ctx context.Context, s slot) *fault {
	if c := &m.cells[s]; c.done {
		return c.fault
	}
	f := m.execute(ctx, s)
	c := &m.cells[s]
	c.fault = f
	c.measured = false
	// Running out of time or budget says nothing about the value.
	c.done = f == nil || ctx.Err() == nil && !errors.Is(f.err, dag.ErrOverBudget)
	return f
}

// execute evaluates an instruction's arguments, then the instruction.
func (m *machine[T]) execute(ctx context.Context, s slot) *fault {
	in := &m.point.tape.code[s]
	if in.Op == dag.OpEvolve {
		return m.evolve(ctx, s)
	}
	args := in.args
	if in.Op == dag.OpAfter {
		for _, check := range args[1:] {
			if f := m.eval(ctx, check); f != nil && !dag.IsMissing(f.err) {
				return f
			}
		}
		args = args[:1]
	}
	for _, a := range args {
		if f := m.eval(ctx, a); f != nil {
			return f
		}
	}
	switch in.Op {
	case dag.OpAfter, dag.OpPositive:
		from := &m.cells[in.args[0]]
		m.cells[s].scalar, m.cells[s].vector = from.scalar, from.vector
		return nil
	case dag.OpElement:
		m.cells[s].scalar = m.cells[in.args[0]].vector[in.K]
		return nil
	}
	if in.Op.MakesVector() {
		return m.vectorOp(ctx, s, in)
	}
	x, f := m.scalarOp(ctx, s, in)
	m.cells[s].scalar = x
	return f
}

// element returns element i of a vector, or a scalar.
func (m *machine[T]) element(s slot, i int) T {
	if c := &m.cells[s]; c.vector != nil {
		return c.vector[i]
	}
	return m.cells[s].scalar
}

// accuracy returns the correct bits of the least accurate element, relative to
// the larger of its size and the floor.
func (m *machine[T]) accuracy(s slot, floor float64) int {
	c := &m.cells[s]
	if !c.measured || c.floor != floor {
		c.measured, c.accuracy, c.floor = true, m.measure(s, floor), floor
	}
	return c.accuracy
}

func (m *machine[T]) measure(s slot, floor float64) int {
	least := math.MaxInt32
	for i := range max(len(m.cells[s].vector), 1) {
		x := m.element(s, i)
		if !m.ar.Finite(x) {
			return notFinite
		}
		bits := max(m.ar.Accuracy(x), notFinite+1)
		if mid, _ := m.ar.Approx(x); math.Abs(mid) < floor {
			bits = max(bits, m.ar.Accuracy(m.ar.Add(m.ar.Abs(x), m.ar.Float(floor, 0))))
		}
		least = min(least, bits)
	}
	return least
}

func (m *machine[T]) sign(s slot) (int, bool) { return m.ar.Sign(m.cells[s].scalar) }

func (m *machine[T]) approx(s slot, i int) (mid, rad float64) { return m.ar.Approx(m.element(s, i)) }

func (m *machine[T]) big(s slot, i int) (mid, rad *big.Float) { return m.ar.Big(m.element(s, i)) }

func (m *machine[T]) work(s slot) float64 {
	op := m.point.tape.code[s].Op
	if op.MakesVector() {
		return m.cells[s].work
	}
	switch op {
	case dag.OpPow, dag.OpExp, dag.OpLog, dag.OpSqrt, dag.OpSin, dag.OpCos:
		return scalarOpWork
	case dag.OpNormalCDF, dag.OpExprel:
		return 5 * scalarOpWork
	case dag.OpGamma, dag.OpPolygamma:
		return 8 * float64(m.ar.Prec()) // the terms of the series, and their coefficients
	}
	return 1
}
