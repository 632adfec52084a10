package poly

import (
	"errors"
	"math"
	"math/big"
	"strconv"
)

// A Ring is the arithmetic of coefficients of type T. It is commutative and
// holds the rationals, at least after rounding. No method modifies an operand.
type Ring[T any] interface {
	// Rat converts a rational, or reports that it is out of range.
	Rat(x *big.Rat) (T, error)
	// Int converts an integer.
	Int(n int64) T
	Add(a, b T) T
	Mul(a, b T) T
	IsZero(a T) bool
	// Format returns a as a formula.
	Format(a T) string
}

var errNilRat = errors.New("a nil rational")

// Float64 is the ring of float64 numbers.
type Float64 struct{}

// Rat returns the number nearest to x, or an error if it overflows or
// underflows to zero.
func (Float64) Rat(x *big.Rat) (float64, error) {
	if x == nil {
		return 0, errNilRat
	}
	f, _ := x.Float64()
	if math.IsInf(f, 0) || f == 0 && x.Sign() != 0 {
		return 0, errors.New("a number exceeds the limits of float64")
	}
	return f, nil
}

// Int returns the number nearest to n.
func (Float64) Int(n int64) float64 { return float64(n) }

// Add returns a + b.
func (Float64) Add(a, b float64) float64 { return a + b }

// Mul returns a b.
func (Float64) Mul(a, b float64) float64 { return float64(a * b) }

// IsZero reports whether a is zero.
func (Float64) IsZero(a float64) bool { return a == 0 }

// Format returns the shortest decimal that rounds to a.
func (Float64) Format(a float64) string { return strconv.FormatFloat(a, 'g', -1, 64) }

// Rational is the ring of exact rational numbers. A nil operand is 0.
type Rational struct{}

// Rat returns a copy of x.
func (Rational) Rat(x *big.Rat) (*big.Rat, error) {
	if x == nil {
		return nil, errNilRat
	}
	return new(big.Rat).Set(x), nil
}

// Int returns n.
func (Rational) Int(n int64) *big.Rat { return new(big.Rat).SetInt64(n) }

// Add returns a + b.
func (Rational) Add(a, b *big.Rat) *big.Rat { return new(big.Rat).Add(orZero(a), orZero(b)) }

// Mul returns a b.
func (Rational) Mul(a, b *big.Rat) *big.Rat { return new(big.Rat).Mul(orZero(a), orZero(b)) }

// IsZero reports whether a is zero or nil.
func (Rational) IsZero(a *big.Rat) bool { return a == nil || a.Sign() == 0 }

// Format returns a as an integer or a fraction.
func (Rational) Format(a *big.Rat) string { return orZero(a).RatString() }

// BigFloat is the ring of finite floating-point numbers with that many bits of
// precision, as in BigFloat(200). Zero stands for 64. A nil operand is 0.
type BigFloat uint

func (r BigFloat) new() *big.Float {
	if r == 0 {
		r = 64
	}
	return new(big.Float).SetPrec(uint(r))
}

// Rat returns the number nearest to x.
func (r BigFloat) Rat(x *big.Rat) (*big.Float, error) {
	if x == nil {
		return nil, errNilRat
	}
	return r.new().SetRat(x), nil
}

// Int returns the number nearest to n.
func (r BigFloat) Int(n int64) *big.Float { return r.new().SetInt64(n) }

// Add returns a + b. An infinite operand, the trace of an overflow, is passed on.
func (r BigFloat) Add(a, b *big.Float) *big.Float {
	if orZero(a).IsInf() {
		return a
	}
	return r.new().Add(orZero(a), orZero(b))
}

// Mul returns a b. Zero times anything is zero.
func (r BigFloat) Mul(a, b *big.Float) *big.Float {
	if r.IsZero(a) || r.IsZero(b) {
		return r.new()
	}
	return r.new().Mul(a, b)
}

// IsZero reports whether a is zero or nil.
func (BigFloat) IsZero(a *big.Float) bool { return a == nil || a.Sign() == 0 }

// Format returns the shortest decimal that rounds to a.
func (BigFloat) Format(a *big.Float) string { return orZero(a).Text('g', -1) }

// orZero returns x, or zero if x is nil.
func orZero[N big.Rat | big.Float](x *N) *N {
	if x == nil {
		return new(N)
	}
	return x
}
