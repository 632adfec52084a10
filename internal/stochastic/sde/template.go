package sde

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/polyjump/polyjump/internal/graph/dag"
)

// Constants are deterministic nodes whose values are fetched together.
type Constants struct {
	// Bits is the least accuracy of the values, if it is not the default of 40.
	Bits int

	nodes  []*dag.Node
	packed *dag.Node // the nodes as one vector, made on first use
}

// Add appends a node, and returns its index.
func (c *Constants) Add(n *dag.Node) int {
	c.nodes = append(c.nodes, n)
	c.packed = nil
	return len(c.nodes) - 1
}

// Nodes returns the nodes. They must not be changed.
func (c *Constants) Nodes() []*dag.Node { return c.nodes }

// constantGoal is the accuracy of constants. Most come out right to the last bit.
// Below the floor it is absolute, which keeps the precision from rising for a constant
// that cancels to zero.
var constantGoal = dag.Goal{Bits: 40, Floor: 1e-40, Seconds: 0.05}

// Bind returns the values at a point. One that cannot be told from zero is zero.
func (c *Constants) Bind(ctx context.Context, at dag.Point) ([]float64, error) {
	return c.appendTo(ctx, at, make([]float64, 0, len(c.nodes)))
}

func (c *Constants) appendTo(ctx context.Context, at dag.Point, values []float64) ([]float64, error) {
	if len(c.nodes) == 0 {
		return values, nil
	}
	if c.packed == nil {
		c.packed = dag.Pack(c.nodes...)
	}
	goal := constantGoal
	goal.Bits = cmp.Or(c.Bits, goal.Bits)
	e, err := at.Enclose(ctx, c.packed, goal)
	if err != nil {
		return nil, err
	}
	for i := range c.nodes {
		mid, rad := e.Approx(i)
		if math.IsInf(rad, 0) {
			return nil, errors.New("a constant is over the limit of float64")
		}
		if math.Abs(mid) <= rad && rad <= constantGoal.Floor {
			mid = 0
		}
		values = append(values, mid)
	}
	return values, nil
}

// A Template is a function of random variables whose constants are still nodes.
type Template struct {
	Steps     []Step
	Constants Constants
}

// NewTemplate lays out an expanded node. The function place gives the indices of the
// factor and the date of each node with OpState, and the index of each with OpPath.
func NewTemplate(root *dag.Node, place func(state *dag.Node) (factor, date int)) *Template {
	t := &Template{}
	seen := map[*dag.Node]int{}
	states := map[[2]int]int{}
	var add func(n *dag.Node) int
	add = func(n *dag.Node) int {
		if i, ok := seen[n]; ok {
			return i
		}
		s := Step{Op: n.Op, K: n.K}
		switch {
		case !n.Has(dag.Random | dag.Unbound):
			s = Step{Op: dag.OpConst, K: t.Constants.Add(n)}
		case n.Op == dag.OpState:
			s.K, s.Date = place(n)
			if i, ok := states[[2]int{s.K, s.Date}]; ok {
				return i
			}
			states[[2]int{s.K, s.Date}] = len(t.Steps)
		case n.Op == dag.OpPath:
			s.Op = dag.OpVar
			s.K, _ = place(n)
			if i, ok := states[[2]int{s.K, -1}]; ok {
				return i
			}
			states[[2]int{s.K, -1}] = len(t.Steps)
		case n.Op == dag.OpPositive:
			return add(n.Args[0])
		case n.Op == dag.OpAfter:
			return add(dag.Mul(dag.After(dag.Int(1), n.Args[1:]...), n.Args[0]))
		default:
			if stable := withoutOverflow(n, place); stable != nil {
				seen[n] = add(stable)
				return seen[n]
			}
			if n.Op == dag.OpMul && isUnguarded(n) {
				s.K = 1
			}
			for _, a := range n.Args {
				s.Args = append(s.Args, add(a))
			}
		}
		seen[n] = len(t.Steps)
		t.Steps = append(t.Steps, s)
		return seen[n]
	}
	add(root)
	return t
}

// Bind returns the function at a point.
func (t *Template) Bind(ctx context.Context, at dag.Point) (Function, error) {
	constants, err := t.Constants.Bind(ctx, at)
	return Function{t.Steps, constants}, err
}
