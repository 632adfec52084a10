package ball

import (
	"math"
	"math/big"
)

// maxExp bounds the binary exponents of a [Mag] and of the midpoint of a [Big].
// The sum of two such exponents stays well inside the range of big.Float.
const maxExp = 1 << 29

// A Mag is an upper bound on a magnitude, with the digits of a float64 and a
// far wider exponent. Its operations round up. The zero value is 0.
type Mag struct {
	frac float64 // 0, +Inf, or in [1/2, 1)
	exp  int
}

var infMag = Mag{frac: math.Inf(1), exp: 2 * maxExp}

// NewMag returns |x| * 2^exp. A NaN gives an infinite bound.
func NewMag(x float64, exp int) Mag {
	const fraction = 1<<52 - 1
	b := math.Float64bits(x)
	switch e := int(b>>52) & 0x7ff; {
	case e == 0x7ff:
		return infMag
	case x == 0:
		return Mag{}
	case e == 0:
		return NewMag(x*0x1p64, exp-64)
	case exp+e-1022 > maxExp:
		return infMag
	default:
		return Mag{math.Float64frombits(b&fraction | 1022<<52), max(exp+e-1022, -maxExp)}
	}
}

// magOf returns an upper bound on |x|.
func magOf(x *big.Float) Mag {
	if x == nil {
		return Mag{}
	}
	f, exp, exact := leading(x)
	if !exact {
		f *= Up
	}
	return NewMag(f, exp)
}

// leading returns x as f * 2^exp, with f rounded to the nearest float64.
func leading(x *big.Float) (f float64, exp int, exact bool) {
	if e := x.MantExp(nil); e < -1000 || e > 1000 {
		var mant big.Float
		exp, x = x.MantExp(&mant), &mant
	}
	f, acc := x.Float64()
	return f, exp, acc == big.Exact
}

// IsZero reports whether a is 0.
func (a Mag) IsZero() bool { return a.frac == 0 }

// IsInf reports whether a is infinite.
func (a Mag) IsInf() bool { return a.frac > 1 }

// Frexp returns a as frac * 2^exp, with frac in [1/2, 1) unless a is 0 or infinite.
func (a Mag) Frexp() (frac float64, exp int) { return a.frac, a.exp }

// Less reports whether a < b.
func (a Mag) Less(b Mag) bool {
	if a.exp == b.exp || a.frac == 0 || b.frac == 0 {
		return a.frac < b.frac
	}
	return a.exp < b.exp
}

// Add returns a bound on a + b.
func (a Mag) Add(b Mag) Mag {
	if a.Less(b) {
		a, b = b, a
	}
	if b.frac == 0 {
		return a
	}
	return NewMag((a.frac+b.frac*pow2(max(b.exp-a.exp, -64)))*Up, a.exp)
}

// Mul returns a bound on a * b. Zero times infinity is infinite.
func (a Mag) Mul(b Mag) Mag { return NewMag(a.frac*b.frac*Up, a.exp+b.exp) }

// Scale returns a bound on a * |x|.
func (a Mag) Scale(x float64) Mag { return a.Mul(NewMag(x, 0)) }

// Shift returns a * 2^exp.
func (a Mag) Shift(exp int) Mag { return NewMag(a.frac, a.exp+exp) }

// over returns a bound on a / b, where b is exact or a lower bound.
func (a Mag) over(b Mag) Mag { return NewMag(a.frac/b.frac*Up, a.exp-b.exp) }

// Float64 returns a float64 that is at least a.
func (a Mag) Float64() float64 {
	if a.frac != 0 && a.exp < -1021 {
		return Tiny
	}
	return math.Ldexp(a.frac, a.exp)
}

// Big returns a as a big.Float.
func (a Mag) Big() *big.Float {
	x := big.NewFloat(a.frac)
	return x.SetMantExp(x, a.exp)
}

// A MagSum bounds a sum of products of magnitudes, faster than [Mag.Add] would.
// The zero value is 0.
type MagSum struct {
	sum float64 // not normalised
	exp int
}

// AddProduct adds a * b.
func (s *MagSum) AddProduct(a, b Mag) {
	frac, exp := a.frac*b.frac, a.exp+b.exp
	switch {
	case frac == 0:
	case exp > s.exp || s.sum == 0:
		s.sum, s.exp = (frac+s.sum*pow2(min(0, max(s.exp-exp, -128))))*Up, exp
	default:
		s.sum = (s.sum + frac*pow2(max(exp-s.exp, -128))) * Up
	}
}

// Mag returns the bound.
func (s *MagSum) Mag() Mag { return NewMag(s.sum, s.exp) }

// pow2 returns 2^e for e in [-1022, 1023].
func pow2(e int) float64 { return math.Float64frombits(uint64(e+1023) << 52) }
