package sobol

import (
	_ "embed"
	"math/bits"
	"strconv"
	"strings"
	"sync"
)

// Dimensions is the number of coordinates of a point.
const Dimensions = 320

//go:embed directions.txt
var table string

// directions holds the direction numbers as words whose lowest bit is the first
// binary digit.
var directions = sync.OnceValue(func() *[Dimensions][32]uint32 {
	v := new([Dimensions][32]uint32)
	for k := range v[0] {
		v[0][k] = 1 << k
	}
	j := 1
	for line := range strings.Lines(table) {
		var numbers []uint32
		for field := range strings.FieldsSeq(line) {
			n, _ := strconv.Atoi(field)
			numbers = append(numbers, uint32(n))
		}
		extend(&v[j], numbers[0], numbers[1:])
		j++
	}
	return v
})

// extend fills in the direction numbers m[k]/2^(k+1) of one dimension. After the
// given ones, they follow the recurrence whose coefficients are those of the polynomial.
func extend(v *[32]uint32, polynomial uint32, m []uint32) {
	degree := len(m)
	for k := range v {
		if k < degree {
			v[k] = bits.Reverse32(m[k] << (31 - k))
			continue
		}
		v[k] = v[k-degree] << degree
		for i := 1; i <= degree; i++ {
			if polynomial>>(degree-i)&1 == 1 {
				v[k] ^= v[k-i]
			}
		}
	}
}

// Run is the number of consecutive points that [Fill] gives of each scrambling.
const Run = 8

// Fill sets dst[Run·s + i] to one coordinate of the point Run·run + i, as scrambled by
// seeds[s]. It is strictly between 0 and 1. Seeds should be random words, and
// different for each dimension.
func Fill(dst []float64, dimension int, run uint32, seeds []uint64) {
	v := &directions()[dimension]
	var digits [Run]uint32
	for n := run * Run; n != 0; n &= n - 1 {
		digits[0] ^= v[bits.TrailingZeros32(n)]
	}
	for i := 1; i < Run; i++ {
		digits[i] = digits[i&(i-1)] ^ v[bits.TrailingZeros(uint(i))]
	}
	for s, seed := range seeds {
		out := (*[Run]float64)(dst[s*Run:])
		for i, x := range digits {
			out[i] = (float64(int64(bits.Reverse64(scramble(uint64(x), seed))>>12)) + 0.5) / (1 << 52)
		}
	}
}

// scramble flips each bit of x by a function of the seed and the lower bits. Sums,
// products by odd numbers, and exclusive ors with even multiples all do just that.
// The first sum makes the result uniform, as the rest is one to one. Later steps take
// the high bits of the seed, which the leading digits have not yet seen.
func scramble(x, seed uint64) uint64 {
	x += seed
	x ^= x * 0x9e3779b97f4a7c16
	x *= seed>>32 | 1
	x ^= x * 0xbf58476d1ce4e5ba
	x += seed >> 44
	x ^= x * 0x94d049bb133111ee
	return x
}
