package sym

import (
	"cmp"
	"math"
	"math/big"
	"math/bits"
	"strconv"
)

// A number is an immutable rational: n/d in lowest terms with d > 0 if both fit
// in 63 bits, and big otherwise.
type number struct {
	n, d int64
	big  *big.Rat
}

var one, half = integer(1), ratio(1, 2)

func integer(n int64) number {
	if n == math.MinInt64 {
		return number{big: new(big.Rat).SetInt64(n)}
	}
	return number{n: n, d: 1}
}

// ratio returns n/d for small n and d > 0.
func ratio(n, d int64) number {
	g := gcd(n, d)
	return number{n: n / g, d: d / g}
}

// fromRat takes ownership of r.
func fromRat(r *big.Rat) number {
	switch {
	case r.Num().BitLen() > 63:
	case r.IsInt():
		return number{n: r.Num().Int64(), d: 1}
	case r.Denom().BitLen() <= 63:
		return number{n: r.Num().Int64(), d: r.Denom().Int64()}
	}
	return number{big: r}
}

func fromInt(n *big.Int) number { return fromRat(new(big.Rat).SetInt(n)) }

// coprime returns n/d for d > 0 without the cost of looking for a common divisor.
func coprime(n, d *big.Int) number {
	r := big.NewRat(1, 2) // Num and Denom of a proper fraction are references
	r.Num().Set(n)
	r.Denom().Set(d)
	return fromRat(r)
}

// rat returns x for reading only.
func (x number) rat() *big.Rat {
	if x.big != nil {
		return x.big
	}
	r := new(big.Rat).SetInt64(x.n)
	if x.d != 1 {
		r.Denom().SetInt64(x.d)
	}
	return r
}

func (x number) copyRat() *big.Rat { return new(big.Rat).Set(x.rat()) }

func (x number) sign() int {
	if x.big != nil {
		return x.big.Sign()
	}
	return cmp.Compare(x.n, 0)
}

func (x number) isInt() bool { return x.d == 1 || x.big != nil && x.big.IsInt() }

// bitLen returns the length of the numerator or the denominator, whichever is longer.
func (x number) bitLen() int {
	if x.big != nil {
		return max(x.big.Num().BitLen(), x.big.Denom().BitLen())
	}
	return bits.Len64(uint64(max(x.n, -x.n, x.d)))
}

func (x number) numerator() number {
	if x.big != nil {
		return fromInt(x.big.Num())
	}
	return integer(x.n)
}

func (x number) denominator() number {
	if x.big != nil {
		return fromInt(x.big.Denom())
	}
	return integer(x.d)
}

func (x number) compare(y number) int {
	if x == y {
		return 0
	}
	if x.big == nil && y.big == nil {
		return x.sub(y).sign()
	}
	return x.rat().Cmp(y.rat())
}

func (x number) neg() number {
	if x.big != nil {
		return number{big: new(big.Rat).Neg(x.big)}
	}
	return number{n: -x.n, d: x.d}
}

func (x number) abs() number {
	if x.sign() < 0 {
		return x.neg()
	}
	return x
}

// inv returns 1/x for x other than zero.
func (x number) inv() number {
	switch {
	case x.big != nil:
		return number{big: new(big.Rat).Inv(x.big)}
	case x.n < 0:
		return number{n: -x.d, d: -x.n}
	}
	return number{n: x.d, d: x.n}
}

func (x number) add(y number) number {
	if x.d == 1 && y.d == 1 && max(x.n, -x.n, y.n, -y.n) < 1<<62 {
		return number{n: x.n + y.n, d: 1}
	}
	if x.big == nil && y.big == nil {
		g := gcd(x.d, y.d)
		a, okA := mul62(x.n, y.d/g)
		b, okB := mul62(y.n, x.d/g)
		d, okD := mul62(x.d, y.d/g)
		switch {
		case !okA || !okB || !okD:
		case g == 1:
			return number{n: a + b, d: d}
		default:
			return ratio(a+b, d)
		}
	}
	return fromRat(new(big.Rat).Add(x.rat(), y.rat()))
}

func (x number) sub(y number) number { return x.add(y.neg()) }

func (x number) mul(y number) number {
	switch {
	case x == one:
		return y
	case y == one:
		return x
	case x.d == 1 && y.d == 1:
		if n, ok := mul62(x.n, y.n); ok {
			return number{n: n, d: 1}
		}
	case x.big == nil && y.big == nil:
		g, h := gcd(x.n, y.d), gcd(y.n, x.d)
		n, okN := mul62(x.n/g, y.n/h)
		d, okD := mul62(x.d/h, y.d/g)
		if okN && okD {
			return number{n: n, d: d}
		}
	}
	return fromRat(new(big.Rat).Mul(x.rat(), y.rat()))
}

func (x number) quo(y number) number { return x.mul(y.inv()) }

// pow returns x^k. The caller has checked the size of the result.
func (x number) pow(k int) number {
	switch {
	case k < 0:
		return x.inv().pow(-k)
	case k == 1 || x == one:
		return x
	case x.big == nil && k < 63 && k*x.bitLen() < 63:
		power := one
		for range k {
			power.n *= x.n
			power.d *= x.d
		}
		return power
	}
	r, e := x.rat(), big.NewInt(int64(k))
	return coprime(new(big.Int).Exp(r.Num(), e, nil), new(big.Int).Exp(r.Denom(), e, nil))
}

// floor returns the largest integer not above x.
func (x number) floor() number {
	if x.isInt() {
		return x
	}
	r := x.rat()
	return fromInt(new(big.Int).Div(r.Num(), r.Denom()))
}

// gcd returns the largest rational of which x and y are whole multiples.
func (x number) gcd(y number) number {
	if x.big == nil && y.big == nil {
		if d, ok := mul62(x.d, y.d/gcd(x.d, y.d)); ok {
			return number{n: gcd(x.n, y.n), d: d}
		}
	}
	a, b := x.rat(), y.rat()
	d := new(big.Int).GCD(nil, nil, a.Denom(), b.Denom())
	d.Quo(a.Denom(), d).Mul(d, b.Denom())
	return coprime(new(big.Int).GCD(nil, nil, a.Num(), b.Num()), d)
}

// mul62 returns a b, and whether it is small enough to be added to its like.
func mul62(a, b int64) (int64, bool) {
	hi, lo := bits.Mul64(uint64(max(a, -a)), uint64(max(b, -b)))
	return a * b, hi == 0 && lo < 1<<62
}

// gcd is Stein's algorithm, which shifts and subtracts where Euclid's divides.
func gcd(a, b int64) int64 {
	x, y := uint64(max(a, -a)), uint64(max(b, -b))
	switch {
	case x == 1 || y == 1:
		return 1
	case x == 0 || y == 0:
		return int64(x | y)
	}
	twos := bits.TrailingZeros64(x | y)
	x >>= bits.TrailingZeros64(x)
	y >>= bits.TrailingZeros64(y)
	for x != y && min(x, y) != 1 {
		gap := max(x, y) - min(x, y)
		x = min(x, y)
		y = gap >> bits.TrailingZeros64(gap)
	}
	return int64(min(x, y) << twos)
}

// text returns the digits of x, as "3" or "3/4".
func (x number) text() string {
	if x.d == 1 {
		return strconv.FormatInt(x.n, 10)
	}
	return x.rat().RatString()
}
