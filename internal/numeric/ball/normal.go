package ball

import "math"

// The standard normal distribution function Φ has the density φ. For z >= 0,
//
//	Φ(-z) = 1/2 - φ(z) (z + z³/3 + z⁵/(3·5) + ...)
//	Φ(-z) ~ φ(z) (1/z - 1/z³ + 3/z⁵ - 3·5/z⁷ + ...)
//
// (Abramowitz and Stegun, Handbook of Mathematical Functions, 26.2.11 and 26.2.12). The
// first converges, but its difference cancels the z²/(2 log 2) bits by which Φ(-z) is
// small. The second diverges, but what it leaves out is less than the next term, and its
// terms fall to about exp(-z²/2). So it serves exactly where the first would lose more
// bits than the precision has.

// NormalCDF returns Φ(x) in float64, with a small relative error in the lower tail too.
func NormalCDF(x float64) float64 { return math.Erfc(-x/math.Sqrt2) / 2 }

// NormalDensity returns φ(x) in float64.
func NormalDensity(x float64) float64 { return math.Exp(-x*x/2) / (math.Sqrt2 * math.SqrtPi) }

// NormalCDF allows math.Erfc sixteen units, several times its error.
func (f Float64) NormalCDF(a F64) F64 {
	if !f.Finite(a) {
		return unbounded(0)
	}
	if a.IsZero() {
		return F64{Mid: 0.5}
	}
	y := NormalCDF(a.Mid)
	reach := (a.Rad + 3*Unit*math.Abs(a.Mid)) * Up // with the rounding of Erfc's argument
	// Where the slope underflows, Φ is within Tiny of its limit on the whole ball.
	slope := NormalDensity(max(math.Abs(a.Mid)-reach, 0)) * (1 + 0x1p-32)
	return F64{y, padded(min(reach*slope, 1) + 16*Unit*y + Tiny)}
}

func (DoubleDouble) NormalCDF(a DD) DD { return viaBig.NormalCDF(a.big()).dd() }

func (p Precision) NormalCDF(a Big) Big {
	if a.rad.IsInf() {
		return Big{rad: infMag}
	}
	y := p.Float(0.5, 0)
	if a.mid != nil {
		y = p.normalTail(p.Abs(Big{mid: a.mid}))
	}
	if a.Mid().Sign() > 0 {
		y = p.Sub(p.Int(1), y)
	}
	if !a.rad.IsZero() {
		nearest := min(a.lower().Float64()*down*down, farTail)
		y.rad = y.rad.Add(a.rad.Mul(expBound(-nearest * nearest / 2)).Scale(0.4))
	}
	return y
}

// farTail is a point beyond which φ is below all numbers that a [Big] can hold.
const farTail = 1 << 16

// normalTail returns Φ(-z) for an exact z > 0.
func (p Precision) normalTail(z Big) Big {
	size, _ := z.mid.Float64()
	if size > farTail {
		return Big{rad: expBound(-farTail * farTail / 2)}
	}
	w := p + 2*guard // half of them for the size of the exponent of φ
	lost := size * size / 2 * math.Log2E
	var tail Big
	if lost > float64(w) {
		tail = w.Mul(w.normalDensity(z), w.millsSeries(z, int(p)+guard))
	} else {
		w += Precision(lost)
		tail = w.Sub(w.Float(0.5, 0), w.Mul(w.normalDensity(z), w.centralSeries(z, size)))
	}
	return rounded(p.float().Set(tail.Mid()), tail.rad)
}

func (p Precision) normalDensity(z Big) Big {
	return p.Quo(p.Exp(p.Mul(p.Mul(z, z), p.Float(-0.5, 0))), p.Sqrt(p.Mul(p.Int(2), p.Pi())))
}

// centralSeries returns z + z³/3 + z⁵/(3·5) + ..., for a z that is about size. Once the
// terms halve, the rest is less than the last.
func (p Precision) centralSeries(z Big, size float64) Big {
	square := p.Mul(z, z)
	sum, term := z, z
	for k := int64(3); float64(k) < 2*size*size+1 || sum.Upper().Shift(-int(p)).Less(term.Upper()); k += 2 {
		term = p.Quo(p.Mul(term, square), p.Int(k))
		sum = p.Add(sum, term)
	}
	sum.rad = sum.rad.Add(term.Upper())
	return sum
}

// millsSeries returns 1/z - 1/z³ + 3/z⁵ - ... to some bits, which its terms must get to.
func (p Precision) millsSeries(z Big, bits int) Big {
	ratio := p.Quo(p.Int(-1), p.Mul(z, z))
	term := p.Quo(p.Int(1), z)
	negligible := term.Upper().Shift(-bits)
	var sum Big
	for k := int64(1); negligible.Less(term.Upper()); k += 2 {
		sum = p.Add(sum, term)
		term = p.Mul(p.Mul(term, ratio), p.Int(k))
	}
	sum.rad = sum.rad.Add(term.Upper())
	return sum
}
