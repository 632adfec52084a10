package density

import (
	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/numeric/shape"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// A Payoff is an immutable function of one variable, built from G and Const by
// the functions of this package. The zero value is the constant 0.
//
// A product with a factor that is zero is zero, so an indicator can guard a
// part that is undefined: Mul(Less(Const(1), G()), Log(G())).
type Payoff struct{ node *shape.Node }

func (f Payoff) tree() *shape.Node {
	if f.node == nil {
		return Const(0).node
	}
	return f.node
}

// At returns the payoff at g = x, and whether it is defined and finite there.
// A payoff too large for Expect has no value.
func (f Payoff) At(x float64) (float64, bool) {
	if n := f.tree(); n.Size <= limit.PayoffOperations {
		if v, _ := n.At(x); ball.Finite(v) {
			return v, true
		}
	}
	return 0, false
}

func unary(op shape.Op, a Payoff, c float64) Payoff {
	x := a.tree()
	return Payoff{&shape.Node{Op: op, A: x, C: c, Size: min(x.Size, limit.PayoffOperations) + 1}}
}

func binary(op shape.Op, a, b Payoff) Payoff {
	x, y := a.tree(), b.tree()
	return Payoff{&shape.Node{Op: op, A: x, B: y, Size: min(x.Size+y.Size, limit.PayoffOperations) + 1}}
}

// G returns the variable itself.
func G() Payoff { return Payoff{&shape.Node{Op: shape.Var, Size: 1}} }

// Const returns the constant c.
func Const(c float64) Payoff { return Payoff{&shape.Node{Op: shape.Const, C: c, Size: 1}} }

// Add returns a + b.
func Add(a, b Payoff) Payoff { return binary(shape.Add, a, b) }

// Sub returns a - b.
func Sub(a, b Payoff) Payoff { return binary(shape.Sub, a, b) }

// Mul returns a b.
func Mul(a, b Payoff) Payoff { return binary(shape.Mul, a, b) }

// Quo returns a / b.
func Quo(a, b Payoff) Payoff { return binary(shape.Quo, a, b) }

// Max returns the larger of a and b.
func Max(a, b Payoff) Payoff { return binary(shape.Max, a, b) }

// Min returns the smaller of a and b.
func Min(a, b Payoff) Payoff { return binary(shape.Min, a, b) }

// Less returns 1 where a < b, and 0 elsewhere.
func Less(a, b Payoff) Payoff { return binary(shape.Less, a, b) }

// LessEq returns 1 where a ≤ b, and 0 elsewhere.
func LessEq(a, b Payoff) Payoff { return binary(shape.LessEq, a, b) }

// Abs returns |a|.
func Abs(a Payoff) Payoff { return Max(a, Sub(Payoff{}, a)) }

// Exp returns e to the power a.
func Exp(a Payoff) Payoff { return unary(shape.Exp, a, 0) }

// Log returns the natural logarithm of a.
func Log(a Payoff) Payoff { return unary(shape.Log, a, 0) }

// Sqrt returns the square root of a.
func Sqrt(a Payoff) Payoff { return Pow(a, Const(0.5)) }

// Pow returns a to the power b. Unless b is an integer made by Const, a must
// not be negative.
func Pow(a, b Payoff) Payoff {
	if p := b.tree(); p.Op == shape.Const {
		return unary(shape.Pow, a, p.C)
	}
	return Exp(Mul(b, Log(a)))
}
