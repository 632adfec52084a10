package montecarlo

import "math"

// The loops in this file take most of the time of a step. Each leaves as many
// entries as it can to vector instructions, which do the same operations in the
// same order. The conversions to float64 forbid fused multiply-adds, so the bits
// are the same with and without them.

// affine sets dst to a·x + c. It may be x.
func affine(dst, x []float64, a, c float64) {
	x = x[:len(dst)]
	for i := affineWide(dst, x, a, c); i < len(dst); i++ {
		dst[i] = float64(a*x[i]) + c
	}
}

// blend sets dst to a·x + b·y + c. It may be x or y.
func blend(dst, x, y []float64, a, b, c float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	for i := blendWide(dst, x, y, a, b, c); i < len(dst); i++ {
		dst[i] = float64(a*x[i]) + float64(b*y[i]) + c
	}
}

// multiply sets dst to x·y.
func multiply(dst, x, y []float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	for i := multiplyWide(dst, x, y); i < len(dst); i++ {
		dst[i] = x[i] * y[i]
	}
}

// dot returns Σ x·y, for lengths that are multiples of dotWidth. It keeps that many partial sums.
func dot(x, y []float64) float64 {
	var sums [dotWidth]float64
	y = y[:len(x)]
	for i := dotWide(&sums, x, y); i < len(x); i++ {
		sums[i%dotWidth] += float64(x[i] * y[i])
	}
	for half := dotWidth / 2; half > 0; half /= 2 {
		for i := range half {
			sums[i] += sums[i+half]
		}
	}
	return sums[0]
}

const dotWidth = 16

// The constants of exponentiate.
const (
	expRange = 700
	expRound = 3 << 51 // adding it leaves the nearest integer in the low bits
	expHigh  = 0x1.62e42feep-9
	expLow   = math.Ln2/256 - expHigh // k·expHigh is exact
)

// powersOfTwo holds the bits of 2^(j/256).
var powersOfTwo = func() (t [256]uint64) {
	for j := range t {
		t[j] = math.Float64bits(math.Exp2(float64(j) / 256))
	}
	return t
}()

// exponentiate sets dst to e^x, within two units in the last place. With
// x = k·ln2/256 + r and |r| ≤ ln2/512, e^x is 2^(k/256), from a table, times
// five terms of the series of e^r.
func exponentiate(dst, x []float64) {
	x = x[:len(dst)]
	for i := exponentiateWide(dst, x); i < len(dst); i++ {
		if !(math.Abs(x[i]) < expRange) {
			dst[i] = math.Exp(x[i])
			continue
		}
		shifted := float64(x[i]*(256/math.Ln2)) + expRound
		bits, k := math.Float64bits(shifted), shifted-expRound
		r := x[i] - float64(k*expHigh) - float64(k*expLow)
		scale := math.Float64frombits(powersOfTwo[bits%256] + bits>>8<<52)
		r2 := float64(r * r)
		series := float64(r*(1.0/6)) + 0.5 + float64(r2*(1.0/24))
		dst[i] = float64((float64(series*r2)+r)*scale) + scale
	}
}
