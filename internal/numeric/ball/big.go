package ball

import (
	"math"
	"math/big"
)

// A Big is a ball whose midpoint is a big.Float. Binary exponents reach ±2^29.
type Big struct {
	mid *big.Float // nil for 0; finite, and never modified
	rad Mag
}

// NewBig returns the ball mid ± rad. It keeps mid, which must not be modified afterwards.
func NewBig(mid *big.Float, rad Mag) Big {
	switch exp := mid.MantExp(nil); {
	case mid.Sign() == 0:
		return Big{rad: rad}
	case mid.IsInf() || exp > maxExp:
		return Big{rad: infMag}
	case exp < -maxExp:
		return Big{rad: rad.Add(NewMag(1, -maxExp))}
	}
	return Big{mid, rad}
}

// Mid returns the midpoint, which must not be modified.
func (a Big) Mid() *big.Float {
	if a.mid == nil {
		return new(big.Float)
	}
	return a.mid
}

// Rad returns the radius.
func (a Big) Rad() Mag { return a.rad }

// IsZero reports whether a is exactly 0.
func (a Big) IsZero() bool { return a.mid == nil && a.rad.IsZero() }

// Upper returns a bound on the magnitude of every point of a.
func (a Big) Upper() Mag { return magOf(a.mid).Add(a.rad) }

// lower returns a magnitude that no point of a is below.
func (a Big) lower() Mag {
	if a.mid == nil || a.rad.IsInf() {
		return Mag{}
	}
	f, exp, exact := leading(a.mid)
	f = math.Abs(f)
	if !exact {
		f *= down
	}
	if !a.rad.IsZero() {
		f = (f - math.Ldexp(a.rad.frac, a.rad.exp-exp)) * down
	}
	if f <= 0 || exp+math.Ilogb(f) < -maxExp {
		return Mag{}
	}
	return NewMag(f, exp)
}

// Precision is the arithmetic of [Big] balls whose midpoints are rounded to so many bits.
type Precision uint

func (p Precision) Prec() uint { return max(uint(p), 2) }

func newFloat(prec uint) *big.Float { return new(big.Float).SetPrec(prec) }

func (p Precision) float() *big.Float { return newFloat(p.Prec()) }

// rounded returns mid ± rad, widened by the error of the operation that last set mid.
func rounded(mid *big.Float, rad Mag) Big {
	if mid.Acc() != big.Exact {
		rad = rad.Add(NewMag(0.5, mid.MantExp(nil)-int(mid.Prec())))
	}
	return NewBig(mid, rad)
}

func (p Precision) Int(n int64) Big { return rounded(p.float().SetInt64(n), Mag{}) }

func (p Precision) Rat(r *big.Rat) Big { return rounded(p.float().SetRat(r), Mag{}) }

func (p Precision) Float(mid, rad float64) Big {
	if !Finite(mid) {
		return Big{rad: infMag}
	}
	return rounded(p.float().SetFloat64(mid), NewMag(rad, 0))
}

func (p Precision) FromBig(mid, rad *big.Float) Big { return rounded(p.float().Set(mid), magOf(rad)) }

func (p Precision) Add(a, b Big) Big { return p.combine(a, b, (*big.Float).Add) }

func (p Precision) Sub(a, b Big) Big { return p.combine(a, b, (*big.Float).Sub) }

// combine adds or subtracts. A negligible operand goes into the radius, since
// big.Float would align the two mantissas however far apart they are.
func (p Precision) combine(a, b Big, op func(z, x, y *big.Float) *big.Float) Big {
	rad := a.rad.Add(b.rad)
	if a.mid != nil && b.mid != nil {
		switch gap, far := a.mid.MantExp(nil)-b.mid.MantExp(nil), int(p)+64; {
		case gap > far:
			rad, b = rad.Add(magOf(b.mid)), Big{}
		case gap < -far:
			rad, a = rad.Add(magOf(a.mid)), Big{}
		}
	}
	switch {
	case a.mid == nil && b.mid == nil:
		return Big{rad: rad}
	case a.mid == nil || b.mid == nil:
		// With a zero operand, big.Float may round without saying so.
		return rounded(p.float().Set(op(new(big.Float), a.Mid(), b.Mid())), rad)
	}
	return rounded(op(p.float(), a.mid, b.mid), rad)
}

