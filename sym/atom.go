package sym

import (
	"cmp"
	"encoding/binary"
	"slices"
	"strings"
	"sync/atomic"
)

// A kind is a sort of atom. Atoms are ordered by kind first.
type kind uint8

const (
	kindSymbol kind = iota
	kindPi
	kindBracket
	kindLog
	kindMax
	kindPow // a whole power
	kindNormalCDF
	kindGamma
	kindPolygamma
	kindExprel
	kindExp // only in term.exp

	// The squares of the kinds from here on are rewritten.
	kindI
	kindSurd // the square root of a positive integer
	kindSqrt
	kindAbs
	kindCos
	kindSin
)

// An atom is a symbol, a constant or a call: a variable of the polynomials that
// formulas are made of. Equal atoms need not be the same pointer.
type atom struct {
	key     uint64 // the kind, then the first seven bytes of the name, or the depth
	kind    kind
	name    string
	args    []Expr
	symbols []string // of the args, sorted
	depth   int      // of the calls within
	weight  int      // the terms within, counted as if written out

	arranged func() row              // of a bracket
	operand  atomic.Pointer[operand] // of a symbol, once it has been printed
}

func newAtom(k kind, name string, args ...Expr) *atom {
	key := [8]byte{byte(k)}
	copy(key[1:], name)
	a := &atom{key: binary.BigEndian.Uint64(key[:]), kind: k, name: name, args: args}
	for _, arg := range args {
		a.symbols = append(a.symbols, arg.Symbols()...)
		a.weight += arg.Size()
		for b := range arg.atoms {
			a.weight = a.weight + b.weight
			a.depth = max(a.depth, b.depth+min(len(b.args), 1))
		}
	}
	a.key += uint64(a.depth)
	slices.Sort(a.symbols)
	a.symbols = slices.Compact(a.symbols)
	return a
}

// call returns a call as it stands. Its arguments are in their normal form.
func call(k kind, args ...Expr) Expr {
	for _, arg := range args {
		if arg.err != nil {
			return arg
		}
	}
	return newAtom(k, "", args...).pow(1).expr()
}

// pow returns a^n, unreduced. An exponential comes only as its first power.
func (a *atom) pow(n int) polynomial {
	if a.kind == kindExp {
		return polynomial{{coef: one, exp: a}}
	}
	return polynomial{{coef: one, mono: monomial{{a, n}}}}
}

func (a *atom) expr() Expr { return Expr{num: a.pow(1)} }

func (a *atom) hasRelations() bool { return a.kind >= kindExp }

func (a *atom) isExp() bool { return a.kind == kindExp }

func (a *atom) isI() bool { return a.kind == kindI }

func (a *atom) isWave() bool { return a.kind >= kindCos }

func (a *atom) has(name string) bool {
	if a.kind == kindSymbol {
		return a.name == name
	}
	_, found := slices.BinarySearch(a.symbols, name)
	return found
}

func (a *atom) compare(b *atom) int {
	if a == b {
		return 0
	}
	return a.compareContents(b)
}

func (a *atom) compareContents(b *atom) int {
	switch {
	case a.key < b.key:
		return -1
	case a.key > b.key:
		return +1
	case a.kind == kindSymbol:
		return strings.Compare(a.name, b.name)
	case a.kind == kindPow: // so that x^m comes before y^n, as x does before y
		return slices.CompareFunc(b.args, a.args, compare)
	case a.kind == kindBracket && a.weight != b.weight:
		return cmp.Compare(a.weight, b.weight)
	case a.kind == kindBracket:
		return Compare(a.args[0], b.args[0])
	}
	return slices.CompareFunc(a.args, b.args, compare)
}

// compare orders formulas by the sign of the leading coefficient of a - b. That
// order is compatible with addition, which makes the order of terms compatible
// with exp(a) exp(b) = exp(a + b). It also does not depend on how far the
// denominators happen to be factored.
func compare(a, b Expr) int {
	if len(a.num) == 0 || len(b.num) == 0 || a.den.equal(b.den) {
		return a.num.compare(b.num)
	}
	if !a.den.hasRelations() && !b.den.hasRelations() {
		if c := a.num[0].mul(b.den.lead()).compareSigned(b.num[0].mul(a.den.lead())); c != 0 {
			return c
		}
	}
	if d := a.Sub(b); d.err == nil {
		return d.num.sign()
	}
	return Compare(a, b)
}

// An atomMap associates values with atoms, and with the atoms equal to them.
type atomMap[T any] struct {
	keys   []*atom // sorted
	values []T
}

// get returns the value for a, which it computes the first time.
func (m *atomMap[T]) get(a *atom, compute func(*atom) T) T {
	if i, found := slices.BinarySearchFunc(m.keys, a, (*atom).compare); found {
		return m.values[i]
	}
	value := compute(a) // may add other atoms
	i, _ := slices.BinarySearchFunc(m.keys, a, (*atom).compare)
	m.keys = slices.Insert(m.keys, i, a)
	m.values = slices.Insert(m.values, i, value)
	return value
}
