package roots

import (
	"math"
	"math/big"
	"math/cmplx"
)

// A point is a complex number in big floats.
type point struct{ re, im *big.Float }

func newPoint(prec uint) point {
	return point{new(big.Float).SetPrec(prec), new(big.Float).SetPrec(prec)}
}

func (z point) set(x point) point {
	z.re.Set(x.re)
	z.im.Set(x.im)
	return z
}

func (z point) add(x, y point) point {
	z.re.Add(x.re, y.re)
	z.im.Add(x.im, y.im)
	return z
}

func (z point) sub(x, y point) point {
	z.re.Sub(x.re, y.re)
	z.im.Sub(x.im, y.im)
	return z
}

// mul sets z to x y and overwrites tmp. Neither may be x or y.
func (z point) mul(x, y, tmp point) point {
	z.re.Sub(tmp.re.Mul(x.re, y.re), tmp.im.Mul(x.im, y.im))
	z.im.Add(tmp.re.Mul(x.re, y.im), tmp.im.Mul(x.im, y.re))
	return z
}

// quo returns x/y for a non-zero y.
func quo(x, y point) point {
	prec := x.re.Prec()
	conj := point{y.re, new(big.Float).Neg(y.im)}
	tmp := newPoint(prec)
	norm := newPoint(prec).mul(y, conj, tmp).re
	z := newPoint(prec).mul(x, conj, tmp)
	z.re.Quo(z.re, norm)
	z.im.Quo(z.im, norm)
	return z
}

// A scaledComplex is the complex number m 2^exp: float64's digits without its
// range.
type scaledComplex struct {
	m   complex128
	exp int
}

func (z point) scaled() scaledComplex {
	re, e := split(z.re)
	im, f := split(z.im)
	top := max(e, f)
	return scaledComplex{complex(math.Ldexp(re, e-top), math.Ldexp(im, f-top)), top}
}

// split returns m and exp with x about m 2^exp; zero has a very low exponent.
func split(x *big.Float) (m float64, exp int) {
	if x.Sign() == 0 {
		return 0, math.MinInt32 / 2
	}
	var mant big.Float
	exp = x.MantExp(&mant)
	m, _ = mant.Float64()
	return m, exp
}

// log2 returns the binary logarithm of |z|, which is -Inf for zero.
func (z scaledComplex) log2() float64 { return math.Log2(cmplx.Abs(z.m)) + float64(z.exp) }

func (z scaledComplex) point(prec uint) point {
	p := newPoint(prec)
	p.re.SetMantExp(p.re.SetFloat64(real(z.m)), z.exp)
	p.im.SetMantExp(p.im.SetFloat64(imag(z.m)), z.exp)
	return p
}

func log2(x *big.Float) float64 {
	m, exp := split(x)
	return scaledComplex{complex(m, 0), exp}.log2()
}
