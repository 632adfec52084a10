package eval

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"math/big"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/exact"
	"github.com/polyjump/polyjump/sym"
)

// A Point is a tape with values for its inputs and everything computed from
// them so far. It implements [dag.Point].
type Point struct {
	tape   *tape
	shifts map[*dag.Input]float64 // added to the inputs; nil at the program's own point
	synced uint64                 // the program's clock when the caches were last cleared
	// base, if not nil, differs from this point in local inputs only, and computes for it
	// whatever does not depend on those.
	base *Point

	runners       []runner // by level of precision, made on first use
	estimates     map[slot]estimate
	exact         *exact.Evaluator
	exactFailures int
}

// maxExactFailures is how often a point runs into the limits of exact arithmetic,
// which takes a while each time, before it stops trying.
const maxExactFailures = 3

// An estimate is what a native returned.
type estimate struct {
	dag.Estimate
	err error
}

// Shifted implements [dag.Point].
func (p *Point) Shifted(in *dag.Input, delta float64) dag.Point {
	shifts := map[*dag.Input]float64{}
	maps.Copy(shifts, p.shifts)
	shifts[in] += delta
	q := &Point{tape: p.tape, shifts: shifts}
	if in.Local {
		q.base = cmp.Or(p.base, p)
	}
	return q
}

// OneOfMany implements [dag.Point].
func (p *Point) OneOfMany() bool { return p.tape.program.OneOfMany }

// Assuming implements [dag.Point].
func (p *Point) Assuming(natives []*dag.Node, values []float64) dag.Point {
	q := &Point{tape: p.tape, shifts: p.shifts, estimates: map[slot]estimate{}}
	for i, n := range natives {
		q.estimates[p.tape.write(n)] = estimate{Estimate: dag.Estimate{Value: values[i]}}
	}
	return q
}

// sync forgets what depends on inputs that were rebound.
func (p *Point) sync() {
	var changed inputSet
	for i, b := range p.tape.inputs {
		if b.since > p.synced {
			changed |= 1 << (i % 64)
		}
	}
	p.synced = p.tape.program.clock
	if changed == 0 {
		return
	}
	for _, t := range p.runners {
		if t != nil {
			t.forget(changed)
		}
	}
	clear(p.estimates)
	p.exact, p.exactFailures = nil, 0
}

// Enclose implements [dag.Point].
func (p *Point) Enclose(ctx context.Context, n *dag.Node, goal dag.Goal) (dag.Enclosure, error) {
	e, err := p.enclose(ctx, n, goal)
	if err != nil {
		return nil, err
	}
	return e, nil
}

func (p *Point) enclose(ctx context.Context, n *dag.Node, goal dag.Goal) (enclosure, error) {
	m, err := p.tape.expand(ctx, n)
	if err != nil {
		return enclosure{}, err
	}
	s := p.tape.write(m)
	if p.base != nil && !p.tape.code[s].local {
		p = p.base
	}
	e, f := p.refine(ctx, s, goal)
	if f != nil {
		return enclosure{}, dag.At(n.Label, p.locate(m, f))
	}
	return e, nil
}

// sign returns the sign of a scalar.
func (p *Point) sign(ctx context.Context, s slot) (int, *fault) {
	e, f := p.refine(ctx, s, dag.Goal{Bits: 2})
	if f != nil {
		return 0, f
	}
	sign, known := e.runner.sign(s)
	if !known {
		return 0, &fault{at: s, err: errors.New("two numbers are too close to tell which is the larger")}
	}
	return sign, nil
}

// estimate runs a native, once for all precisions.
func (p *Point) estimate(ctx context.Context, s slot) (dag.Estimate, error) {
	if p.base != nil {
		return p.base.estimate(ctx, s)
	}
	e, ok := p.estimates[s]
	if !ok {
		n := p.tape.code[s].Node
		e.Estimate, e.err = n.Native.Estimate(ctx, p, n.Args)
		if ctx.Err() != nil {
			return e.Estimate, ctx.Err()
		}
		if p.estimates == nil {
			p.estimates = map[slot]estimate{}
		}
		p.estimates[s] = e
	}
	return e.Estimate, e.err
}

// rational returns the exact value of a node, if that is rational and needs
// only scalar arithmetic.
func (p *Point) rational(ctx context.Context, n *dag.Node) (*big.Rat, bool) {
	x, ok := p.form(ctx, n)
	if !ok {
		return nil, false
	}
	return x.Rat()
}

// form returns the normal form of a node that needs only scalar arithmetic.
func (p *Point) form(ctx context.Context, n *dag.Node) (sym.Expr, bool) {
	if n.Has(dag.Heavy|dag.Approximate) || p.exactFailures >= maxExactFailures {
		return sym.Expr{}, false
	}
	if p.exact == nil {
		p.exact = &exact.Evaluator{Unchecked: true, Input: p.exactInput}
	}
	x, err := p.exact.Scalar(ctx, n)
	if err != nil {
		p.exactFailures++
	}
	return x, err == nil
}

func (p *Point) exactInput(ctx context.Context, in *dag.Input, value *dag.Node) (x sym.Expr, err error) {
	switch b := p.tape.program.bound[in]; {
	case b != nil:
		x = sym.Rat(b.value)
	case value == nil:
		err = &dag.MissingError{Name: in.Name}
	default:
		x, err = p.exact.Scalar(ctx, value)
	}
	if delta, ok := p.shifts[in]; ok {
		x = x.Add(sym.Rat(new(big.Rat).SetFloat64(delta)))
	}
	return x, err
}

// A fault is an error of one instruction. Those that depend on it share it.
type fault struct {
	at  slot
	err error
	// undecided says that a higher precision may clear the fault; err is what
	// to report if none does.
	undecided bool
}

// locate returns a fault's error with the last label on the way to it from root.
func (p *Point) locate(root *dag.Node, f *fault) error {
	dead := map[*dag.Node]bool{}
	var search func(n *dag.Node) error
	search = func(n *dag.Node) error {
		s, written := p.tape.slots[n]
		if !written || s < f.at || dead[n] {
			return nil
		}
		if s == f.at {
			return dag.At(n.Label, f.err)
		}
		for _, a := range n.Args {
			if err := search(a); err != nil {
				return dag.At(n.Label, err)
			}
		}
		dead[n] = true
		return nil
	}
	if err := search(root); err != nil {
		return err
	}
	return f.err
}
