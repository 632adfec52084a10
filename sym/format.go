package sym

import (
	"math/big"
	"slices"
	"strconv"
	"strings"
)

// String returns a in the model language, with terms collected by exponential,
// common factors pulled out and denominators factored, as in
//
//	theta + (v0 - theta)*exp(-kappa*T)
//
// [Parse] reads it back. A formula with an error prints as "invalid(...)".
func (a Expr) String() string {
	if a.err != nil {
		return "invalid(" + a.err.Error() + ")"
	}
	return write(plain{}, arrange(a))
}

// A notation spells the parts of a row.
type notation interface {
	number(digits string, tens int) string // digits times 10^tens
	name(name string) string
	pi() string
	brackets(s string) string
	// power is given an exponent, and whether that is a single name or number.
	power(base, exponent string, simple bool) string
	call(f Func, args ...string) string
	// product joins factors, of which at least one is above the line. The last
	// late of those are exponentials and waves.
	product(above, below []string, late int) string
}

func write(n notation, r row) string {
	if len(r) == 0 {
		return "0"
	}
	parts := make([]string, 0, 16)
	for i, s := range r {
		switch {
		case i > 0 && s.isPositive():
			parts = append(parts, " + ")
		case i > 0:
			parts = append(parts, " - ")
		case !s.isPositive():
			parts = append(parts, "-")
		}
		parts = append(parts, writeSummand(n, s))
	}
	return strings.Join(parts, "")
}

// writeSummand leaves out the sign.
func writeSummand(n notation, s summand) string {
	top, bottom := make([]string, 0, len(s.pieces)+1), []string(nil)
	if digits, tens, ok := s.coef.abs().decimal(); ok {
		top = append(top, n.number(digits, tens))
	} else {
		if x := s.coef.abs().numerator(); x != one || !slices.ContainsFunc(s.pieces, piece.isAbove) {
			top = append(top, x.text())
		}
		if x := s.coef.denominator(); x != one {
			bottom = append(bottom, x.text())
		}
	}
	late := 0
	for _, x := range s.pieces {
		if !x.isAbove() {
			x.power = x.power.neg()
			bottom = append(bottom, writePiece(n, x))
			continue
		}
		top = append(top, writePiece(n, x))
		if x.place() >= placeExp {
			late++
		}
	}
	return n.product(top, bottom, late)
}

func writePiece(n notation, x piece) string {
	if x.shape == shapeName && x.power == one {
		return n.name(x.name)
	}
	args := make([]string, len(x.args))
	for i, arg := range x.args {
		args[i] = write(n, arg)
	}
	if x.power == half {
		return n.call(FuncSqrt, args...)
	}
	if (x.shape == shapeBracket || x.f == FuncPow) && !x.args[0].isSimple() {
		args[0] = n.brackets(args[0])
	}
	var base string
	switch {
	case x.shape == shapePi:
		base = n.pi()
	case x.shape == shapeName:
		base = n.name(x.name)
	case x.shape == shapeBracket:
		base = args[0]
	case x.f == FuncPow:
		base = n.power(args[0], args[1], x.args[1].isSimple())
	default:
		base = n.call(x.f, args...)
	}
	if x.power == one {
		return base
	}
	return n.power(base, x.power.text(), x.power.isInt())
}

// decimal writes a positive x as digits times 10^tens, if it is a number that
// people write so: 0.0045 and 1e30, but not 1/8 or 1000.
func (x number) decimal() (digits string, tens int, ok bool) {
	if x.bitLen() < 6 || x.d == 1 && x.n%1e7 != 0 || x.d > 1 && x.d%5 != 0 {
		return "", 0, false
	}
	rest, twos := x.denominator().remove(2)
	rest, fives := rest.remove(5)
	if rest != one {
		return "", 0, false
	}
	places := max(twos, fives)
	whole := new(big.Int).Lsh(x.rat().Num(), uint(places-twos))
	all := whole.Mul(whole, integer(5).pow(places-fives).rat().Num()).String()
	digits = strings.TrimRight(all, "0")
	tens = len(all) - len(digits) - places
	return digits, tens, tens > 6 || tens < -1 && fives > 0 && len(plain{}.number(digits, tens)) <= len(x.text())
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

// plain is the notation of the model language.
type plain struct{}

func (plain) number(digits string, tens int) string {
	mantissa, exponent := positional(digits, tens)
	if exponent == 0 {
		return mantissa
	}
	return mantissa + "e" + strconv.Itoa(exponent)
}

func (plain) name(name string) string  { return name }
func (plain) pi() string               { return "pi" }
func (plain) brackets(s string) string { return "(" + s + ")" }

func (n plain) power(base, exponent string, simple bool) string {
	if !simple {
		exponent = n.brackets(exponent)
	}
	return base + "^" + exponent
}

func (n plain) call(f Func, args ...string) string {
	return f.String() + n.brackets(strings.Join(args, ", "))
}

func (n plain) product(above, below []string, _ int) string {
	s := strings.Join(above, "*")
	switch len(below) {
	case 0:
		return s
	case 1:
		return s + "/" + below[0]
	}
	return s + "/" + n.brackets(strings.Join(below, "*"))
}
