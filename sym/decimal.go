package sym

import (
	"math/big"
	"strings"
)

// A numberStyle says which rationals a formula writes as decimals.
type numberStyle int

const (
	fewDecimals  numberStyle = iota // only those that are longer as fractions
	manyDecimals                    // all that have no more digits than their fractions
)

// spell returns the numerator and the denominator of a positive x. The numerator may be
// a decimal, which the given function writes.
func (style numberStyle) spell(x number, decimal func(digits string, tens int) string) (above, below string) {
	if digits, tens, ok := x.decimal(); ok {
		return decimal(digits, tens), "1"
	}
	if style == manyDecimals && !x.isInt() {
		rest, twos, fives := x.denominator().removeRound()
		if fives > 0 && (rest == one || twos+fives >= 6) {
			ending := x.mul(rest)
			if digits, tens := ending.expansion(twos, fives); len(digits) < len(ending.text()) {
				return decimal(digits, tens), rest.text()
			}
		}
	}
	return x.numerator().text(), x.denominator().text()
}

// removeRound writes a nonzero integer x as rest 2^twos 5^fives.
func (x number) removeRound() (rest number, twos, fives int) {
	rest, twos = x.remove(2)
	rest, fives = rest.remove(5)
	return rest, twos, fives
}

// decimal writes a positive x as digits times 10^tens, if it is a number that
// people write so: 0.0045 and 1e30, but not 1/8 or 1000.
func (x number) decimal() (digits string, tens int, ok bool) {
	if x.bitLen() < 6 || x.d == 1 && x.n%1e7 != 0 || x.d > 1 && x.d%5 != 0 {
		return "", 0, false
	}
	rest, twos, fives := x.denominator().removeRound()
	if rest != one {
		return "", 0, false
	}
	digits, tens = x.expansion(twos, fives)
	return digits, tens, tens > 6 || tens < -1 && fives > 0 && len(plain{}.decimal(digits, tens)) <= len(x.text())
}

// expansion writes a positive x with the denominator 2^twos 5^fives as digits times 10^tens.
func (x number) expansion(twos, fives int) (digits string, tens int) {
	places := max(twos, fives)
	whole := new(big.Int).Lsh(x.rat().Num(), uint(places-twos))
	all := whole.Mul(whole, integer(5).pow(places-fives).rat().Num()).String()
	digits = strings.TrimRight(all, "0")
	return digits, len(all) - len(digits) - places
}

// positional returns digits times 10^tens without an exponent, if that is short.
// If not, it returns the mantissa and the exponent.
func positional(digits string, tens int) (mantissa string, exponent int) {
	point := len(digits) + tens
	switch {
	case tens < 0 && point > 0:
		return digits[:point] + "." + digits[point:], 0
	case tens < 0 && point > -5:
		return "0." + strings.Repeat("0", -point) + digits, 0
	}
	return strings.TrimSuffix(digits[:1]+"."+digits[1:], "."), point - 1
}
