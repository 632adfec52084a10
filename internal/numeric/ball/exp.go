package ball

import (
	"math"
	"sync"
)

// The exponential of an F64 or a DD writes x = (k + j/64) log 2 + r with
// |r| < 0.0055, so that exp(x) = 2^k 2^(j/64) exp(r): a shift, an entry of a
// table and a short Taylor polynomial.

// log(2)/64 in three parts. The first has few bits, so that its product with
// 64 k + j is exact.
const (
	step1 = 0x1.62e42fefp-7
	step2 = 0x1.473de6af278edp-40
	step3 = math.Ln2/64 - step1 - step2
)

// minExpArg is where the exponential is so close to underflow that only a bound on it is given.
const minExpArg = -690

type expTables struct {
	power     [64]DD // 2^(j/64)
	factorial [13]DD // 1/j!
}

var tables = sync.OnceValue(func() *expTables {
	var (
		t expTables
		d DoubleDouble
	)
	const p Precision = 160
	root, power := p.Int(2), p.Int(1)
	for range 6 {
		root = p.Sqrt(root)
	}
	for j := range t.power {
		t.power[j], power = power.dd(), p.Mul(power, root)
	}
	factorial := int64(1)
	for j := range t.factorial {
		t.factorial[j] = d.Quo(d.Int(1), d.Int(factorial))
		factorial *= int64(j + 1)
	}
	return &t
})

// Exp errs by one rounding and less than a tenth of another.
func (Float64) Exp(a F64) F64 {
	if y, ok := extremeExp(a); ok {
		return y
	}
	n := math.Floor(a.Mid*(64/math.Ln2) + 0.5)
	r := (a.Mid - n*step1) - n*step2
	r += r * r * (1.0/2 + r*(1.0/6+r*(1.0/24+r*(1.0/120+r*(1.0/720)))))
	t := &tables().power[int(n)&63]
	y := (t.Hi + (t.Lo + t.Hi*r)) * pow2(int(n)>>6)
	return F64{y, padded(y * (1.1*Unit + growth(a.Rad)))}
}

func (d DoubleDouble) Exp(a DD) DD {
	if y, ok := extremeExp(a.F64()); ok {
		return y.DD()
	}
	n := math.Floor(a.Hi*(64/math.Ln2) + 0.5)
	r := d.Add(DD{Hi: a.Hi - n*step1}, DD{Hi: a.Lo})
	r = d.Sub(r, d.Mul(DD{Hi: n}, DD{step2, step3, 0x1p-144}))
	t := tables()
	// The last coefficient stands for the whole remainder of the series.
	y := DD{Rad: 2 * t.factorial[12].Hi}
	for j := 11; j >= 0; j-- {
		y = d.Add(d.Mul(y, r), t.factorial[j])
	}
	y = d.Mul(y, t.power[int(n)&63])
	scale := pow2(int(n) >> 6)
	return DD{y.Hi * scale, y.Lo * scale, padded((y.Rad + y.upper()*growth(a.Rad)) * scale)}
}

// extremeExp returns the exponential of 0, and of balls for which it overflows or underflows.
func extremeExp(a F64) (y F64, ok bool) {
	switch {
	case a.IsZero():
		return F64{Mid: 1}, true
	case !Finite(a.Mid) || a.Mid > 709:
		return unbounded(0), true
	case a.Mid < minExpArg:
		return F64{math.Exp(a.Mid), padded(2 * math.Exp(a.Mid+a.Rad))}, true
	}
	return F64{}, false
}

// growth returns a bound on exp(r) - 1 for r >= 0.
func growth(r float64) float64 {
	if r < 0x1p-10 {
		return r * (1 + r) * Up
	}
	return math.Expm1(r) * (1 + 0x1p-40)
}
