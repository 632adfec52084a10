package decimal

import (
	"math"
	"math/big"
	"math/bits"
	"strconv"
	"strings"
)

// A rounded is a number in decimal. With no digits, it is 0.
type rounded struct {
	negative bool
	digits   string
	place    int       // the first digit counts units of 10^place
	slack    magnitude // at least the distance to the number that was rounded
}

// text writes the digits, with an exponent where the number would otherwise
// start with many zeros or end in zeros that mean nothing. If short, trailing
// zeros are known to mean nothing.
func (r rounded) text(short bool) string {
	digits, sign, plainBelow := r.digits, "", len(r.digits)
	if short {
		digits, plainBelow = strings.TrimRight(digits, "0"), max(min(plainBelow, 21), 6)
	}
	if r.negative {
		sign = "-"
	}
	switch whole := r.place + 1; {
	case digits == "":
		return "0"
	case r.place < -4 || r.place >= max(plainBelow, len(digits)):
		exponent := "e"
		if r.place > 0 {
			exponent = "e+"
		}
		return sign + strings.TrimSuffix(digits[:1]+"."+digits[1:], ".") + exponent + strconv.Itoa(r.place)
	case whole <= 0:
		return sign + "0." + strings.Repeat("0", -whole) + digits
	case whole >= len(digits):
		return sign + digits + strings.Repeat("0", whole-len(digits))
	default:
		return sign + digits[:whole] + "." + digits[whole:]
	}
}

// roundFloat rounds x, which is between 1e-280 and 1e280 in size, to n digits.
func roundFloat(x float64, n int) rounded {
	a := math.Abs(x)
	text := strconv.FormatFloat(a, 'e', n-1, 64)
	mantissa, exponent, _ := strings.Cut(text, "e")
	r := rounded{negative: x < 0, digits: strings.Replace(mantissa, ".", "", 1)}
	r.place, _ = strconv.Atoi(exponent)
	last := r.place - n + 1

	// An odd multiple of 2^-k has k decimals; with them all, the text is exact.
	fraction, e := math.Frexp(a)
	decimals := max(53-e-bits.TrailingZeros64(uint64(fraction*(1<<53))), 0)
	nearest := a // as it is with 17 digits or more
	if n < 17 {
		nearest, _ = strconv.ParseFloat(text, 64)
	}
	if -last >= decimals || decimals == 0 && a < 1<<53 && nearest == a {
		return r
	}
	// The text is within half a unit of a, and within half an ulp of nearest.
	ulp := math.Nextafter(nearest, math.Inf(1)) - nearest
	r.slack = magnitude{5, last - 1}
	if distance := math.Abs(nearest-a) + ulp/2; distance < math.Pow10(last)/2 {
		r.slack = magnitudeOf(distance)
	}
	return r
}

// roundBig rounds x, which is finite and not zero, to n digits.
func roundBig(x *big.Float, n int) rounded {
	// If x has at most n digits, then x × 10^-last and the power of five in it
	// fit in this precision, and no operation rounds.
	prec := x.MinPrec() + 4*uint(n) + 128
	for place := magnitudeOfBig(x).below().place; ; place++ {
		last := place - n + 1
		y, exact := timesPowerOfTen(x, -last, prec)
		y.Abs(y)
		units, _ := new(big.Float).Add(y, big.NewFloat(0.5)).Int(nil)
		digits := units.String()
		if len(digits) > n {
			continue
		}
		slack := magnitudeOfBig(y.Sub(y, new(big.Float).SetInt(units)))
		if !exact {
			// y is below 2^(4n) and has lost at most 40 of its bits.
			slack = slack.plus(magnitudeOfBig(y.SetMantExp(big.NewFloat(1), 4*n+40-int(prec))))
		}
		return rounded{x.Sign() < 0, digits, place, slack.shift(last)}
	}
}

// timesPowerOfTen returns x × 10^k with a relative error below 2^(40-prec), and
// whether it is exact. It takes time in proportion to log |k|.
func timesPowerOfTen(x *big.Float, k int, prec uint) (y *big.Float, exact bool) {
	n := uint(max(k, -k))
	power, five := new(big.Float).SetPrec(prec).SetInt64(1), big.NewFloat(5)
	exact = true
	track := func(z *big.Float) { exact = exact && z.Acc() == big.Exact }
	for i := bits.Len(n) - 1; i >= 0; i-- {
		track(power.Mul(power, power))
		if n>>i&1 == 1 {
			track(power.Mul(power, five))
		}
	}
	y = new(big.Float).SetPrec(prec)
	if k < 0 {
		track(y.Quo(x, power))
	} else {
		track(y.Mul(x, power))
	}
	return y.SetMantExp(y, k), exact
}
