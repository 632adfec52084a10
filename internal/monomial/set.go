package monomial

import (
	"math"
	"math/bits"
	"slices"
)

// MaxDegree is the limit on the (weighted) degree of a polynomial.
const MaxDegree = 1000

// A Space is the monomials in a number of variables, up to a largest exponent.
type Space struct {
	weights []uint64 // the key is the sum of exponent times weight
	exact   bool     // distinct monomials have distinct keys
}

// NewSpace returns the space of width variables with exponents up to most.
func NewSpace(width, most int) *Space {
	s := &Space{weights: make([]uint64, width), exact: float64(width)*math.Log2(float64(most+1)) < 63}
	w := uint64(1)
	for v := range s.weights {
		if s.weights[v] = w; s.exact {
			w *= uint64(most + 1)
		} else {
			w = (w^w>>29)*0xbf58476d1ce4e5b9 + 0x9e3779b97f4a7c15
		}
	}
	return s
}

// Width returns the number of variables.
func (s *Space) Width() int { return len(s.weights) }

// A Shift multiplies monomials by a fixed one, whose exponents may be negative.
type Shift struct {
	key     uint64
	changes []change
}

type change struct{ variable, by int }

// Shift returns the shift by the given exponents of the first variables.
func (s *Space) Shift(by []int) Shift {
	var d Shift
	for v, k := range by {
		if k != 0 {
			d.key += uint64(k) * s.weights[v]
			d.changes = append(d.changes, change{v, k})
		}
	}
	return d
}

// A Set is a list of distinct monomials of one space.
type Set struct {
	*Space
	exponents []uint16
	keys      []uint64
	table     []entry // open addressing, at most half full; nil while the set is small
	shift     uint    // takes a scrambled key to a position in the table
}

type entry struct {
	key  uint64
	next int32 // the index plus one, or 0 where the entry is free
}

// smallSet is the size up to which searching beats hashing.
const smallSet = 8

// NewSet returns an empty set.
func (s *Space) NewSet() *Set { return &Set{Space: s} }

// Len returns the number of monomials.
func (s *Set) Len() int { return len(s.keys) }

// At returns the exponents of monomial i. They must not be changed.
func (s *Set) At(i int) []uint16 {
	w := s.Width()
	return s.exponents[i*w : (i+1)*w : (i+1)*w]
}

// Exponents returns the exponents of all monomials, row by row.
func (s *Set) Exponents() []uint16 { return s.exponents }

// Add returns the index of the monomial with the given exponents of the first
// variables, and adds it if it is new. So do the other Add methods.
func (s *Set) Add(exponents []uint16) int32 {
	var key uint64
	row := s.stage(nil)
	for v, e := range exponents {
		row[v] = e
		key += uint64(e) * s.weights[v]
	}
	return s.commit(key)
}

// AddProduct adds the product of a's monomial i and b's monomial j.
func (s *Set) AddProduct(a *Set, i int, b *Set, j int) int32 {
	key := a.keys[i] + b.keys[j]
	if s.exact {
		if k := s.find(key, nil); k >= 0 {
			return k
		}
	}
	row := s.stage(a.At(i))
	for v, e := range b.At(j) {
		row[v] += e
	}
	return s.commit(key)
}

// AddShifted adds the set's own monomial i, shifted.
func (s *Set) AddShifted(i int, d *Shift) int32 {
	if d.changes == nil {
		return int32(i)
	}
	key := s.keys[i] + d.key
	if s.exact {
		if k := s.find(key, nil); k >= 0 {
			return k
		}
	}
	row := s.stage(s.At(i))
	for _, c := range d.changes {
		row[c.variable] += uint16(c.by)
	}
	return s.commit(key)
}

// stage returns the row after the last, filled with a copy of from or with zeros.
func (s *Set) stage(from []uint16) []uint16 {
	n, w := len(s.exponents), s.Width()
	if cap(s.exponents) < n+w {
		s.exponents = slices.Grow(s.exponents, n+w)
	}
	row := s.exponents[n : n+w]
	clear(row[copy(row, from):])
	return row
}

// commit makes the staged row a member, unless it is one.
func (s *Set) commit(key uint64) int32 {
	n := len(s.exponents)
	grown := s.exponents[:n+s.Width()]
	if k := s.find(key, grown[n:]); k >= 0 {
		return k
	}
	s.exponents, s.keys = grown, append(s.keys, key)
	switch n := s.Len(); {
	case n <= smallSet:
	case 2*n > len(s.table):
		size := bits.Len(uint(n)) + 1
		s.table, s.shift = make([]entry, 1<<size), uint(64-size)
		for i := range n {
			s.enter(i)
		}
	default:
		s.enter(n - 1)
	}
	return int32(s.Len() - 1)
}

func (s *Set) home(key uint64) int { return int(key * 0x9e3779b97f4a7c15 >> s.shift) }

func (s *Set) enter(i int) {
	at := s.home(s.keys[i])
	for s.table[at].next != 0 {
		at = (at + 1) & (len(s.table) - 1)
	}
	s.table[at] = entry{s.keys[i], int32(i + 1)}
}

// find returns the index of a monomial, or -1. Exact keys need no row.
func (s *Set) find(key uint64, row []uint16) int32 {
	if s.table == nil {
		for i, k := range s.keys {
			if k == key && (s.exact || slices.Equal(s.At(i), row)) {
				return int32(i)
			}
		}
		return -1
	}
	for at := s.home(key); ; at = (at + 1) & (len(s.table) - 1) {
		e := s.table[at]
		if e.next == 0 || e.key == key && (s.exact || slices.Equal(s.At(int(e.next-1)), row)) {
			return e.next - 1
		}
	}
}
