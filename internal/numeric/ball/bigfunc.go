package ball

import (
	"math"
	"math/big"

	"github.com/ALTree/bigfloat"
)

// The series here are summed in fixed point: an integer n stands for n / 2^w.
// Each term is off by at most three units and there are fewer than w of them,
// so w = p + guard leaves an error far below 2^-p.
const guard = 40

// toFixed returns x * 2^w, truncated.
func toFixed(x *big.Float, w int) *big.Int {
	n, _ := new(big.Float).SetMantExp(x, w).Int(nil)
	return n
}

// fromFixed returns the sum of a series, n / 2^w, as a ball.
func (p Precision) fromFixed(n *big.Int, w int, units Mag) Big {
	x := new(big.Float).SetInt(n)
	return rounded(p.float().Set(x.SetMantExp(x, -w)), units.Shift(-w))
}

// seriesError bounds the error of a series of w bits, in units.
func seriesError(w int) Mag { return NewMag(16*float64(w), 0) }

// taylor sums first * x^k / (d(1) ... d(k)) over k >= 0, for |x| < 1.
func taylor(first, x *big.Int, w int, d func(k int64) int64) *big.Int {
	sum, term := new(big.Int).Set(first), new(big.Int).Set(first)
	var product, divisor, rest big.Int
	for k := int64(1); term.Sign() != 0; k++ {
		product.Mul(term, x)
		term.QuoRem(product.Rsh(&product, uint(w)), divisor.SetInt64(d(k)), &rest)
		sum.Add(sum, term)
	}
	return sum
}

func fixedOne(w int) *big.Int { return new(big.Int).Lsh(big.NewInt(1), uint(w)) }

// fixedPi returns π within two units, by Machin's π = 16 atan(1/5) - 4 atan(1/239).
func fixedPi(w int) *big.Int {
	var sum, term, divisor, rest big.Int
	for _, part := range [][2]int64{{16, 5}, {-4, 239}} {
		power := big.NewInt(part[0] * part[1])
		power.Lsh(power, uint(w+guard))
		ratio := big.NewInt(part[1] * part[1])
		for k := int64(1); power.Sign() != 0; k += 2 {
			power.QuoRem(power, ratio, &rest)
			term.QuoRem(power, divisor.SetInt64(k), &rest)
			sum.Add(&sum, &term)
			power.Neg(power)
		}
	}
	return sum.Rsh(&sum, guard)
}

func (p Precision) Pi() Big {
	w := int(p) + guard
	return p.fromFixed(fixedPi(w), w, NewMag(2, 0))
}

// Exp sums the series at x / 2^k and squares it k times.
func (p Precision) Exp(a Big) Big {
	const maxArg = maxExp * math.Ln2
	if a.IsZero() {
		return p.Int(1)
	}
	switch x, _ := a.Mid().Float64(); {
	case a.rad.IsInf() || x > maxArg:
		return Big{rad: infMag}
	case x < -maxArg:
		top, _ := p.Add(Big{mid: a.mid}, NewBig(a.rad.Big(), Mag{})).top().Float64()
		return Big{rad: expBound(top)}
	}
	y := p.expPoint(a.Mid())
	if a.rad.exp < 0 {
		y.rad = y.rad.Add(y.Upper().Mul(a.rad).Scale(1 + a.rad.Float64()))
	} else if !a.rad.IsZero() {
		y.rad = y.rad.Add(y.Upper().Mul(expBound(a.rad.Float64())))
	}
	return y
}

// top returns a number that no point of a exceeds.
func (a Big) top() *big.Float {
	if a.Mid().Sign() < 0 && !a.lower().IsZero() {
		x := a.lower().Big()
		return x.Neg(x)
	}
	return a.Upper().Big()
}

// expBound returns a bound on exp(x).
func expBound(x float64) Mag {
	whole, frac := math.Modf(max(-2*maxExp, min(x*math.Log2E, 2*maxExp)))
	return NewMag(math.Exp2(frac)*(1+0x1p-16), int(whole))
}