func (p Precision) Mul(a, b Big) Big {
	var rad Mag
	if !b.rad.IsZero() {
		rad = a.Upper().Mul(b.rad)
	}
	if !a.rad.IsZero() {
		rad = rad.Add(magOf(b.mid).Mul(a.rad))
	}
	if a.mid == nil || b.mid == nil {
		return Big{rad: rad}
	}
	return rounded(p.float().Mul(a.mid, b.mid), rad)
}

func (p Precision) Quo(a, b Big) Big {
	if b.mid == nil {
		return Big{rad: infMag}
	}
	q := rounded(p.float().Quo(a.Mid(), b.mid), Mag{})
	if !a.rad.IsZero() || !b.rad.IsZero() {
		q.rad = q.rad.Add(q.Upper().Mul(b.rad).Add(a.rad).over(b.lower()))
	}
	return q
}

func (p Precision) Max(a, b Big) Big { return maximum(p, a, b, a.Mid().Cmp(b.Mid()) < 0, Big.atLeast) }

// atLeast returns a with a radius no smaller than b's.
func (a Big) atLeast(b Big) Big {
	if a.rad.Less(b.rad) {
		a.rad = b.rad
	}
	return a
}

func (Precision) Neg(a Big) Big {
	if a.mid != nil {
		a.mid = new(big.Float).Neg(a.mid)
	}
	return a
}

func (p Precision) Abs(a Big) Big {
	if a.Mid().Sign() < 0 {
		return p.Neg(a)
	}
	return a
}

// Sqrt uses |√a - s| = |a - s²| / (√a + s), since big.Float does not say how
// accurate its root is.
func (p Precision) Sqrt(a Big) Big {
	if a.IsZero() {
		return a
	}
	if a.Mid().Sign() <= 0 {
		return Big{rad: infMag}
	}
	s := Big{mid: p.float().Sqrt(a.mid)}
	if a.mid.Cmp(a.rad.Big()) < 0 {
		return Big{s.mid, infMag}
	}
	wide := 2 * Precision(p.Prec())
	sum := s.lower()
	if least := a.lower(); !least.IsZero() {
		root := math.Sqrt(math.Ldexp(least.frac, least.exp&1))
		sum = NewMag((sum.frac+math.Ldexp(root, least.exp>>1-sum.exp))*down, sum.exp)
	}
	s.rad = wide.Sub(a, wide.Mul(s, s)).Upper().over(sum)
	return s
}

func (Precision) Sign(a Big) (sign int, known bool) {
	if a.mid == nil || a.rad.IsInf() {
		return 0, a.IsZero()
	}
	if a.rad.IsZero() || a.rad.exp < a.mid.MantExp(nil) || !a.lower().IsZero() {
		return a.mid.Sign(), true
	}
	return 0, false
}

func (Precision) Finite(a Big) bool { return !a.rad.IsInf() }

func (Precision) Approx(a Big) (mid, rad float64) {
	mid, acc := a.Mid().Float64()
	rad = a.rad.Float64()
	if acc != big.Exact {
		rad = padded(rad + Unit*math.Abs(mid))
	}
	return Float64{}.Approx(F64{mid, rad})
}

func (Precision) Big(a Big) (mid, rad *big.Float) {
	if a.mid == nil {
		return big.NewFloat(0), a.rad.Big()
	}
	return new(big.Float).Copy(a.mid), a.rad.Big()
}

func (Precision) Accuracy(a Big) int { return accuracy(magOf(a.mid), a.rad) }
