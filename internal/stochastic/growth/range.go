package growth

import (
	"math"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// A Range is a closed interval of finite values. Infinite ends stand for no bound. The
// ends are NaN if the quantity may be undefined or have a pole.
type Range struct{ Lo, Hi float64 }

// Tiny is the end of a range that comes arbitrarily close to zero without reaching it.
// The operations keep such a sign through underflow.
const Tiny = 0x1p-1000

var undefinedRange = Range{math.NaN(), math.NaN()}

// Point returns the range of a constant.
func Point(x float64) Range { return Range{x, x} }

// Declared returns the range that a factor is declared to have.
func Declared(f sde.Factor) Range {
	r := Range{f.Lower.At, f.Upper.At}
	return r.signed(r.Lo == 0 && f.Lower.Open, r.Hi == 0 && f.Upper.Open)
}

// Defined reports whether the quantity is shown to have a value everywhere.
func (a Range) Defined() bool { return a.Lo <= a.Hi }

// Size returns the largest magnitude, which is infinite if the range is not defined.
func (a Range) Size() float64 {
	if !a.Defined() {
		return math.Inf(1)
	}
	return max(-a.Lo, a.Hi)
}

// Signed reports whether the range lies strictly on one side of zero.
func (a Range) Signed() bool { return a.Lo > 0 || a.Hi < 0 }

// signed restores a known sign that underflow has lost, and finite values after overflow.
func (a Range) signed(positive, negative bool) Range {
	switch {
	case positive && !(Tiny <= a.Lo && a.Lo <= math.MaxFloat64):
		return Range{min(max(a.Lo, Tiny), math.MaxFloat64), max(a.Hi, Tiny)}
	case negative && !(Tiny <= -a.Hi && -a.Hi <= math.MaxFloat64):
		return a.Neg().signed(true, false).Neg()
	}
	return a
}

// Neg returns the range of -a.
func (a Range) Neg() Range { return Range{-a.Hi, -a.Lo} }

// Add returns the range of a + b.
func (a Range) Add(b Range) Range { return Range{a.Lo + b.Lo, a.Hi + b.Hi} }

// Mul returns the range of a b. Zero times anything is zero.
func (a Range) Mul(b Range) Range {
	switch {
	case a == Range{} || b == Range{}:
		return Range{}
	case !a.Defined() || !b.Defined():
		return undefinedRange
	}
	if a.Signed() && b.Signed() {
		x, y := a.abs(), b.abs()
		size := Range{times(untiny(x.Lo), untiny(y.Lo)), x.Hi * y.Hi}.signed(true, false)
		if a.Lo > 0 == (b.Lo > 0) {
			return size
		}
		return size.Neg()
	}
	p, q, r, s := times(a.Lo, b.Lo), times(a.Lo, b.Hi), times(a.Hi, b.Lo), times(a.Hi, b.Hi)
	return Range{min(p, q, r, s), max(p, q, r, s)}
}

func times(a, b float64) float64 {
	if a == 0 || b == 0 {
		return 0
	}
	return a * b
}

func (a Range) abs() Range { return Range{max(a.Lo, -a.Hi, 0), max(-a.Lo, a.Hi)} }

// Pow returns the range of a^p.
func (a Range) Pow(p float64) Range {
	if !a.Defined() || a.Lo < 0 && p != math.Trunc(p) || p < 0 && !a.Signed() {
		return undefinedRange
	}
	if a.Lo < 0 && p/2 == math.Trunc(p/2) {
		a = a.abs()
	}
	lo, hi := math.Pow(untiny(a.Lo), p), math.Pow(untiny(a.Hi), p)
	return Range{min(lo, hi), max(lo, hi)}.signed(a.Lo > 0, a.Hi < 0)
}

// untiny returns the limit that an end stands for.
func untiny(x float64) float64 {
	if math.Abs(x) <= 0x1p100*Tiny {
		return math.Copysign(0, x)
	}
	return x
}

// Exp returns the range of exp(a).
func (a Range) Exp() Range { return Range{math.Exp(a.Lo), math.Exp(a.Hi)}.signed(true, false) }

// Log returns the range of log(a).
func (a Range) Log() Range {
	if !(a.Lo > 0) {
		return undefinedRange
	}
	return Range{math.Log(untiny(a.Lo)), math.Log(a.Hi)}
}

// NormalCDF returns the range of the standard normal distribution function at a.
func (a Range) NormalCDF() Range {
	if !a.Defined() {
		return undefinedRange
	}
	return Range{ball.NormalCDF(a.Lo), ball.NormalCDF(a.Hi)}.signed(true, false)
}

// Sin returns the range of sin(a).
func (a Range) Sin() Range { return a.wave(math.Sin, math.Pi/2) }

// Cos returns the range of cos(a).
func (a Range) Cos() Range { return a.wave(math.Cos, 0) }

// wave returns the range of a sine or cosine that has a crest at the given point.
func (a Range) wave(f func(float64) float64, crest float64) Range {
	if !a.Defined() {
		return undefinedRange
	}
	if !(a.Hi-a.Lo < 2*math.Pi) {
		return Range{-1, 1}
	}
	holds := func(phase float64) bool {
		return phase+2*math.Pi*math.Ceil((a.Lo-phase)/(2*math.Pi)) <= a.Hi
	}
	left, right := f(a.Lo), f(a.Hi)
	r := Range{min(left, right), max(left, right)}
	if holds(crest) {
		r.Hi = 1
	}
	if holds(crest + math.Pi) {
		r.Lo = -1
	}
	return r
}

func (a Range) step(atZero int) Range {
	end := func(x float64) float64 {
		switch {
		case x > 0:
			return 1
		case x < 0:
			return 0
		}
		return float64(atZero) + x // which passes NaN on
	}
	return Range{end(a.Lo), end(a.Hi)}
}

// Ranges is the algebra of ranges, given those of the variables.
type Ranges func(variable sde.Step) Range

// Of returns the range of a function.
func (r Ranges) Of(f sde.Function) Range {
	ranges, err := sde.Fold(f, r)
	if err != nil {
		return undefinedRange
	}
	return ranges[f.Last()]
}

// Constant implements [sde.Algebra].
func (Ranges) Constant(c float64) Range { return Point(c) }

// Variable implements [sde.Algebra].
func (r Ranges) Variable(s sde.Step) Range { return r(s) }

// Unary implements [sde.Algebra].
func (Ranges) Unary(op dag.Op, k int, a Range) (Range, error) {
	switch op {
	case dag.OpPowInt:
		return a.Pow(float64(k)), nil
	case dag.OpSqrt:
		return a.Pow(0.5), nil
	case dag.OpExp:
		return a.Exp(), nil
	case dag.OpLog:
		return a.Log(), nil
	case dag.OpSin:
		return a.Sin(), nil
	case dag.OpCos:
		return a.Cos(), nil
	case dag.OpNormalCDF:
		return a.NormalCDF(), nil
	case dag.OpAbs:
		return a.abs(), nil
	case dag.OpStep:
		return a.step(k), nil
	}
	return undefinedRange, op.Unsupported("a range")
}

// Binary implements [sde.Algebra].
func (Ranges) Binary(op dag.Op, a, b Range) (Range, error) {
	switch op {
	case dag.OpAdd:
		return a.Add(b), nil
	case dag.OpMul:
		return a.Mul(b), nil
	case dag.OpMax:
		return Range{max(a.Lo, b.Lo), max(a.Hi, b.Hi)}, nil
	case dag.OpPow:
		if b.Lo == b.Hi {
			return a.Pow(b.Lo), nil
		}
		return a.Log().Mul(b).Exp(), nil
	}
	return undefinedRange, op.Unsupported("a range")
}
