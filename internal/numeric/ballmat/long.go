package ballmat

import (
	"math"
	"math/big"
	"math/bits"

	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// Sums of products of big floats spend most of their time shifting, rounding
// and allocating. Here exponents count whole words, so nothing is shifted; the
// words of a product go straight into a fixed-point sum, without those that are
// too small to matter; and a sum is rounded once.

const wordBits = bits.UintSize

// wordsBelow returns the floor of n / wordBits.
func wordsBelow(n int) int { return n >> bits.TrailingZeros(wordBits) }

// A long is a ball with midpoint ±words * 2^(wordBits*exp). It owns its words.
type long struct {
	words      []big.Word // least significant first; neither end is 0
	exp        int
	neg        bool
	upper, rad ball.Mag // upper bounds |midpoint| + rad
}

// set sets z to a, using scratch.
func (z *long) set(a ball.Big, scratch *big.Float) {
	mid := a.Mid()
	exp := wordsBelow(mid.MantExp(nil) - int(mid.Prec()))
	var n big.Int
	scratch.SetMantExp(mid, -exp*wordBits).Int(n.SetBits(z.words[:0]))
	z.words = n.Bits()
	z.setWords(z.words, exp, mid.Signbit(), a.Rad())
}

// setWords copies a midpoint into z, without the zeros at either end.
func (z *long) setWords(words []big.Word, exp int, neg bool, rad ball.Mag) {
	for len(words) > 0 && words[len(words)-1] == 0 {
		words = words[:len(words)-1]
	}
	for len(words) > 0 && words[0] == 0 {
		words, exp = words[1:], exp+1
	}
	z.exp, z.neg, z.upper, z.rad = exp, neg, rad, rad
	if n := len(words); n > 0 {
		top := float64(words[n-1])
		if n > 1 {
			top += (float64(words[n-2]) + 1) / (1 << wordBits)
		}
		z.upper = rad.Add(ball.NewMag(top*ball.Up, (exp+n-1)*wordBits))
	}
	if z.upper.IsInf() {
		words, z.rad = nil, z.upper
	}
	z.words = append(z.words[:0], words...)
}

// widen adds to the radius.
func (z *long) widen(rad ball.Mag) { z.upper, z.rad = z.upper.Add(rad), z.rad.Add(rad) }

// ball rounds z to prec bits.
func (z *long) ball(prec uint) ball.Big {
	if z.upper.IsZero() {
		return ball.Big{}
	}
	var n big.Int
	mid, rad := new(big.Float).SetPrec(prec).SetInt(n.SetBits(z.words)), z.rad
	if mid.Acc() != big.Exact {
		rad = rad.Add(ball.NewMag(0.5, mid.MantExp(nil)+z.exp*wordBits-int(prec)))
	}
	if z.neg {
		mid.Neg(mid)
	}
	return ball.NewBig(mid.SetMantExp(mid, z.exp*wordBits), rad)
}

// An accumulator sums products of longs in fixed point. Its unit follows the
// largest product so far, so that what is dropped is below 2^-prec times that.
type accumulator struct {
	plus, minus []big.Word // the sums of the positive and of the negative products
	exp         int        // of the unit, in words; noExp while both are zero
	depth       int        // how many bits below a product the unit must be
	dropped     int        // bounds what was dropped, in multiples of 2^wordBits units
	rad         ball.MagSum
	scratch     big.Int
}

const noExp = math.MinInt

// newAccumulators returns n empty accumulators that share nothing.
func newAccumulators(n int, prec uint) []accumulator {
	depth := int(prec) + wordBits + bits.Len(prec/wordBits) + 4
	size := wordsBelow(depth) + 3
	all, words := make([]accumulator, n), make([]big.Word, 2*n*size)
	for i := range all {
		all[i] = accumulator{plus: words[:size], minus: words[size : 2*size], exp: noExp, depth: depth}
		words = words[2*size:]
	}
	return all
}

// addProduct adds x y.
func (s *accumulator) addProduct(x, y *long) {
	s.rad.AddProduct(x.upper, y.rad)
	s.rad.AddProduct(x.rad, y.upper)
	a, b := x.words, y.words
	if len(a) == 0 || len(b) == 0 {
		return
	}
	_, ex := x.upper.Frexp()
	_, ey := y.upper.Frexp()
	if exp := wordsBelow(ex + ey - s.depth); exp > s.exp {
		s.raise(exp)
	}
	sum := s.plus
	if x.neg != y.neg {
		sum = s.minus
	}
	skip := s.exp - x.exp - y.exp
	if skip > 0 {
		s.dropped += min(len(a), len(b)) + 1
	} else {
		sum, skip = sum[-skip:], 0
	}
	if min(len(a), len(b)) >= longProduct {
		var u, v big.Int
		a, b = s.scratch.Mul(u.SetBits(a), v.SetBits(b)).Bits(), longOne.words
	}
	addHighProduct(sum, a, b, skip)
}

// longProduct is the number of words from which the whole product by math/big
// is faster than half of it by addHighProduct.
const longProduct = 16

var longOne = long{words: []big.Word{1}, upper: ball.NewMag(1, 0)}

// addHighProduct adds a[i] b[j] to sum at word i+j-skip, wherever i+j >= skip.
// The sum must have room for the result. It goes column by column, so that
// carries stay in registers.
func addHighProduct(sum, a, b []big.Word, skip int) {
	var low, middle uint
	for column := skip; column < len(a)+len(b)-1 || low|middle != 0; column++ {
		var high, carry uint
		low, carry = bits.Add(low, uint(sum[column-skip]), 0)
		middle += carry
		for i, j := min(column, len(a)-1), max(0, column-len(a)+1); i >= 0 && j < len(b); i, j = i-1, j+1 {
			hi, lo := bits.Mul(uint(a[i]), uint(b[j]))
			low, carry = bits.Add(low, lo, 0)
			middle, carry = bits.Add(middle, hi, carry)
			high, _ = bits.Add(high, 0, carry)
		}
		sum[column-skip], low, middle = big.Word(low), middle, high
	}
}

// raise makes the unit larger.
func (s *accumulator) raise(exp int) {
	if s.exp != noExp {
		by := min(exp-s.exp, len(s.plus))
		for _, sum := range [...][]big.Word{s.plus, s.minus} {
			if !allZero(sum[:by]) {
				s.dropped++
			}
			clear(sum[copy(sum, sum[by:]):])
		}
	}
	s.exp = exp
}

func allZero(words []big.Word) bool {
	for _, w := range words {
		if w != 0 {
			return false
		}
	}
	return true
}

// take moves the sum to z and empties the accumulator.
func (s *accumulator) take(z *long) {
	if s.exp == noExp {
		z.setWords(nil, 0, false, s.rad.Mag())
		s.rad = ball.MagSum{}
		return
	}
	larger, smaller, i := s.plus, s.minus, len(s.plus)-1
	for i > 0 && larger[i] == smaller[i] {
		i--
	}
	neg := larger[i] < smaller[i]
	if neg {
		larger, smaller = smaller, larger
	}
	var borrow uint
	for i, w := range smaller {
		var d uint
		d, borrow = bits.Sub(uint(larger[i]), uint(w), borrow)
		larger[i], smaller[i] = big.Word(d), 0
	}
	if larger[0] != 0 {
		s.dropped++
	}
	s.rad.AddProduct(ball.NewMag(float64(s.dropped), (s.exp+1)*wordBits), longOne.upper)
	z.setWords(larger[1:], s.exp+1, neg, s.rad.Mag())
	clear(larger)
	s.exp, s.dropped, s.rad = noExp, 0, ball.MagSum{}
}
