package exact

import (
	"context"
	"fmt"
	"math/big"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/support/indexed"
	"github.com/polyjump/polyjump/sym"
)

// Names maps symbols back to the inputs and variables that they stand for.
type Names map[string]*dag.Node

// Learn adds the parameters and variables below the roots. Two different ones
// with one name are an error.
func (names Names) Learn(roots ...*dag.Node) (err error) {
	dag.Walk(func(n *dag.Node) bool {
		switch n.Op {
		case dag.OpParam, dag.OpInput:
			if old, ok := names[n.Name]; !ok {
				names[n.Name] = dag.Param(n.Input)
			} else if old.Input != n.Input && !IsMoment(n.Name) { // moments of marks go by name
				err = dag.At(n.Label, fmt.Errorf("two different things are named %s", n.Name))
			}
			return false
		case dag.OpVar:
			if old, ok := names[n.Name]; !ok {
				names[n.Name] = dag.Var(n.Name)
			} else if old.Op != dag.OpVar {
				err = dag.At(n.Label, fmt.Errorf("two different things are named %s", n.Name))
			}
		}
		return true
	}, roots...)
	return err
}

// Opaque returns an evaluator that keeps every input as a symbol, tied or not,
// and skips checks. Its forms stay valid however the inputs are rebound, and
// [Names.Node] turns them back into graphs.
func Opaque() *Evaluator {
	return &Evaluator{Unchecked: true, Input: func(_ context.Context, in *dag.Input, _ *dag.Node) (sym.Expr, error) {
		return sym.Symbol(in.Name), nil
	}}
}

// Node returns the graph of a normal form. A symbol that is not among the
// names, such as the moment of a mark with no law, becomes an input without a
// value.
func (names Names) Node(a sym.Expr) *dag.Node {
	if err := a.Err(); err != nil {
		return dag.Invalid(err)
	}
	return sym.Fold(a, algebra{names})
}

// IsMoment reports whether a symbol is a moment of marks with no law, as E[z1*z2] is.
func IsMoment(name string) bool {
	_, ok := indexed.Expected(name)
	return ok
}

// Integrand returns what such a moment is the expectation of.
func Integrand(moment string) (sym.Expr, bool) {
	if !IsMoment(moment) {
		return sym.Expr{}, false
	}
	f, err := sym.Parse(moment[len("E[") : len(moment)-1])
	return f, err == nil
}

type algebra struct{ names Names }

func (algebra) Rat(r *big.Rat) *dag.Node            { return dag.Const(r) }
func (algebra) Pi() *dag.Node                       { return dag.Pi() }
func (algebra) Add(a, b *dag.Node) *dag.Node        { return dag.Add(a, b) }
func (algebra) Mul(a, b *dag.Node) *dag.Node        { return dag.Mul(a, b) }
func (algebra) Quo(a, b *dag.Node) *dag.Node        { return dag.Quo(a, b) }
func (algebra) PowInt(a *dag.Node, k int) *dag.Node { return dag.PowInt(a, k) }

func (g algebra) Symbol(name string) *dag.Node {
	if n, ok := g.names[name]; ok {
		return n
	}
	in := &dag.Input{Name: name}
	if f, ok := Integrand(name); ok {
		for _, inner := range f.Symbols() {
			if n := g.names[inner]; n != nil && n.Op == dag.OpParam {
				in.Through = append(in.Through, n.Input)
			}
		}
	}
	return dag.Param(in)
}

func (algebra) Call(f sym.Func, a ...*dag.Node) *dag.Node {
	switch f {
	case sym.FuncSqrt:
		return dag.Sqrt(a[0])
	case sym.FuncExp:
		return dag.Exp(a[0])
	case sym.FuncLog:
		return dag.Log(a[0])
	case sym.FuncSin:
		return dag.Sin(a[0])
	case sym.FuncCos:
		return dag.Cos(a[0])
	case sym.FuncNormalCDF:
		return dag.NormalCDF(a[0])
	case sym.FuncGamma:
		return dag.Gamma(a[0])
	case sym.FuncPolygamma:
		n, _ := a[0].Int()
		return dag.Polygamma(n, a[1])
	case sym.FuncExprel:
		n, _ := a[0].Int()
		return dag.Exprel(n, a[1])
	case sym.FuncAbs:
		return dag.Abs(a[0])
	case sym.FuncMax:
		return dag.Max(a[0], a[1])
	case sym.FuncPow:
		return dag.Pow(a[0], a[1])
	}
	return dag.Invalid(fmt.Errorf("the function %v has no real value", f))
}
