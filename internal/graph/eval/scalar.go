package eval

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// scalarOp computes a scalar from arguments that have been evaluated.
func (m *machine[T]) scalarOp(ctx context.Context, s slot, in *instruction) (x T, f *fault) {
	ar := m.ar
	if len(in.args) > 0 {
		x = m.cells[in.args[0]].scalar
	}
	switch in.Op {
	case dag.OpConst:
		return ar.Rat(in.Rat), nil
	case dag.OpPi:
		return ar.Pi(), nil
	case dag.OpInput:
		return m.input(s, in, x)
	case dag.OpNative:
		e, err := m.point.estimate(ctx, s)
		if err != nil {
			return x, &fault{at: s, err: err}
		}
		return ar.Float(e.Value, e.Error), nil
	case dag.OpRequire:
		return x, m.require(s, in, x)
	case dag.OpAdd:
		return m.sum(ctx, in, x), nil
	case dag.OpMul:
		for _, a := range in.args[1:] {
			x = ar.Mul(x, m.cells[a].scalar)
		}
		return x, nil
	case dag.OpPowInt:
		return m.powInt(s, x, in.K)
	case dag.OpPow:
		return m.pow(ctx, s, in, x)
	case dag.OpExp:
		return ar.Exp(x), nil
	case dag.OpLog:
		if f := m.domain(s, x, dag.IsPositive, "the logarithm of a number that is not positive"); f != nil {
			return x, f
		}
		return ar.Log(x), nil
	case dag.OpSqrt:
		return m.sqrt(s, x)
	case dag.OpSin:
		return ar.Sin(x), nil
	case dag.OpCos:
		return ar.Cos(x), nil
	case dag.OpNormalCDF:
		return ar.NormalCDF(x), nil
	case dag.OpGamma:
		return ball.Gamma(ar, x), m.pole(s, x)
	case dag.OpPolygamma:
		return ball.Polygamma(ar, in.K, x), m.pole(s, x)
	case dag.OpExprel:
		return ball.Exprel(ar, in.K, x), nil
	case dag.OpAbs:
		return ar.Abs(x), nil
	case dag.OpMax:
		return ar.Max(x, m.cells[in.args[1]].scalar), nil
	case dag.OpStep:
		if sign, known := ar.Sign(x); known {
			return ar.Int(int64(min(max(sign+in.K, 0), 1))), nil
		}
		return ar.Float(0.5, 0.5), nil
	case dag.OpInvalid:
		return x, &fault{at: s, err: in.Err}
	case dag.OpInf:
		return x, &fault{at: s, err: dag.ErrInfinity}
	}
	return x, &fault{at: s, err: in.Op.Unsupported("a number")}
}

// input returns the value of an input, given its own.
func (m *machine[T]) input(s slot, in *instruction, x T) (T, *fault) {
	if in.bound != nil {
		x = m.ar.Rat(in.bound.value)
	} else if len(in.args) == 0 {
		return x, &fault{at: s, err: dag.Hint(&dag.MissingError{Name: in.Name},
			"numbers need a value for every parameter and initial value that they depend on, and a law for every mark")}
	}
	if delta, ok := m.point.shifts[in.Input]; ok {
		x = m.ar.Add(x, m.ar.Float(delta, 0))
	}
	return x, nil
}

// sum adds the remaining arguments to x. If everything cancels it turns to
// exact arithmetic, which alone can show that a sum is zero.
func (m *machine[T]) sum(ctx context.Context, in *instruction, x T) T {
	for _, a := range in.args[1:] {
		x = m.ar.Add(x, m.cells[a].scalar)
	}
	if _, known := m.ar.Sign(x); !known && m.ar.Finite(x) {
		if r, ok := m.point.rational(ctx, in.Node); ok {
			return m.ar.Rat(r)
		}
	}
	return x
}

