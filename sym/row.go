package sym

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A row is a sum, arranged for printing. The empty row is zero.
type row []summand

// A summand is a rational times some pieces.
type summand struct {
	coef   number
	pieces []piece
}

type shape int

const (
	shapePi shape = iota
	shapeName
	shapeBracket // args[0]
	shapeCall
)

// A piece is a factor of a summand, to a rational power.
type piece struct {
	*operand
	power number
}

// An operand is a piece without its power. Pieces share it, and do not change it.
type operand struct {
	shape   shape
	name    string
	f       Func
	args    []row
	base    Expr // the value
	negated bool // the value is that of -base
	cost    int  // the names and numbers in it
}

func newPiece(s shape, args ...row) piece {
	x := piece{&operand{shape: s, args: args}, one}
	for _, arg := range args {
		x.cost += arg.cost()
	}
	if s == shapeCall {
		x.cost++
	}
	return x
}

func newRoot(base Expr, arranged row, power number) piece {
	x := newPiece(shapeBracket, arranged)
	x.base, x.power = base, power
	return x
}

func (r row) cost() (n int) {
	for _, s := range r {
		n += s.cost()
	}
	return n
}

// cost counts the numbers that a coefficient is written with, alone or in a product.
func (x number) cost(alone bool) (n int) {
	_, _, decimal := x.abs().decimal()
	if x.abs().numerator() != one || alone || decimal {
		n++
	}
	if !x.isInt() && !decimal {
		n++
	}
	return n
}

func (s summand) cost() int {
	n := s.coef.cost(len(s.pieces) == 0)
	for _, x := range s.pieces {
		n += x.cost
		if x.power.abs() != one {
			n++
		}
	}
	return n
}

func (s summand) isPositive() bool { return s.coef.sign() > 0 }

// hasPieces reports whether r is more than a rational.
func (r row) hasPieces() bool {
	return slices.ContainsFunc(r, func(s summand) bool { return len(s.pieces) > 0 })
}

// positiveFirst moves the first positive summand to the front, in place.
func (r row) positiveFirst() row {
	if i := slices.IndexFunc(r, summand.isPositive); i > 0 {
		first := r[i]
		copy(r[1:], r[:i])
		r[0] = first
	}
	return r
}

// The places in a product, from left to right.
const (
	placeSurd = iota
	placePi
	placeName
	placeCapital // states tend to be capitals, and parameters not
	placeBracket
	placeDate
	placeCall
	placePow
	placeExp
	placeWave
)

func (x piece) place() int {
	initial, _ := utf8.DecodeRuneInString(x.name)
	switch {
	case x.shape != shapeName && x.base.isNumber():
		return placeSurd
	case x.shape == shapePi:
		return placePi
	case x.name == "t" || x.name == "T":
		return placeDate
	case unicode.IsUpper(initial):
		return placeCapital
	case x.shape == shapeName:
		return placeName
	case x.shape == shapeBracket && x.power.isInt():
		return placeBracket
	case x.f == FuncPow:
		return placePow
	case x.f == FuncExp:
		return placeExp
	case x.f == FuncCos || x.f == FuncSin:
		return placeWave
	}
	return placeCall
}

func (x piece) compare(y piece) int {
	return cmp.Or(x.place()-y.place(), strings.Compare(x.name, y.name))
}

// isAbove reports whether x stands above the line of a fraction.
func (x piece) isAbove() bool { return x.power.sign() > 0 }

// isSimple reports whether r needs no brackets as a base or an exponent.
func (r row) isSimple() bool {
	if len(r) != 1 {
		return len(r) == 0
	}
	s := r[0]
	if len(s.pieces) == 0 {
		return s.coef.d == 1 && 0 < s.coef.n && s.coef.n < 1e6
	}
	x := s.pieces[0]
	return len(s.pieces) == 1 && s.coef == one && x.power == one && x.f != FuncPow && x.f != FuncExp
}
