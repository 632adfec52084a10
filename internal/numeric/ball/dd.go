package ball

import (
	"math"
	"math/big"
)

// A DD is the interval Hi + Lo ± Rad, where Hi is Hi + Lo rounded to float64.
type DD struct{ Hi, Lo, Rad float64 }

// IsZero reports whether a is exactly 0.
func (a DD) IsZero() bool { return a.Hi == 0 && a.Rad == 0 }

// DD returns a as a double-double ball.
func (a F64) DD() DD { return DD{Hi: a.Mid, Rad: a.Rad} }

// F64 returns a float64 ball that contains a.
func (a DD) F64() F64 {
	if a.Lo == 0 {
		return F64{a.Hi, a.Rad}
	}
	return F64{a.Hi, (math.Abs(a.Lo) + a.Rad) * Up}
}

// upper returns a bound on the magnitude of every point of a.
func (a DD) upper() float64 { return (math.Abs(a.Hi) + math.Abs(a.Lo) + a.Rad) * Up }

// DoubleDouble is the arithmetic of [DD] balls, whose midpoints have 106 bits
// and the exponent range of a float64.
type DoubleDouble struct{}

// viaBig is the precision in which the rarer functions of a DD are computed.
const viaBig Precision = 128

func (DoubleDouble) Prec() uint { return 106 }

func (DoubleDouble) Int(n int64) DD {
	const low = 1<<32 - 1
	hi, lo := TwoSum(float64(n&^low), float64(n&low))
	return DD{Hi: hi, Lo: lo}
}

func (d DoubleDouble) Rat(r *big.Rat) DD {
	if num, den, ok := smallRat(r); ok {
		return d.Quo(d.Int(num), d.Int(den))
	}
	return viaBig.Rat(r).dd()
}

func (DoubleDouble) Float(mid, rad float64) DD { return DD{Hi: mid, Rad: math.Abs(rad)} }

func (DoubleDouble) FromBig(mid, rad *big.Float) DD { return viaBig.FromBig(mid, rad).dd() }

func (DoubleDouble) Pi() DD {
	const hi = 0x1.921fb54442d18p1
	return DD{hi, math.Pi - hi, 0x1p-106}
}

func (DoubleDouble) Add(a, b DD) DD {
	s, e := TwoSum(a.Hi, b.Hi)
	t, f := TwoSum(a.Lo, b.Lo)
	t, g := TwoSum(e, t)
	hi, lo := TwoSum(s, t)
	return DD{hi, lo, (a.Rad + b.Rad + math.Abs(f+g)) * Up}
}

func (d DoubleDouble) Sub(a, b DD) DD { return d.Add(a, d.Neg(b)) }

func (DoubleDouble) Mul(a, b DD) DD {
	p, e := TwoProduct(a.Hi, b.Hi)
	x, y := a.Hi*b.Lo, a.Lo*b.Hi
	t, f := TwoSum(e, float64(x+y))
	hi, lo := TwoSum(p, t)
	rad := math.Abs(f) + math.Abs(a.Lo*b.Lo) + 2*Unit*(math.Abs(x)+math.Abs(y))
	rad = (rad + math.Abs(a.Hi)*b.Rad + a.Rad*(math.Abs(b.Hi)+b.Rad)) * Up
	if rad == 0 && (a.IsZero() || b.IsZero() ||
		a.Rad+b.Rad == 0 && a.Lo == 0 && b.Lo == 0 && math.Abs(p) > ExactProduct) {
		return DD{Hi: hi, Lo: lo}
	}
	return DD{hi, lo, padded(rad)}
}

// Quo corrects the float64 quotient once, and uses |a/b - q| = |a - q b| / |b|.
func (d DoubleDouble) Quo(a, b DD) DD {
	q := a.Hi / b.Hi
	least := (math.Abs(b.Hi) - b.F64().Rad) * down
	if !(least > Tiny) || !Finite(least) {
		return unbounded(q).DD()
	}
	rest := d.Sub(a, d.Mul(DD{Hi: q}, b))
	if rest.IsZero() {
		return DD{Hi: q}
	}
	c := rest.Hi / b.Hi
	rest = d.Sub(rest, d.Mul(DD{Hi: c}, b))
	hi, lo := TwoSum(q, c)
	return DD{hi, lo, padded(rest.upper() / least)}
}

