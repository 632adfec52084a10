package expect

import (
	"context"
	"errors"
	"math"

	"github.com/polyjump/polyjump/internal/graph/dag"
)

// A template is a function of random variables, laid out so that it can be
// rebuilt quickly in another representation whenever its constants change.
type template struct {
	steps     []step
	constants []*dag.Node
	packed    *dag.Node   // the constants as one vector, made on first use
	leaves    []*dag.Node // the dated factors and variables
}

// A step is a constant or a leaf, by number, or an operation on earlier steps.
type step struct {
	op   dag.Op // OpConst for any deterministic node, OpVar for any leaf
	k    int
	args []int
}

// newTemplate returns the template of some functions, and the steps that yield them.
func newTemplate(roots ...*dag.Node) (*template, []int) {
	t, seen := &template{}, map[*dag.Node]int{}
	var add func(n *dag.Node) int
	add = func(n *dag.Node) int {
		if i, ok := seen[n]; ok {
			return i
		}
		s := step{op: n.Op, k: n.K}
		switch {
		case !n.Has(dag.Random | dag.Unbound):
			s = step{op: dag.OpConst, k: len(t.constants)}
			t.constants = append(t.constants, n)
		case n.Op == dag.OpState || n.Op == dag.OpVar:
			s = step{op: dag.OpVar, k: len(t.leaves)}
			t.leaves = append(t.leaves, n)
		case n.Op == dag.OpPositive:
			return add(n.Args[0])
		case n.Op == dag.OpAfter:
			return add(dag.Mul(dag.After(dag.Int(1), n.Args[1:]...), n.Args[0]))
		default:
			for _, a := range n.Args {
				s.args = append(s.args, add(a))
			}
		}
		seen[n] = len(t.steps)
		t.steps = append(t.steps, s)
		return seen[n]
	}
	outputs := make([]int, len(roots))
	for i, n := range roots {
		outputs[i] = add(n)
	}
	return t, outputs
}

// The accuracy to which the constants of a template are computed. Below the floor
// it is absolute, so that precision is not raised in vain for one that cancels to zero.
const (
	constantBits  = 36
	constantFloor = 1e-40
)

// bind returns the values of the constants.
func (t *template) bind(ctx context.Context, at dag.Point) ([]float64, error) {
	if len(t.constants) == 0 {
		return nil, nil
	}
	if t.packed == nil {
		t.packed = dag.Pack(t.constants...)
	}
	e, err := at.Enclose(ctx, t.packed, dag.Goal{Bits: constantBits, Floor: constantFloor, Seconds: 0.05})
	if err != nil {
		return nil, err
	}
	values := make([]float64, len(t.constants))
	for i := range values {
		mid, rad := e.Approx(i)
		if math.IsInf(rad, 0) {
			return nil, errors.New("a constant is over the limit of float64")
		}
		values[i] = mid
	}
	return values, nil
}

// An algebra is a representation of functions. It returns an error for an
// operation that it cannot represent.
type algebra[T any] interface {
	constant(c float64) T
	leaf(i int) T
	unary(op dag.Op, k int, a T) (T, error)
	binary(op dag.Op, a, b T) (T, error)
}

// instantiate returns the value of each of a template's steps in an algebra.
func instantiate[T any](t *template, constants []float64, alg algebra[T]) ([]T, error) {
	values := make([]T, len(t.steps))
	for i, s := range t.steps {
		var err error
		switch {
		case s.op == dag.OpConst:
			values[i] = alg.constant(constants[s.k])
		case s.op == dag.OpVar:
			values[i] = alg.leaf(s.k)
		case len(s.args) == 0:
			err = s.op.Unsupported("a function of random variables")
		case len(s.args) == 1:
			values[i], err = alg.unary(s.op, s.k, values[s.args[0]])
		default:
			values[i] = values[s.args[0]]
			for j := 1; j < len(s.args) && err == nil; j++ {
				values[i], err = alg.binary(s.op, values[i], values[s.args[j]])
			}
		}
		if err != nil {
			return nil, err
		}
	}
	return values, nil
}
