package zpoly

import (
	"iter"
	"math/big"
	"math/bits"
)

// A field is the integers modulo a prime below 2^62.
type field uint64

// fields yields the largest such primes in decreasing order.
func fields() iter.Seq[field] {
	return func(yield func(field) bool) {
		const largest = 1<<62 - 57 // most uses need no other
		var n big.Int
		for p := uint64(largest); ; p -= 2 {
			// ProbablyPrime makes no mistake below 2^64.
			if (p == largest || n.SetUint64(p).ProbablyPrime(0)) && !yield(field(p)) {
				return
			}
		}
	}
}

func (f field) big() *big.Int { return new(big.Int).SetUint64(uint64(f)) }

func (f field) reduce(x ...*big.Int) []uint64 {
	p, r := f.big(), new(big.Int)
	residues := make([]uint64, len(x))
	for i, a := range x {
		residues[i] = r.Mod(a, p).Uint64()
	}
	return residues
}

func (f field) neg(a uint64) uint64 { return (uint64(f) - a) % uint64(f) }

func (f field) mul(a, b uint64) uint64 {
	hi, lo := bits.Mul64(a, b)
	_, r := bits.Div64(hi, lo, uint64(f))
	return r
}

func (f field) inverse(a uint64) uint64 {
	x := new(big.Int).SetUint64(a)
	return x.ModInverse(x, f.big()).Uint64()
}

// addMultiple adds c x[k] to y[k] for every k that is a multiple of stride.
// One division serves all: with w = floor(c 2^64 / p), the high word of w x is
// the quotient of c x by p, or one less.
func (f field) addMultiple(y []uint64, c uint64, x []uint64, stride int) {
	if c == 0 {
		return
	}
	p := uint64(f)
	w, _ := bits.Div64(c, 0, p)
	for k := 0; k < len(x); k += stride {
		q, _ := bits.Mul64(w, x[k])
		r := y[k] + c*x[k] - q*p
		r = min(r, r-p)
		y[k] = min(r, r-p)
	}
}

// A lift builds integers from their residues by the Chinese remainder theorem.
type lift struct {
	values  Poly // the solutions of least absolute value
	modulus *big.Int
}

func newLift(n int) *lift {
	l := &lift{make(Poly, n), big.NewInt(1)}
	for k := range l.values {
		l.values[k] = new(big.Int)
	}
	return l
}

// add takes in the residues modulo one more prime and reports whether they
// changed any value.
func (l *lift) add(f field, residues []uint64) (changed bool) {
	p, inverse := uint64(f), f.inverse(f.reduce(l.modulus)[0])
	var t big.Int
	for k, have := range f.reduce(l.values...) {
		digit := int64(f.mul(residues[k]+p-have, inverse))
		if digit > int64(p/2) {
			digit -= int64(p)
		}
		changed = changed || digit != 0
		l.values[k].Add(l.values[k], t.Mul(l.modulus, big.NewInt(digit)))
	}
	l.modulus.Mul(l.modulus, f.big())
	return changed
}
