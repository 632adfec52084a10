package decimal

import (
	"math"
	"math/big"
	"strings"
)

// A Number is a value with an absolute error. The zero Number is exactly 0.
type Number struct {
	value float64    // unless big is set
	big   *big.Float // finite and not zero
	err   magnitude
}

// Float returns value ± err.
func Float(value, err float64) Number {
	n := Number{value: value, err: magnitudeOf(err)}
	if a := math.Abs(value); 0 < a && a < 1e-280 || 1e280 < a && a <= math.MaxFloat64 {
		n.big = big.NewFloat(value) // the last digit's unit might not be a float64
	}
	return n
}

// Big returns value ± err, where a nil err is 0. The value must not change
// while the Number is in use.
func Big(value, err *big.Float) Number {
	var n Number
	if err != nil {
		n.err = magnitudeOfBig(err)
	}
	if value.IsInf() {
		n.value = math.Inf(value.Sign())
	} else if value.Sign() != 0 {
		n.big = value
	}
	return n
}

// Text returns the value and its error for a reader. The value has at most the
// given number of significant digits, and ends at the first digit that the
// error reaches: 5.4321 ± 0.06 is "5.43" and "0.063". A value with no such
// digit is "0". Trailing zeros are significant, except that an exact value has
// none, and has the error "0". What is not finite is "inf", "-inf" or "nan".
func (n Number) Text(digits int) (value, err string) {
	switch {
	case math.IsNaN(n.value):
		return "nan", "inf"
	case math.IsInf(n.value, 1):
		return "inf", n.err.text("inf")
	case math.IsInf(n.value, -1):
		return "-inf", n.err.text("inf")
	case !n.err.finite():
		return "0", "inf"
	}
	digits = max(digits, 1)
	if n.err.isZero() || n.size().isZero() {
		return n.print(n.round(digits), "inf")
	}
	last := n.err.above().place
	// Just below a power of ten, the place from above is one too high.
	for digits = min(digits, n.size().above().place-last+1); digits > 0; digits-- {
		if r := n.round(digits); r.place-digits+1 >= last {
			return n.print(r, "inf")
		}
	}
	return n.print(rounded{slack: n.size()}, "inf")
}

// Brief returns the value of [Number.Text] without trailing zeros, for places
// that have no room for the error.
func (n Number) Brief(digits int) string {
	text, _ := n.Text(digits)
	mantissa, exponent, scientific := strings.Cut(text, "e")
	if strings.Contains(mantissa, ".") {
		mantissa = strings.TrimSuffix(strings.TrimRight(mantissa, "0"), ".")
	}
	if scientific {
		return mantissa + "e" + exponent
	}
	return mantissa
}

// JSON returns the value and its error as JSON numbers. The value has the given
// number of significant digits whatever its error; only an exact value loses
// its trailing zeros. What is not finite is "null".
func (n Number) JSON(digits int) (value, err string) {
	if math.IsNaN(n.value) || math.IsInf(n.value, 0) {
		return "null", "null"
	}
	return n.print(n.round(max(digits, 1)), "null")
}

func (n Number) print(r rounded, infinite string) (value, err string) {
	total := n.err.plus(r.slack)
	return r.text(total.isZero()), total.text(infinite)
}

func (n Number) size() magnitude {
	if n.big != nil {
		return magnitudeOfBig(n.big)
	}
	return magnitudeOf(n.value)
}

func (n Number) round(digits int) rounded {
	switch {
	case n.big != nil:
		return roundBig(n.big, digits)
	case n.value != 0:
		return roundFloat(n.value, digits)
	}
	return rounded{}
}
