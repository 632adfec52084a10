package syntax

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/polyjump/polyjump/internal/support/limit"
)

// A number of eight characters can take a million bits, so a file of them
// would exhaust any memory. Numbers beyond the range of float64 share a budget.
const (
	largeBits   = 1200
	largeBudget = 16 * limit.Bits
)

// number returns the exact value of a token, judging its size before computing it.
func (p *parser) number(t token) *Number {
	mantissa, power, _ := strings.Cut(strings.ToLower(t.text), "e")
	whole, fraction, _ := strings.Cut(mantissa, ".")
	padded := strings.TrimLeft(whole+fraction, "0")
	digits := strings.TrimRight(padded, "0")
	n := &Number{Span: t.Span, Value: new(big.Rat)}
	if digits == "" {
		return n
	}
	// Out of range, ParseInt returns the nearest int32; of no text, 0.
	exponent, _ := strconv.ParseInt(power, 10, 32)
	exponent += int64(len(padded) - len(digits) - len(fraction))

	size := max(int64(len(digits))+max(exponent, 0), -exponent) // in decimal digits
	bits := float64(size) * math.Log2(10)
	if bits > limit.Bits {
		p.fail(t.Span, "this number is beyond the limit of a million bits for exact numbers", "")
	}
	if bits > largeBits {
		p.largeBits += bits
		if p.largeBits > largeBudget {
			p.fail(t.Span, fmt.Sprintf("the very long numbers of this file together are beyond the limit of %d million bits", largeBudget/limit.Bits), "")
		}
	}
	n.Value.SetString(digits + "e" + strconv.FormatInt(exponent, 10))
	return n
}