func (d DoubleDouble) Max(a, b DD) DD {
	return maximum(d, a, b, a.Hi < b.Hi || a.Hi == b.Hi && a.Lo < b.Lo, DD.atLeast)
}

// atLeast returns a with a radius no smaller than b's.
func (a DD) atLeast(b DD) DD { return DD{a.Hi, a.Lo, max(a.Rad, b.Rad)} }

func (DoubleDouble) Neg(a DD) DD { return DD{-a.Hi, -a.Lo, a.Rad} }

func (d DoubleDouble) Abs(a DD) DD {
	if a.Hi < 0 {
		return d.Neg(a)
	}
	return a
}

// Sqrt corrects the float64 root once, and uses |√a - s| = |a - s²| / (√a + s).
func (d DoubleDouble) Sqrt(a DD) DD {
	s := math.Sqrt(a.Hi)
	least := a.Hi - a.F64().Rad
	if !(least >= 0) {
		return unbounded(s).DD()
	}
	rest := d.Sub(a, d.Mul(DD{Hi: s}, DD{Hi: s}))
	if rest.IsZero() {
		return DD{Hi: s}
	}
	c := rest.Hi / (2 * s)
	rest = d.Sub(rest, d.Mul(DD{Hi: c}, d.Add(DD{Hi: 2 * s}, DD{Hi: c})))
	hi, lo := TwoSum(s, c)
	return DD{hi, lo, padded(rest.upper() / (hi + math.Sqrt(least)))}
}

func (DoubleDouble) Log(a DD) DD { return viaBig.Log(a.big()).dd() }
func (DoubleDouble) Sin(a DD) DD { return viaBig.Sin(a.big()).dd() }
func (DoubleDouble) Cos(a DD) DD { return viaBig.Cos(a.big()).dd() }

func (DoubleDouble) Sign(a DD) (sign int, known bool) { return Float64{}.Sign(a.F64()) }

func (DoubleDouble) Finite(a DD) bool { return Finite(a.Hi) && Finite(a.Lo) && Finite(a.Rad) }

func (DoubleDouble) Approx(a DD) (mid, rad float64) { return Float64{}.Approx(a.F64()) }

func (DoubleDouble) Big(a DD) (mid, rad *big.Float) { return viaBig.Big(a.big()) }

func (DoubleDouble) Accuracy(a DD) int { return Float64{}.Accuracy(F64{a.Hi + a.Lo, a.Rad}) }

// big returns a as a Big, exactly.
func (a DD) big() Big {
	if !Finite(a.Hi) || !Finite(a.Lo) {
		return Big{rad: infMag}
	}
	mid := big.NewFloat(a.Hi)
	if a.Lo != 0 {
		gap := uint(max(math.Ilogb(a.Hi)-math.Ilogb(a.Lo), 0))
		mid = newFloat(gap+54).Add(mid, big.NewFloat(a.Lo))
	}
	return NewBig(mid, NewMag(a.Rad, 0))
}

// dd returns a double-double ball that contains a.
func (a Big) dd() DD {
	hi, acc := a.Mid().Float64()
	switch {
	case !Finite(hi):
		return unbounded(0).DD()
	case acc == big.Exact:
		return DD{Hi: hi, Rad: a.rad.Float64()}
	}
	rest := newFloat(a.mid.Prec()).Sub(a.mid, big.NewFloat(hi))
	lo, acc := rest.Float64()
	rad := a.rad.Float64()
	if acc != big.Exact {
		rad = padded(rad + Unit*math.Abs(lo))
	}
	hi, lo = TwoSum(hi, lo)
	return DD{hi, lo, rad}
}
