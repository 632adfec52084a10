package decimal

import (
	"math"
	"math/big"
	"strconv"
)

// A magnitude is the size m × 10^place of a number of any exponent, right to
// well within the relative margin. Unless m is 0, infinite or NaN, 1 <= m < 10.
type magnitude struct {
	m     float64
	place int
}

const margin = 1e-13

func magnitudeOf(x float64) magnitude {
	x = math.Abs(x)
	switch {
	case x == 0, !(x <= math.MaxFloat64):
		return magnitude{m: x}
	case 1 <= x && x < 10:
		return magnitude{m: x}
	case x < 1e-300:
		return magnitudeOf(x * 1e100).shift(-100)
	}
	place := int(math.Floor(math.Log10(x)))
	switch m := x / math.Pow10(place); {
	case m >= 10:
		return magnitude{m / 10, place + 1}
	case m < 1:
		return magnitude{min(m*10, math.Nextafter(10, 0)), place - 1}
	default:
		return magnitude{m, place}
	}
}

func magnitudeOfBig(x *big.Float) magnitude {
	var scale int
	if e := x.MantExp(nil); e < -900 || e > 900 {
		scale = int(float64(e) * (math.Ln2 / math.Ln10))
		x, _ = timesPowerOfTen(x, -scale, 128)
	}
	f, _ := x.Float64()
	return magnitudeOf(f).shift(scale)
}

func (a magnitude) isZero() bool { return a.m == 0 }
func (a magnitude) finite() bool { return a.m < 10 }

// shift returns a × 10^k.
func (a magnitude) shift(k int) magnitude { return magnitude{a.m, a.place + k} }

// above and below return magnitudes that certainly bound the number.
func (a magnitude) above() magnitude { return magnitudeOf(a.m * (1 + margin)).shift(a.place) }
func (a magnitude) below() magnitude { return magnitudeOf(a.m * (1 - margin)).shift(a.place) }

func (a magnitude) plus(b magnitude) magnitude {
	if a.isZero() || !b.isZero() && b.place > a.place {
		a, b = b, a
	}
	if b.isZero() {
		return a
	}
	return magnitudeOf(a.m + b.m*math.Pow10(b.place-a.place)).shift(a.place)
}

// text returns a rounded up to two digits.
func (a magnitude) text(infinite string) string {
	if !a.finite() {
		return infinite
	}
	if a.isZero() {
		return "0"
	}
	a = a.above()
	digits := strconv.Itoa(int(math.Ceil(a.m * 10)))
	return rounded{digits: digits, place: a.place + len(digits) - 2}.text(true)
}
