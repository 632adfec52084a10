package sym

import "github.com/polyjump/polyjump/internal/algebra/infix"

// Parse reads a formula as [Expr.String] writes it: exact numbers, names, pi,
// + - * / ^, brackets, and calls of sqrt, exp, log, sin, cos, abs, max, min,
// normal_cdf, gamma, polygamma and exprel. An expectation such as E[z^2], an entry such
// as kappa[2,1] and a name with a date such as X(0) are symbols, named as they are
// written; so is gamma with a whole number. The error is also that of the formula returned.
func Parse(text string) (Expr, error) {
	tree, err := infix.Parse(text)
	if err != nil {
		return failed(err), err
	}
	a := build(tree)
	return a, a.err
}

func build(n *infix.Node) Expr {
	switch n.Op {
	case infix.Number:
		return Rat(n.Value)
	case infix.Name:
		if n.Text == "pi" {
			return Pi()
		}
		return Symbol(n.Text)
	case infix.Call:
		return buildCall(n)
	case infix.Neg:
		return build(n.Args[0]).Neg()
	case infix.Inverse:
		return buildInverse(n.Args[0])
	case infix.Product:
		return balanced(n.Args, build, Expr.Mul)
	case infix.Power:
		return Pow(build(n.Args[0]), build(n.Args[1]))
	}
	return Sum(buildAll(n.Args)...)
}

func buildAll(nodes []*infix.Node) []Expr {
	list := make([]Expr, len(nodes))
	for i, n := range nodes {
		list[i] = build(n)
	}
	return list
}

// buildInverse keeps a denominator factored as it is written.
func buildInverse(n *infix.Node) Expr {
	switch n.Op {
	case infix.Product:
		return balanced(n.Args, buildInverse, Expr.Mul)
	case infix.Power:
		if base := build(n.Args[0]); !base.IsZero() {
			return Pow(base, build(n.Args[1]).Neg())
		}
	}
	return build(n).inverse()
}

func buildCall(n *infix.Node) Expr {
	args := buildAll(n.Args)
	if n.Text == "max" || n.Text == "min" {
		if len(args) < 2 {
			return failed(n.Errorf("%s takes at least two arguments", n.Text))
		}
		if n.Text == "min" {
			return balanced(args, Expr.Neg, Max).Neg()
		}
		return balanced(args, func(a Expr) Expr { return a }, Max)
	}
	for _, f := range [...]Func{FuncSqrt, FuncExp, FuncLog, FuncSin, FuncCos, FuncAbs, FuncNormalCDF} {
		switch {
		case f.String() != n.Text:
		case len(args) != 1:
			return failed(n.Errorf("%s takes one argument", n.Text))
		case f == FuncSqrt && args[0].Equal(Int(-1)):
			return I()
		default:
			return f.apply(args)
		}
	}
	switch {
	case n.Text == "gamma" && len(args) == 1 && !(n.Args[0].Op == infix.Number && n.Args[0].Value.IsInt()):
		return Gamma(args[0])
	case n.Text == "polygamma" && len(args) == 2:
		return FuncPolygamma.apply(args)
	case n.Text == "exprel" && len(args) == 2:
		return FuncExprel.apply(args)
	case len(n.Args) == 1 && n.Args[0].Op == infix.Number:
		return Symbol(n.Source)
	}
	return failed(n.Errorf("unknown function %s", n.Text))
}