// decide reports whether x stands in a relation to zero, and whether that is
// only for want of precision to tell otherwise.
func (m *machine[T]) decide(x T, r dag.Relation) (holds, undecided bool) {
	sign, known := m.ar.Sign(x)
	if known {
		return r.Allows(sign), false
	}
	return m.lenient && m.ar.Finite(x) && r.Allows(0), true
}

// domain returns a fault unless x stands in the relation to zero.
func (m *machine[T]) domain(s slot, x T, r dag.Relation, message string) *fault {
	holds, undecided := m.decide(x, r)
	if holds {
		return nil
	}
	return &fault{at: s, err: m.qualify(errors.New(message), x, undecided), undecided: undecided}
}

// pole returns a fault if x is one of 0, -1, -2, ...
func (m *machine[T]) pole(s slot, x T) *fault {
	mid, _ := m.ar.Approx(x)
	nearest := m.ar.Float(min(math.Round(mid), 0), 0)
	return m.domain(s, m.ar.Sub(x, nearest), dag.IsNonZero, "the gamma function of zero or of a negative whole number")
}

// qualify words an error that rests on the undecided sign of x.
func (m *machine[T]) qualify(err error, x T, undecided bool) error {
	switch {
	case !undecided:
		return err
	case !m.ar.Finite(x):
		return errors.New("an intermediate result is over the limit of the numbers that can be represented")
	}
	return fmt.Errorf("%w, as far as its error allows to tell", err)
}

func (m *machine[T]) require(s slot, in *instruction, x T) *fault {
	if in.Rule.Declared && m.point.shifts != nil {
		return nil
	}
	holds, undecided := m.decide(x, in.Rule.Relation)
	if holds {
		return nil
	}
	shown := make([]float64, len(in.args)-1)
	for i, a := range in.args[1:] {
		shown[i], _ = m.ar.Approx(m.cells[a].scalar)
	}
	return &fault{at: s, err: m.qualify(in.Rule.Broken(shown), x, undecided), undecided: undecided}
}

func (m *machine[T]) powInt(s slot, x T, k int) (T, *fault) {
	if k < 0 {
		if f := m.domain(s, x, dag.IsNonZero, dag.ErrDivision.Error()); f != nil {
			return x, f
		}
		x = m.ar.Quo(m.ar.Int(1), x)
		k = -k
	}
	if k == 0 {
		return m.ar.Int(1), nil
	}
	for ; k%2 == 0; k /= 2 {
		x = m.ar.Mul(x, x)
	}
	y := x
	for k /= 2; k > 0; k /= 2 {
		x = m.ar.Mul(x, x)
		if k%2 == 1 {
			y = m.ar.Mul(y, x)
		}
	}
	return y, nil
}

func (m *machine[T]) pow(ctx context.Context, s slot, in *instruction, x T) (T, *fault) {
	y := m.cells[in.args[1]].scalar
	sign, known := m.ar.Sign(x)
	if known && sign > 0 {
		return m.ar.Exp(m.ar.Mul(y, m.ar.Log(x))), nil
	}
	if r, ok := m.point.rational(ctx, in.Args[1]); ok {
		if k, whole := dag.Const(r).Int(); whole {
			return m.powInt(s, x, k)
		}
	}
	if known && sign == 0 {
		return x, m.domain(s, y, dag.IsPositive, dag.ErrDivision.Error())
	}
	return x, m.domain(s, x, dag.IsPositive, "a fractional power of a number that is not positive")
}

func (m *machine[T]) sqrt(s slot, x T) (T, *fault) {
	if f := m.domain(s, x, dag.IsNonNegative, "the square root of a negative number"); f != nil {
		return x, f
	}
	if _, known := m.ar.Sign(x); known {
		return m.ar.Sqrt(x), nil
	}
	// The ball holds zero, so x <= 2 rad, and the root lies in [0, sqrt(2 rad)].
	mid, rad := m.ar.Big(x)
	root, reach := new(big.Float), new(big.Float).SetMantExp(rad, 2)
	if mid.Sign() > 0 {
		root.Sqrt(mid)
	}
	return m.ar.FromBig(root, reach.Sqrt(reach)), nil
}
