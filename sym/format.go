package sym

import (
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
	r, style := readable(arrange(a))
	return write(plain{style}, r)
}

// A notation spells the parts of a row.
type notation interface {
	// coefficient returns what a positive rational puts above and below the line of a
	// product, or "1" for nothing. It is alone if the product has no other factor.
	coefficient(x number, alone bool) (above, below string)
	exponent(x number) string
	// argument is given a rational of which a function or a root is taken.
	argument(number string) string
	name(name string) string
	pi() string
	brackets(s string) string
	// power is given an exponent, and whether that is a single name or number.
	power(base, exponent string, simple bool) string
	call(f Func, args ...string) string
	// product joins factors, of which at least one is above the line. The last
	// late of those are exponentials and waves.
	product(above, below []string, late int) string
	// sum joins signs and summands, which alternate. The first sign may be empty.
	sum(parts []string) string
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
		default:
			parts = append(parts, "")
		}
		parts = append(parts, writeSummand(n, s))
	}
	return n.sum(parts)
}

// writeSummand leaves out the sign.
func writeSummand(n notation, s summand) string {
	top, bottom := make([]string, 0, len(s.pieces)+1), []string(nil)
	above, below := n.coefficient(s.coef.abs(), len(s.pieces) == 0)
	if above != "1" || !slices.ContainsFunc(s.pieces, piece.isAbove) {
		top = append(top, above)
	}
	if below != "1" {
		bottom = append(bottom, below)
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
	if last := len(args) - 1; last >= 0 && !slices.ContainsFunc(x.args, row.hasPieces) {
		args[last] = n.argument(args[last])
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
	return n.power(base, n.exponent(x.power), x.power.isInt())
}

// plain is the notation of the model language.
type plain struct{ style numberStyle }

func (n plain) coefficient(x number, _ bool) (above, below string) {
	return n.style.spell(x, n.decimal)
}

func (plain) decimal(digits string, tens int) string {
	mantissa, exponent := positional(digits, tens)
	if exponent == 0 {
		return mantissa
	}
	return mantissa + "e" + strconv.Itoa(exponent)
}

func (plain) exponent(x number) string      { return x.text() }
func (plain) argument(number string) string { return number }
func (plain) sum(parts []string) string     { return strings.Join(parts, "") }
func (plain) name(name string) string       { return name }
func (plain) pi() string                    { return "pi" }
func (plain) brackets(s string) string      { return "(" + s + ")" }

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
