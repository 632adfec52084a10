package decimal

import (
	"errors"
	"math"
	"math/big"
	"strconv"
	"strings"
)

// Rat returns x with the fewest digits that give it back to the 53 bits of a
// float64, however far it lies outside the range of one.
func Rat(x *big.Rat) string {
	if f, _ := x.Float64(); x.Sign() == 0 || math.Abs(f) > 1e-300 && !math.IsInf(f, 0) {
		return strconv.FormatFloat(f, 'g', -1, 64)
	}
	// big.Float's own Text takes time quadratic in the exponent. Any number of up to
	// 15 digits survives 53 bits, and 17 digits always give them back.
	rounded := new(big.Float).SetPrec(53).SetRat(x)
	for digits := 15; ; digits++ {
		text := Big(rounded, nil).Brief(digits)
		if back, ok := new(big.Float).SetPrec(53).SetString(text); digits == 17 || ok && back.Cmp(rounded) == 0 {
			return text
		}
	}
}

// BeyondFloat64 reports whether a number, written in decimal, is too large or too
// small for a float64 to hold it with all its 53 bits.
func BeyondFloat64(text string) bool {
	const smallestNormal = 0x1p-1022
	mantissa, power, _ := strings.Cut(text, "e")
	if len(mantissa) < 200 && len(strings.TrimLeft(power, "+-")) < 3 {
		return false // as nearly all numbers are, without the cost of parsing
	}
	x, err := strconv.ParseFloat(text, 64)
	return errors.Is(err, strconv.ErrRange) || err == nil && math.Abs(x) < smallestNormal && strings.ContainsAny(mantissa, "123456789")
}
