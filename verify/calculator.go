package verify

import (
	"cmp"
	"context"
	"fmt"
	"math/big"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/graph/eval"
	"github.com/polyjump/polyjump/internal/graph/exact"
	"github.com/polyjump/polyjump/internal/support/decimal"
	"github.com/polyjump/polyjump/sym"
)

// A calculator evaluates graphs in ball arithmetic, at points of a scope.
type calculator struct {
	*scope
	program eval.Program
	moved   map[string]bool // the inputs that have been rebound
}

func (s *scope) newCalculator() *calculator {
	return &calculator{scope: s, program: eval.Program{Monomials: s.limit()}, moved: map[string]bool{}}
}

// moveTo rebinds the inputs.
func (c *calculator) moveTo(at sign.Point) error {
	for name, x := range c.parameters(at) {
		in := c.inputNamed(name)
		if own, ok := cmp.Or(c.outer, c.scope).own[name]; in == nil || exact.IsMoment(name) || ok && own.Equal(x) && !c.moved[name] {
			continue
		}
		r, ok := x.Rat()
		if !ok {
			return fmt.Errorf("%s = %v is not rational", name, x)
		}
		c.program.Set(in, r)
		c.moved[name] = true
	}
	return nil
}

// admits returns an error unless the model is a process at a point. Symbols miss
// only that its correlations and covariations may not be semidefinite, and that it
// may not last up to the dates that are used.
func (c *calculator) admits(ctx context.Context, at sign.Point) error {
	for _, check := range c.exists.checks {
		if _, err := c.evaluate(ctx, check, at, dag.Goal{}); err != nil {
			return err
		}
	}
	m := c.model()
	if m == nil || dag.Find(m.Semidefinite, dag.OpMacro, dag.Pending) == nil {
		return nil
	}
	_, err := c.evaluate(ctx, m.Semidefinite, at, dag.Goal{})
	return err
}

// evaluate computes a number at a point.
func (c *calculator) evaluate(ctx context.Context, n *dag.Node, at sign.Point, goal dag.Goal) (eval.Result, error) {
	if err := c.moveTo(at); err != nil {
		return eval.Result{}, err
	}
	point := c.program.Point(ctx)
	n, err := point.Expanded(ctx, n)
	if err != nil {
		return eval.Result{}, err
	}
	// Each expansion makes its own inputs for the moments of marks.
	n = dag.Rewrite(n, dag.Varying, func(n *dag.Node) *dag.Node {
		if n.Op != dag.OpInput {
			return nil
		}
		if x, ok := at[n.Name]; ok && exact.IsMoment(n.Name) {
			return exact.Names{}.Node(x)
		}
		return n
	})
	return point.Evaluate(ctx, n, goal)
}

// margin is how many times its error an estimate must be from zero to have a sign.
const margin = 10

// signOf returns the signs that a result may have. An estimate that comes with a
// warning may have any.
func signOf(r eval.Result) sign.Set {
	value, err := r.Big()
	if r.Method() != eval.Exact {
		if r.Warnings() != nil {
			return sign.Unknown
		}
		err.Mul(err, big.NewFloat(margin))
		if value.Sign() == 0 {
			return sign.Unknown
		}
	}
	if err.Sign() != 0 && new(big.Float).Abs(value).Cmp(err) <= 0 {
		return sign.Unknown
	}
	return signs[value.Sign()+1]
}

// approximately writes a constant to ten digits.
func approximately(x sym.Expr) string {
	mid, radius, err := sign.Approximate(x, 40)
	if err != nil {
		return x.String()
	}
	return decimal.Big(mid, radius).Brief(eval.DefaultDigits)
}
