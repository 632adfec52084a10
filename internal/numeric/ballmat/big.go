package ballmat

import (
	"math/big"
	"math/bits"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// bigKernels are the kernels of big floats with so many bits.
type bigKernels uint

// appendLongs appends values to dst, reusing the words that its storage holds.
func appendLongs(dst []long, values []ball.Big) []long {
	var scratch big.Float
	from := len(dst)
	dst = slices.Grow(dst, len(values))[:from+len(values)]
	for i, x := range values {
		dst[from+i].set(x, &scratch)
	}
	return dst
}

// accumulator returns one with bits to spare for a sum of n terms.
func (t bigKernels) accumulator(n int) *accumulator {
	return &newAccumulators(1, uint(t)+uint(bits.Len(uint(n))))[0]
}

func (t bigKernels) dot(a []ball.Big, ai []int32, b []ball.Big, bi []int32) ball.Big {
	var (
		x, y    long
		scratch big.Float
	)
	sum := t.accumulator(len(bi))
	for k, j := range bi {
		if ai != nil {
			k = int(ai[k])
		}
		x.set(a[k], &scratch)
		y.set(b[j], &scratch)
		sum.addProduct(&x, &y)
	}
	sum.take(&x)
	return x.ball(uint(t))
}

func (t bigKernels) total(a []ball.Big, index []int32) (sum ball.Big) {
	for n, k := range index {
		if n == 0 {
			sum = a[k]
		} else {
			sum = ball.Precision(t).Add(sum, a[k])
		}
	}
	return sum
}

func (t bigKernels) convolve(dst, a, b []ball.Big, index []int32) {
	c := t.newCombiner()
	c.reset(len(dst))
	c.store(0, b)
	for i, x := range a {
		c.add(x, 0, index[i*len(b):][:len(b)])
	}
	for i := range dst {
		dst[i] = c.take(int32(i))
	}
}

func (t bigKernels) correlate(dst, a, b []ball.Big, index []int32) {
	x, y, sum := appendLongs(nil, a), appendLongs(nil, b), t.accumulator(len(a))
	var z long
	for i := range dst {
		for k, j := range index[i*len(a):][:len(a)] {
			sum.addProduct(&x[k], &y[j])
		}
		sum.take(&z)
		dst[i] = z.ball(uint(t))
	}
}

func (bigKernels) upper(a ball.Big) ball.Mag { return a.Upper() }

func (t bigKernels) newSeries() []series[ball.Big] {
	return []series[ball.Big]{&bigSeries{prec: uint(t)}}
}

func (t bigKernels) newCombiner() combiner[ball.Big] { return &bigCombiner{prec: uint(t)} }

type bigCombiner struct {
	prec    uint
	stored  []long
	sums    []accumulator
	x       long
	scratch big.Float
}

func (c *bigCombiner) reset(n int) { c.sums = newAccumulators(n, c.prec) }

func (c *bigCombiner) store(from int, values []ball.Big) {
	c.stored = appendLongs(c.stored[:from], values)
}

func (c *bigCombiner) add(x ball.Big, from int, index []int32) {
	c.x.set(x, &c.scratch)
	for k, i := range index {
		c.sums[i].addProduct(&c.x, &c.stored[from+k])
	}
}

func (c *bigCombiner) take(i int32) ball.Big {
	c.sums[i].take(&c.x)
	return c.x.ball(c.prec)
}
