package monomial

import (
	"math/bits"
	"slices"

	"github.com/polyjump/polyjump/internal/support/limit"
	"github.com/polyjump/polyjump/internal/support/memory"
)

// A Set is a list of distinct monomials of one space.
type Set struct {
	*Space
	list     List
	keys     []uint64
	table    []entry // open addressing, at most two thirds full; nil while the set is small
	afforded int     // the size up to which [Set.Afford] has found room
	shift    uint    // takes a scrambled key to a position in the table
}

// An entry holds its key in halves, which packs it into twelve bytes.
type entry struct {
	low, high uint32
	next      int32 // the index plus one, or 0 where the entry is free
}

// smallSet is the size up to which searching beats hashing.
const smallSet = 8

// NewSet returns an empty set.
func (s *Space) NewSet() *Set { return &Set{Space: s, list: NewList(1, 0)} }

// Distinct returns the set of monomials that are known to differ. It takes the list
// over, and builds no table until more are added.
func (s *Space) Distinct(list List) *Set {
	set := &Set{Space: s, list: list, keys: memory.Make[uint64](list.Len())}
	for i := range set.keys {
		set.keys[i] = s.key(list.At(i))
	}
	return set
}

// Reserve makes room for n monomials in all, if they are as long as those so far.
func (s *Set) Reserve(n int) {
	s.keys = memory.Reserve(s.keys, n)
	s.list.Start = memory.Reserve(s.list.Start, n+1)
	s.list.Powers = memory.Reserve(s.list.Powers, n*len(s.list.Powers)/max(s.Len(), 1))
	if n <= smallSet || 3*n <= 2*len(s.table) {
		return
	}
	size := bits.Len(uint(3 * n / 2))
	s.table, s.shift = memory.Make[entry](1<<size), uint(64-size)
	for i := range s.keys {
		s.enter(i)
	}
}

// Afford refuses a size of n monomials if that is more than are allowed, or if the memory
// would not let the set grow to it and somewhat beyond.
func (s *Set) Afford(n, allowed int) error {
	if n > allowed {
		return &limit.SizeError{Limit: allowed}
	}
	if n <= s.afforded {
		return nil
	}
	// The next growth may double the set, and its table may then be a third full.
	const keyAndStart, tableEntries, powerSize = 12, 3 * 12, 4
	powers := 2 * float64(n) * float64(len(s.list.Powers)) / float64(max(s.Len(), 1))
	if powers > 2*MaxPowers {
		return ErrPowers
	}
	if err := memory.Check(2*float64(n)*(keyAndStart+tableEntries) + powers*powerSize); err != nil {
		return err
	}
	s.afforded = n + n/4
	return nil
}

// Seal frees what only adding to the set needs. Nothing may be added afterwards.
func (s *Set) Seal() { s.table = nil }

// Len returns the number of monomials.
func (s *Set) Len() int { return len(s.keys) }

// At returns monomial i. It must not be changed.
func (s *Set) At(i int) Monomial { return s.list.At(i) }

// List returns the monomials so far. They may be read while the set grows.
func (s *Set) List() List { return s.list }

// Highest returns the highest exponent of each variable.
func (s *Set) Highest() []uint16 {
	most := make([]uint16, s.Width())
	for _, p := range s.list.Powers {
		most[p.Var] = max(most[p.Var], p.Exp)
	}
	return most
}

// Add returns the index of a monomial, and adds it if it is new. So do the other
// Add methods.
func (s *Set) Add(m Monomial) int32 { return s.add(s.key(m), m, nil) }

// AddProducts adds the product of each monomial of a with each of b, and appends
// their indices to index, those of b varying fastest. It gives up with the error of
// [Set.Afford].
func (s *Set) AddProducts(index []int32, a, b *Set, allowed int) ([]int32, error) {
	last := make([]int32, b.Len())
	for i, first := range a.keys {
		for j, second := range b.keys {
			k := s.known(first+second, last[j])
			if k < 0 {
				k = s.add(first+second, a.At(i), b.At(j))
			}
			index, last[j] = append(index, k), k
		}
		if err := s.Afford(s.Len(), allowed); err != nil {
			return nil, err
		}
	}
	return index, nil
}

// AddShifted adds the set's own monomial i under each shift, and appends the
// indices to index.
func (s *Set) AddShifted(index []int32, i int, shifts []*Shift) []int32 {
	from := s.keys[i]
	for _, d := range shifts {
		k := s.known(from+d.key, d.last)
		if k < 0 {
			k = s.add(from+d.key, s.At(i), d.by)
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

// add makes the product of a and b, which has the given key, a member unless it is one.
func (s *Set) add(key uint64, a, b Monomial) int32 {
	n := s.Len()
	if n >= smallSet && 3*n >= 2*len(s.table) {
		s.Reserve(2*n + 1)
	}
	s.list.Append(a, b)
	if k := s.find(key, s.list.At(n)); k >= 0 {
		s.list = List{s.list.Start[:n+1], s.list.Powers[:s.list.Start[n]]}
		return k
	}
	s.keys = append(s.keys, key)
	if s.table != nil {
		s.enter(n)
	}
	return int32(n)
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
func (s *Set) find(key uint64, m Monomial) int32 {
	if s.table == nil {
		for i, k := range s.keys {
			if k == key && (s.exact || slices.Equal(s.At(i), m)) {
				return int32(i)
			}
		}
		return -1
	}
	for at := s.home(key); ; at = (at + 1) & (len(s.table) - 1) {
		e := &s.table[at]
		if e.next == 0 || uint64(e.low)|uint64(e.high)<<32 == key && (s.exact || slices.Equal(s.At(int(e.next-1)), m)) {
			return e.next - 1
		}
	}
}