func (p Precision) expPoint(x *big.Float) Big {
	k := max(0, x.MantExp(nil)+1+int(math.Sqrt(float64(p))/2))
	w := int(p) + k + guard
	sum := taylor(fixedOne(w), toFixed(x, w-k), w, func(k int64) int64 { return k })
	y, spare := newFloat(uint(w)).SetInt(sum), newFloat(uint(w))
	y.SetMantExp(y, -w)
	for range k {
		y, spare = spare.Mul(y, y), y
	}
	// Each squaring doubles the relative error.
	return rounded(p.float().Set(y), seriesError(w).Shift(y.MantExp(nil)+k-w))
}

// Log improves a guess y by log x = y + log(1 + z), z = x exp(-y) - 1, where
// |log(1 + z) - z| <= z² for |z| <= 1/2. Nothing rests on the guess being good.
func (p Precision) Log(a Big) Big {
	if a.Mid().Sign() <= 0 {
		return Big{rad: infMag}
	}
	x, one := Big{mid: a.mid}, p.Int(1)
	y := Precision(max(p.Prec(), a.mid.Prec())).Sub(x, one)
	if z := y.Upper(); z.IsZero() || z.exp < -int(p)-8 {
		y.rad = y.rad.Add(z.Mul(z))
	} else {
		w := p + guard + Precision(max(0, -z.exp)) // a logarithm near 0 needs more bits
		y = NewBig(guessLog(a.mid, w.Prec()), Mag{})
		for {
			z := w.Sub(w.Mul(x, w.Exp(w.Neg(y))), one)
			size := z.Upper()
			if !size.Less(NewMag(0.5, 0)) {
				return Big{rad: infMag}
			}
			y = w.Add(y, z)
			if size.IsZero() || 2*size.exp < -int(w) {
				y.rad = y.rad.Add(size.Mul(size))
				break
			}
			y.rad = Mag{}
		}
	}
	return rounded(p.float().Set(y.Mid()), y.rad.Add(a.rad.over(a.lower())))
}

// guessLog returns log x to about half of prec bits after the point, or 256 if
// that is less. It is the one caller of package bigfloat, which needs a positive
// argument of moderate size, and whose cache of π races at higher precision.
func guessLog(x *big.Float, prec uint) *big.Float {
	prec = min(prec/2, 256) + guard
	mant := new(big.Float)
	exp := x.MantExp(mant) - 2
	y := bigfloat.Log(mant.SetMantExp(mant, 2).SetPrec(prec))
	scale := bigfloat.Log(newFloat(prec).SetInt64(2))
	return y.Add(y, scale.Mul(scale, big.NewFloat(float64(exp))))
}

func (p Precision) Sin(a Big) Big {
	if size := magOf(a.mid); size.IsZero() || size.exp < -int(p) {
		return rounded(p.float().Set(a.Mid()), a.rad.Add(size.Mul(size).Mul(size)))
	}
	return p.sine(a, 0)
}

func (p Precision) Cos(a Big) Big {
	if size := magOf(a.mid); size.IsZero() || size.exp < -int(p) {
		return Big{p.Int(1).mid, a.rad.Add(size.Mul(size))}
	}
	return p.sine(a, 1)
}

// maxAngleExp is the exponent beyond which reducing an angle is not worth the digits of π.
const maxAngleExp = 1 << 16

// sine returns sin(a + quarters π/2).
func (p Precision) sine(a Big, quarters uint) Big {
	exp := a.mid.MantExp(nil)
	if exp > maxAngleExp {
		return Big{rad: a.rad.Add(NewMag(1, 0))}
	}
	// Write the midpoint as n π/2 + r with |r| <= π/4. The error in π counts n times.
	w, extra := int(p)+guard+max(0, -exp), max(0, exp)
	right := fixedPi(w + extra - 1)
	half := new(big.Int).Rsh(right, 1)
	r := toFixed(a.mid, w+extra)
	n, _ := new(big.Int).DivMod(r.Add(r, half), right, r)
	r.Sub(r, half).Rsh(r, uint(extra))
	quarters += n.Bit(0) + 2*n.Bit(1)

	square := new(big.Int).Mul(r, r)
	square.Rsh(square, uint(w))
	first, odd := r, int64(1)
	if quarters&1 != 0 {
		first, odd = fixedOne(w), -1
	}
	sum := taylor(first, square, w, func(k int64) int64 { return -2 * k * (2*k + odd) })
	if quarters&2 != 0 {
		sum.Neg(sum)
	}
	y := p.fromFixed(sum, w, seriesError(w))
	y.rad = y.rad.Add(a.rad)
	return y
}
