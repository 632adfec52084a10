package process

import (
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/model"
	"github.com/polyjump/polyjump/sym"
)

// hideTime replaces t, exp(a + c*t), sin(a + c*t) and cos(a + c*t) in a
// coefficient by hidden factors. Each solves a linear differential equation, so
// the larger process is homogeneous in time and still polynomial (Filipović and
// Willems, section 6.1). Other functions of t are left to the degree check.
func (b *builder) hideTime(coefficient *dag.Node) *dag.Node {
	t := sym.Symbol(dag.TimeName)
	return dag.Rewrite(coefficient, dag.Unbound, func(n *dag.Node) *dag.Node {
		switch {
		case n.Op == dag.OpVar && n.Name == dag.TimeName:
			return b.hide(t, 0, sym.Int(1))
		case n.Op == dag.OpPow && !n.Args[0].Has(dag.Unbound):
			n = dag.Exp(dag.Mul(n.Args[1], dag.Log(n.Args[0])))
		case n.Op != dag.OpExp && n.Op != dag.OpSin && n.Op != dag.OpCos:
			return nil
		}
		phase, c, ok := b.affineInTime(n.Args[0])
		if !ok {
			return nil
		}
		if n.Op == dag.OpExp {
			e := sym.Exp(c.Mul(t))
			return dag.Mul(dag.Exp(phase), b.hide(e, 1, c.Mul(hidden(e))))
		}
		s, k := sym.Sin(c.Mul(t)), sym.Cos(c.Mul(t))
		sin, cos := b.hide(s, 0, c.Mul(hidden(k))), b.hide(k, 1, c.Neg().Mul(hidden(s)))
		if n.Op == dag.OpSin {
			return dag.Add(dag.Mul(sin, dag.Cos(phase)), dag.Mul(cos, dag.Sin(phase)))
		}
		return dag.Sub(dag.Mul(cos, dag.Cos(phase)), dag.Mul(sin, dag.Sin(phase)))
	})
}

// affineInTime reads n as phase + c*t, with c not zero and free of variables.
func (b *builder) affineInTime(n *dag.Node) (phase *dag.Node, c sym.Expr, ok bool) {
	a, err := b.forms.Scalar(b.ctx, n)
	if err != nil || b.Names.Learn(n) != nil {
		return nil, c, false
	}
	c = a.Diff(dag.TimeName)
	if c.Err() != nil || c.IsZero() || b.Names.Node(c).Has(dag.Unbound) {
		return nil, c, false
	}
	return b.Names.Node(a.Sub(c.Mul(sym.Symbol(dag.TimeName)))), c, true
}

// hidden returns the symbol of the hidden factor that equals a function of time.
func hidden(clock sym.Expr) sym.Expr { return sym.Symbol(hiddenName(clock)) }

func hiddenName(clock sym.Expr) string {
	name := clock.String()
	if name[0] == '-' { // sin(-c*t)
		return "(" + name + ")"
	}
	return name
}

// hide returns the hidden factor that equals clock, and adds it if it is new.
func (b *builder) hide(clock sym.Expr, initial int, drift sym.Expr) *dag.Node {
	name := hiddenName(clock)
	if b.Index(name) < 0 {
		b.Names[name] = dag.Var(name)
		b.Names[dag.TimeName] = dag.Var(dag.TimeName)
		b.Factors = append(b.Factors, model.Factor{
			Name: name, Clock: b.Names.Node(clock), Drift: drift, Noise: make([]sym.Expr, b.motions),
			Initial: &dag.Input{Name: model.InitialName(name), Value: dag.Int(initial), Tied: true},
		})
	}
	return dag.Var(name)
}
