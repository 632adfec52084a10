package montecarlo

import (
	"math"
	"sync"
)

// A stream is a SplitMix64 generator: a counter, scrambled. It costs nothing to
// start, so everything random has a stream of its own, named by what it is for.
// That is why results do not depend on threads, and why nearby models and grids
// see the same random numbers. See Steele, Lea and Flood, "Fast splittable
// pseudorandom number generators", OOPSLA 2014.
type stream uint64

const stride = 0x9e3779b97f4a7c15 // 2^64 over the golden ratio

func scramble(s stream) uint64 {
	x := uint64(s)
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// branch returns the k-th of the independent streams that descend from s.
func (s stream) branch(k int) stream {
	return stream(scramble(stream(scramble(s)) + stream(k+1)*stride))
}

func (s *stream) next() uint64 {
	*s += stride
	return scramble(*s)
}

// Uniform returns a variate strictly between 0 and 1.
func (s *stream) Uniform() float64 { return (float64(s.next()>>12) + 0.5) / (1 << 52) }

func (s *stream) uniforms(dst []float64) {
	for i := range dst {
		dst[i] = s.Uniform()
	}
}

func (s *stream) exponential() float64 { return -math.Log(s.Uniform()) }

// Normal returns a standard normal variate.
func (s *stream) Normal() float64 {
	var z [1]float64
	s.normals(z[:])
	return z[0]
}

// A ziggurat covers the bell e^(-x²/2) with layers of equal area. Layer i is
// width[i] wide on each side, and lies between height[i] and height[i+1]. The
// lowest stands for the tails too. A point in a random layer is nearly always
// under the next one, and so under the bell. See Marsaglia and Tsang, "The ziggurat
// method for generating random variables", Journal of Statistical Software 5 (2000).
type ziggurat struct {
	width, height [layers + 1]float64
}

const layers = 1024

// tailStart is the width of the second layer for which the last one ends at
// the top of the bell.
const tailStart = 4.038849846109505

var normalZiggurat = sync.OnceValue(func() *ziggurat {
	z := new(ziggurat)
	z.width[1], z.height[1] = tailStart, math.Exp(-tailStart*tailStart/2)
	area := tailStart*z.height[1] + math.Sqrt(math.Pi/2)*math.Erfc(tailStart/math.Sqrt2)
	z.width[0] = area / z.height[1]
	for i := 2; i < layers; i++ {
		z.height[i] = z.height[i-1] + area/z.width[i-1]
		z.width[i] = math.Sqrt(-2 * math.Log(z.height[i]))
	}
	z.height[layers] = 1
	return z
})

// normals fills dst with standard normal variates.
func (s *stream) normals(dst []float64) {
	z := normalZiggurat()
	for len(dst) > 0 {
		n, layer := z.inner(s, dst)
		if n < len(dst) && z.accept(s, layer, &dst[n]) {
			n++
		}
		dst = dst[n:]
	}
}

// inner draws points into dst until one, dst[n], is not under the next layer.
// It makes no calls, so that its variables stay in registers.
func (z *ziggurat) inner(s *stream, dst []float64) (n int, layer uint64) {
	counter := *s
	for n = range dst {
		counter += stride
		bits := scramble(counter)
		layer = bits % layers
		x := float64(int64(bits)>>11) * (1.0 / (1 << 52)) * z.width[layer]
		dst[n] = x
		if limit := z.width[layer+1]; x*x >= limit*limit {
			*s = counter
			return n, layer
		}
	}
	*s = counter
	return len(dst), 0
}

// accept decides on a point at the rim of a layer. One beyond the lowest layer
// is replaced by a draw from the tail.
func (z *ziggurat) accept(s *stream, layer uint64, x *float64) bool {
	if layer > 0 {
		y := z.height[layer] + s.Uniform()*(z.height[layer+1]-z.height[layer])
		return y < math.Exp(-*x**x/2)
	}
	for {
		if excess := s.exponential() / tailStart; excess*excess < 2*s.exponential() {
			*x = math.Copysign(tailStart+excess, *x)
			return true
		}
	}
}
