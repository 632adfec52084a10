package sym

import (
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// isNonNegative reports whether that is evident: from the form of a, or from its
// value if it is a constant.
func (a Expr) isNonNegative() bool {
	doubtful := func(d divisor) bool { return d.n%2 == 1 && !d.base.isNonNegative() }
	return a.num.isNonNegative() && !slices.ContainsFunc(a.den, doubtful) || a.constantSign() > 0
}

func (p polynomial) isNonNegative() bool {
	doubtful := func(f power) bool { return f.n%2 != 0 && !f.atom.isNonNegative() }
	return !slices.ContainsFunc(p, func(t term) bool { return t.coef.sign() < 0 || slices.ContainsFunc(t.mono, doubtful) })
}

func (a *atom) isNonNegative() bool {
	switch a.kind {
	case kindPi, kindSurd, kindSqrt, kindAbs, kindNormalCDF, kindExprel:
		return true
	case kindPow:
		return a.args[0].isNonNegative()
	case kindMax:
		return slices.ContainsFunc(a.args, Expr.isNonNegative)
	}
	return false
}

// constantSign returns the sign of a if it is a constant and ball arithmetic
// settles it, and otherwise zero.
func (a Expr) constantSign() int {
	if x, ok := a.number(); ok {
		return x.sign()
	}
	for x := range a.atoms {
		if x.kind == kindSymbol || len(x.symbols) > 0 {
			return 0
		}
	}
	for _, bits := range []ball.Precision{128, 2048} {
		if sign, known := bits.Sign(Fold(a, balls{bits})); known {
			return sign
		}
	}
	return 0
}

// balls evaluates constants with certain error bounds.
type balls struct{ ball.Precision }

func (b balls) Symbol(string) ball.Big { return b.Quo(b.Int(0), b.Int(0)) }

func (b balls) PowInt(a ball.Big, n int) ball.Big {
	if n == 1 {
		return a
	}
	power := b.PowInt(b.Mul(a, a), n/2)
	if n%2 == 1 {
		power = b.Mul(power, a)
	}
	return power
}

func (b balls) Call(f Func, args ...ball.Big) ball.Big {
	switch f {
	case FuncMax:
		return b.Max(args[0], args[1])
	case FuncNormalCDF:
		return b.NormalCDF(args[0])
	case FuncGamma:
		return ball.Gamma(b.Precision, args[0])
	case FuncPolygamma:
		n, _ := b.Approx(args[0])
		return ball.Polygamma(b.Precision, int(n), args[1])
	case FuncExprel:
		n, _ := b.Approx(args[0])
		return ball.Exprel(b.Precision, int(n), args[1])
	case FuncPow:
		return b.Exp(b.Mul(args[1], b.Log(args[0])))
	}
	return [...]func(ball.Big) ball.Big{b.Sqrt, b.Exp, b.Log, b.Sin, b.Cos, b.Abs}[f-FuncSqrt](args[0])
}
