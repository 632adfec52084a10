package monomial

import (
	"math"
	"math/big"
)

// Keys
//
// The key of a monomial is the sum of its exponents, each times a weight of its variable.
// With d variables and degrees up to n, two choices of weights make distinct monomials
// have distinct keys, as long as those fit in a word.
//
// The first takes the exponents as digits in the base n + 1. It suits few variables.
//
// The second suits low degrees. Number the variables from 1, take a prime p above both
// d and n, and see a monomial as a list of n numbers: its variables with repetition, and
// zeros for the rest. The weight of v has the n digits v^k mod p, for k = 1, ..., n, in a
// base so large that sums of n do not carry. The key then tells the first n power sums of
// the list modulo p. By Newton's identities, which divide by nothing above n, those tell
// the polynomial whose roots the list is, and so the list.
//
// Where neither fits the weights are scrambled, and a matching key is only a hint.

// A Space is the monomials in a number of variables, up to a degree.
type Space struct {
	weights []uint64
	exact   bool // distinct monomials have distinct keys
}

// NewSpace returns the space of the monomials in width variables, at most
// [limit.Variables], whose exponents add up to no more than the degree.
func NewSpace(width, degree int) *Space {
	s := &Space{weights: make([]uint64, width), exact: true}
	if fitsInWord(width, degree+1) {
		s.weighByPosition(uint64(degree + 1))
		return s
	}
	p := primeAbove(max(width, degree))
	if base := degree*(p-1) + 1; fitsInWord(degree, base) {
		s.weighByPowers(degree, uint64(p), uint64(base))
		return s
	}
	s.exact = false
	s.weighAtRandom()
	return s
}

func fitsInWord(digits, base int) bool { return float64(digits)*math.Log2(float64(base)) < 63.99 }

func primeAbove(n int) int {
	for n++; !big.NewInt(int64(n)).ProbablyPrime(0); n++ { // exact below 2^64
	}
	return n
}

func (s *Space) weighByPosition(base uint64) {
	w := uint64(1)
	for v := range s.weights {
		s.weights[v] = w
		w *= base
	}
}

func (s *Space) weighByPowers(digits int, p, base uint64) {
	for v := range s.weights {
		power := uint64(1)
		for range digits {
			power = power * uint64(v+1) % p
			s.weights[v] = s.weights[v]*base + power
		}
	}
}

func (s *Space) weighAtRandom() {
	w := uint64(1)
	for v := range s.weights {
		s.weights[v] = w
		w = (w^w>>29)*0xbf58476d1ce4e5b9 + 0x9e3779b97f4a7c15
	}
}

// Width returns the number of variables.
func (s *Space) Width() int { return len(s.weights) }

func (s *Space) key(m Monomial) uint64 {
	var key uint64
	for _, p := range m {
		key += uint64(p.Exp) * s.weights[p.Var]
	}
	return key
}

// A Shift multiplies monomials by a fixed quotient of two. It serves one set.
type Shift struct {
	key  uint64
	last int32    // the index that it last led to
	by   Monomial // with exponents modulo 2^16
}

// Shift returns the shift that multiplies by one monomial and divides by another.
func (s *Space) Shift(times, over Monomial) Shift {
	inverse := make(Monomial, len(over))
	for k, p := range over {
		inverse[k] = Power{p.Var, -p.Exp}
	}
	return Shift{key: s.key(times) - s.key(over), by: AppendProduct(nil, times, inverse)}
}
