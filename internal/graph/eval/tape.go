package eval

import (
	"context"
	"encoding/binary"
	"math/big"
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/numeric/sparse"
)

// A slot is the position of an instruction on a tape.
type slot int32

// An instruction is a node whose arguments are slots.
type instruction struct {
	*dag.Node
	args    []slot
	inputs  inputSet // the inputs on which the value depends
	natives []slot   // the natives on which it depends
	flows   int      // in the longest chain that leads here
	local   bool     // whether it depends on a local input
	bound   *binding // of an input that has been rebound
}

// An inputSet has one bit for each rebound input. Beyond 64 inputs share bits,
// which costs only needless recomputation.
type inputSet uint64

// A tape is the expansion of graphs under one set of guards. It grows as more
// is asked of it.
type tape struct {
	program  *Program
	expander *dag.Expander
	point    *Point

	code    []instruction
	slots   map[*dag.Node]slot
	shapes  map[shape]slot
	roots   map[*dag.Node]*dag.Node   // from a graph as written to its expansion
	natives map[*dag.Node][]*dag.Node // below the expansion of a result
	inputs  []*binding                // by bit, cyclically
	guards  []guard

	checked uint64 // the program's clock when the guards last held
}

// A guard is a sign on which the expansion relied.
type guard struct {
	of   slot
	sign int
}

// A shape is everything that determines an instruction's value.
type shape struct {
	op      dag.Op
	k       int
	args    string // their slots, or the text of a constant
	layout  dag.Layout
	input   *dag.Input
	pattern *sparse.Pattern
	detail  *dag.Detail
}

func newTape(p *Program) *tape {
	t := &tape{
		program: p, checked: p.clock,
		slots: map[*dag.Node]slot{}, shapes: map[shape]slot{}, roots: map[*dag.Node]*dag.Node{},
		natives: map[*dag.Node][]*dag.Node{},
	}
	t.expander = dag.NewExpander(t)
	if p.Monomials > 0 {
		t.expander.Monomials = p.Monomials
	}
	t.point = &Point{tape: t, synced: p.clock}
	return t
}

// expand returns the expansion of a deterministic graph.
func (t *tape) expand(ctx context.Context, n *dag.Node) (*dag.Node, error) {
	if m, ok := t.roots[n]; ok {
		return m, nil
	}
	m, err := t.expander.Run(ctx, n)
	if err == nil {
		err = dag.At(n.Label, dag.Deterministic(m, "a result"))
	}
	if err != nil {
		return nil, err
	}
	t.roots[n] = m
	return m, nil
}

// write puts an expanded node on the tape, unless its like is there.
func (t *tape) write(n *dag.Node) slot {
	if s, ok := t.slots[n]; ok {
		return s
	}
	in := instruction{Node: n}
	key := shape{op: n.Op, k: n.K}
	var text []byte
	if n.Op == dag.OpNative {
		// A native evaluates what it likes, so any input may matter to it.
		in.inputs = ^inputSet(0)
	} else {
		in.args = make([]slot, len(n.Args))
		for i, a := range n.Args {
			in.args[i] = t.write(a)
			text = binary.LittleEndian.AppendUint32(text, uint32(in.args[i]))
		}
	}
	switch {
	case n.Op == dag.OpConst:
		text = append(n.Rat.Num().Append(text, 16), '/')
		text = n.Rat.Denom().Append(text, 16)
	case n.Detail == nil:
	case n.Op == dag.OpInput:
		key.input = n.Input
	case n.Pattern != nil:
		key.pattern = n.Pattern
	default:
		var short bool
		key.layout, short = n.Layout()
		if !short {
			key.detail = n.Detail
		}
	}
	key.args = string(text)
	s, ok := t.shapes[key]
	if !ok {
		s = t.append(in)
		t.shapes[key] = s
	}
	t.slots[n] = s
	return s
}

// append adds an instruction, with what it depends on.
func (t *tape) append(in instruction) slot {
	s := slot(len(t.code))
	for _, a := range in.args {
		in.inputs |= t.code[a].inputs
		in.local = in.local || t.code[a].local
		in.flows = max(in.flows, t.code[a].flows)
		for _, native := range t.code[a].natives {
			if !slices.Contains(in.natives, native) {
				in.natives = append(in.natives, native)
			}
		}
	}
	switch in.Op {
	case dag.OpFlow:
		in.flows++
	case dag.OpNative:
		in.natives = []slot{s}
	case dag.OpInput:
		in.local = in.Input.Local
		in.bound = t.program.bound[in.Input]
		if in.bound != nil {
			in.inputs |= 1 << (len(t.inputs) % 64)
			t.inputs = append(t.inputs, in.bound)
		}
	}
	t.code = append(t.code, in)
	return s
}

// guardsHold reports whether the tape suits the inputs' present values.
func (t *tape) guardsHold(ctx context.Context) bool {
	if t.checked == t.program.clock {
		return true
	}
	t.point.sync()
	for _, g := range t.guards {
		if sign, f := t.point.sign(ctx, g.of); f != nil || sign != g.sign {
			return false
		}
	}
	t.checked = t.program.clock
	return true
}

// Sign implements [dag.Oracle].
func (t *tape) Sign(ctx context.Context, n *dag.Node) (int, error) {
	s := t.write(n)
	sign, f := t.point.sign(ctx, s)
	if f != nil {
		return 0, t.point.locate(n, f)
	}
	if g := (guard{s, sign}); t.code[s].inputs != 0 && !slices.Contains(t.guards, g) {
		t.guards = append(t.guards, g)
	}
	return sign, nil
}

// Rational implements [dag.Oracle].
func (t *tape) Rational(ctx context.Context, n *dag.Node) (*big.Rat, error) {
	if _, err := t.point.Enclose(ctx, n, dag.Goal{}); err != nil {
		return nil, err
	}
	r, ok := t.point.rational(ctx, n)
	if !ok {
		return nil, nil
	}
	_, err := t.expander.Side(dag.Sub(n, dag.Const(r)))
	return r, err
}

// Rebound implements [dag.Oracle].
func (t *tape) Rebound(in *dag.Input) bool { return t.program.bound[in] != nil }
