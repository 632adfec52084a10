package ball

import (
	"math"
	"math/big"
)

// An F64 is the interval Mid ± Rad. It is finite if both fields are.
type F64 struct{ Mid, Rad float64 }

// IsZero reports whether a is exactly 0.
func (a F64) IsZero() bool { return a.Mid == 0 && a.Rad == 0 }

// Float64 is the arithmetic of [F64] balls.
type Float64 struct{}

// unbounded returns a ball that is not finite.
func unbounded(mid float64) F64 { return F64{mid, math.Inf(1)} }

func (Float64) Prec() uint { return 53 }

func (Float64) Int(n int64) F64 { return DoubleDouble{}.Int(n).F64() }

func (f Float64) Rat(r *big.Rat) F64 {
	if num, den, ok := smallRat(r); ok {
		return f.Quo(f.Int(num), f.Int(den))
	}
	return Precision(128).Rat(r).dd().F64()
}

// smallRat returns the parts of r if they are machine integers.
func smallRat(r *big.Rat) (num, den int64, ok bool) {
	if r.IsInt() {
		return r.Num().Int64(), 1, r.Num().IsInt64()
	}
	return r.Num().Int64(), r.Denom().Int64(), r.Num().IsInt64() && r.Denom().IsInt64()
}

func (Float64) Float(mid, rad float64) F64 { return F64{mid, math.Abs(rad)} }

func (Float64) FromBig(mid, rad *big.Float) F64 { return DoubleDouble{}.FromBig(mid, rad).F64() }

func (Float64) Pi() F64 { return DoubleDouble{}.Pi().F64() }

func (Float64) Add(a, b F64) F64 {
	s, e := TwoSum(a.Mid, b.Mid)
	return F64{s, (a.Rad + b.Rad + math.Abs(e)) * Up}
}

func (f Float64) Sub(a, b F64) F64 { return f.Add(a, F64{-b.Mid, b.Rad}) }

func (Float64) Mul(a, b F64) F64 {
	p, e := TwoProduct(a.Mid, b.Mid)
	rad := math.Abs(a.Mid)*b.Rad + a.Rad*(math.Abs(b.Mid)+b.Rad) + math.Abs(e)
	if rad == 0 && (a.IsZero() || b.IsZero() || a.Rad+b.Rad == 0 && math.Abs(p) > ExactProduct) {
		return F64{Mid: p}
	}
	return F64{p, padded(rad)}
}

// Quo uses |a/b - q| = |a - q b| / |b|.
func (f Float64) Quo(a, b F64) F64 {
	q := a.Mid / b.Mid
	least := (math.Abs(b.Mid) - b.Rad) * down
	if !(least > Tiny) || !Finite(least) {
		return unbounded(q)
	}
	residual := math.Abs(math.FMA(-q, b.Mid, a.Mid)) + a.Rad + math.Abs(q)*b.Rad
	if residual == 0 && (a.Mid == 0 || b.Rad == 0 && math.Abs(a.Mid) > ExactProduct) {
		return F64{Mid: q}
	}
	return F64{q, padded(padded(residual) / least)}
}

func (f Float64) Max(a, b F64) F64 { return maximum(f, a, b, a.Mid < b.Mid, F64.atLeast) }

// atLeast returns a with a radius no smaller than b's.
func (a F64) atLeast(b F64) F64 { return F64{a.Mid, max(a.Rad, b.Rad)} }

// maximum returns the ball with the larger midpoint, and with the larger radius
// too if the balls overlap.
func maximum[T any, A Arith[T]](ar A, a, b T, less bool, atLeast func(a, b T) T) T {
	if less {
		a, b = b, a
	}
	d := ar.Sub(a, b)
	if _, apart := ar.Sign(d); apart {
		return a
	}
	if !ar.Finite(b) {
		return d
	}
	return atLeast(a, b)
}

func (Float64) Neg(a F64) F64 { return F64{-a.Mid, a.Rad} }

func (Float64) Abs(a F64) F64 { return F64{math.Abs(a.Mid), a.Rad} }

// Sqrt uses |√a - s| = |a - s²| / (√a + s).
func (Float64) Sqrt(a F64) F64 {
	s := math.Sqrt(a.Mid)
	if !(a.Mid >= a.Rad) {
		return unbounded(s)
	}
	residual := math.Abs(math.FMA(-s, s, a.Mid)) + a.Rad
	if residual == 0 && (s == 0 || a.Mid > ExactProduct) {
		return F64{Mid: s}
	}
	return F64{s, padded(padded(residual) / (s + math.Sqrt(a.Mid-a.Rad)))}
}

// Log allows math.Log twice its documented error of one unit in the last place.
func (Float64) Log(a F64) F64 {
	y := math.Log(a.Mid)
	least := a.Mid - a.Rad
	if !(least > Tiny) {
		return unbounded(y)
	}
	rad := 4 * Unit * math.Abs(y)
	if a.Rad != 0 {
		rad = padded(rad + a.Rad/least)
	}
	return F64{y, rad}
}

// maxAngle is where the sine and cosine of package math are no longer trusted
// to have an absolute error below four units.
const maxAngle = 1 << 20

func (Float64) Sin(a F64) F64 {
	if !(math.Abs(a.Mid) < maxAngle) {
		return DoubleDouble{}.Sin(a.DD()).F64()
	}
	if a.IsZero() {
		return a
	}
	return F64{math.Sin(a.Mid), padded(a.Rad + 4*Unit*min(1, math.Abs(a.Mid)))}
}

func (Float64) Cos(a F64) F64 {
	if !(math.Abs(a.Mid) < maxAngle) {
		return DoubleDouble{}.Cos(a.DD()).F64()
	}
	if a.IsZero() {
		return F64{Mid: 1}
	}
	return F64{math.Cos(a.Mid), (a.Rad + 4*Unit) * Up}
}

func (Float64) Sign(a F64) (sign int, known bool) {
	switch {
	case !Finite(a.Mid):
		return 0, false
	case a.Mid > a.Rad:
		return 1, true
	case -a.Mid > a.Rad:
		return -1, true
	}
	return 0, a.IsZero()
}

func (Float64) Finite(a F64) bool { return Finite(a.Mid) && Finite(a.Rad) }

func (Float64) Approx(a F64) (mid, rad float64) {
	switch {
	case !Finite(a.Mid):
		return 0, math.Inf(1)
	case !Finite(a.Rad):
		return a.Mid, math.Inf(1)
	}
	return a.Mid, a.Rad
}

func (f Float64) Big(a F64) (mid, rad *big.Float) {
	m, r := f.Approx(a)
	return big.NewFloat(m), big.NewFloat(r)
}

func (f Float64) Accuracy(a F64) int {
	mid, rad := f.Approx(a)
	return accuracy(NewMag(mid, 0), NewMag(rad, 0))
}

// accuracy returns the floor of log2(mid/rad).
func accuracy(mid, rad Mag) int {
	switch {
	case rad.IsZero():
		return math.MaxInt32
	case rad.IsInf() || mid.IsZero():
		return math.MinInt32
	case mid.frac < rad.frac:
		return mid.exp - rad.exp - 1
	}
	return mid.exp - rad.exp
}
