package monomial

import (
	"math"
	"math/bits"
	"slices"

	"github.com/polyjump/polyjump/internal/support/memory"
)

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
		s.weights[v] = w
		if s.exact {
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
// It serves one set.
type Shift struct {
	key     uint64
	changes []change
	last    int32 // the index that it last led to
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
	table     []entry // open addressing, at most two thirds full; nil while the set is small
	shift     uint    // takes a scrambled key to a position in the table
}

// An entry holds its key in halves, which packs it into twelve bytes.
type entry struct {
	low, high uint32
	next      int32 // the index plus one, or 0 where the entry is free
}

// smallSet is the size up to which searching beats hashing.
const smallSet = 8

// NewSet returns an empty set.
func (s *Space) NewSet() *Set { return &Set{Space: s} }

// Reserve makes room for n monomials in all.
func (s *Set) Reserve(n int) {
	s.exponents, s.keys = memory.Reserve(s.exponents, (n+1)*s.Width()), memory.Reserve(s.keys, n)
	if n <= smallSet || 3*n <= 2*len(s.table) {
		return
	}
	size := bits.Len(uint(3 * n / 2))
	s.table, s.shift = memory.Make[entry](1<<size), uint(64-size)
	for i := range s.keys {
		s.enter(i)
	}
}

// Seal frees what only adding to the set needs. Nothing may be added afterwards.
func (s *Set) Seal() { s.table = nil }

// Distinct returns the set of monomials that are known to differ, given row by row.
// It takes the slice over, and builds no table until more are added.
func (s *Space) Distinct(exponents []uint16) *Set {
	set := &Set{Space: s, exponents: exponents, keys: memory.Make[uint64](len(exponents) / s.Width())}
	for i := range set.keys {
		for v, e := range set.At(i) {
			set.keys[i] += uint64(e) * s.weights[v]
		}
	}
	return set
}

// Len returns the number of monomials.
func (s *Set) Len() int { return len(s.keys) }

// At returns the exponents of monomial i. They must not be changed.
func (s *Set) At(i int) []uint16 {
	w := s.Width()
	return s.exponents[i*w : (i+1)*w : (i+1)*w]
}

// Exponents returns the exponents of all monomials, row by row.
func (s *Set) Exponents() []uint16 { return s.exponents }

// Highest returns the highest exponent of each variable.
func (s *Set) Highest() []uint16 {
	most := make([]uint16, s.Width())
	for i := range s.Len() {
		for v, e := range s.At(i) {
			most[v] = max(most[v], e)
		}
	}
	return most
}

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

// AddProducts adds the product of each monomial of a with each of b, and appends
// their indices to index, those of b varying fastest. It gives up, and reports
// false, once the set has more than limit members.
func (s *Set) AddProducts(index []int32, a, b *Set, limit int) ([]int32, bool) {
	last := make([]int32, b.Len())
	for i, first := range a.keys {
		for j, second := range b.keys {
			k := s.known(first+second, last[j])
			if k < 0 {
				row := s.stage(a.At(i))
				for v, e := range b.At(j) {
					row[v] += e
				}
				k = s.commit(first + second)
			}
			index, last[j] = append(index, k), k
		}
		if s.Len() > limit {
			return index, false
		}
	}
	return index, true
}

// AddShifted adds the set's own monomial i under each shift, and appends the
// indices to index.
func (s *Set) AddShifted(index []int32, i int, shifts []*Shift) []int32 {
	from := s.keys[i]
	for _, d := range shifts {
		k := s.known(from+d.key, d.last)
		if k < 0 {
			row := s.stage(s.At(i))
			for _, c := range d.changes {
				row[c.variable] += uint16(c.by)
			}
			k = s.commit(from + d.key)
		}
		index, d.last = append(index, k), k
	}
	return index
}

// known returns the index of a monomial if its key alone tells it, or else -1.
//
// Monomials tend to be met in lexicographic order, which multiplication keeps. So
// the one sought is usually just after the last that the same factor led to, and
// looking there first spares a cache miss in the table.
func (s *Set) known(key uint64, last int32) int32 {
	if next := int(last) + 1; next < len(s.keys) && s.keys[next] == key && s.exact {
		return int32(next)
	}
	return s.search(key, last)
}

// lookAhead is how many keys after the last are searched before the table.
const lookAhead = 12

func (s *Set) search(key uint64, last int32) int32 {
	if !s.exact || s.table == nil {
		return -1
	}
	for k, other := range s.keys[last:min(int(last)+lookAhead, len(s.keys))] {
		if other == key {
			return last + int32(k)
		}
	}
	for at := s.home(key); ; at = (at + 1) & (len(s.table) - 1) {
		if e := &s.table[at]; uint64(e.low)|uint64(e.high)<<32 == key || e.next == 0 {
			return e.next - 1
		}
	}
}

// stage returns the row after the last, filled with a copy of from or with zeros.
func (s *Set) stage(from []uint16) []uint16 {
	n, w := len(s.exponents), s.Width()
	if count := s.Len(); cap(s.exponents) < n+w || count >= smallSet && 3*count >= 2*len(s.table) {
		s.Reserve(2*count + 1)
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
	if s.table != nil {
		s.enter(s.Len() - 1)
	}
	return int32(s.Len() - 1)
}

func (s *Set) home(key uint64) int { return int(key * 0x9e3779b97f4a7c15 >> (s.shift & 63)) }

func (s *Set) enter(i int) {
	at := s.home(s.keys[i])
	for s.table[at].next != 0 {
		at = (at + 1) & (len(s.table) - 1)
	}
	s.table[at] = entry{uint32(s.keys[i]), uint32(s.keys[i] >> 32), int32(i + 1)}
}

// find returns the index of a monomial, or -1.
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
		e := &s.table[at]
		if e.next == 0 || uint64(e.low)|uint64(e.high)<<32 == key && (s.exact || slices.Equal(s.At(int(e.next-1)), row)) {
			return e.next - 1
		}
	}
}
