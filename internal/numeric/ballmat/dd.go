package ballmat

import (
	"math"

	"github.com/polyjump/polyjump/internal/numeric/ball"
)

type ddKernels struct{}

// addProduct returns z + x y. The high parts are multiplied and added without
// error; each rounding among the low parts is at most a unit of its result.
func addProduct(z, x, y ball.DD) ball.DD {
	p, e := ball.TwoProduct(x.Hi, y.Hi)
	u, v := x.Hi*y.Lo, x.Lo*y.Hi
	hi, f := ball.TwoSum(z.Hi, p)
	low, carry := e+(u+v), z.Lo+f
	r := math.Abs(x.Hi)*y.Rad + x.Rad*(math.Abs(y.Hi)+y.Rad)
	r += ball.Unit * (3*(math.Abs(u)+math.Abs(v)) + 2*(math.Abs(low)+math.Abs(carry)))
	if ball.MayUnderflow(p, r, x.Rad+y.Rad+math.Abs(x.Lo)+math.Abs(y.Lo)) && !x.IsZero() && !y.IsZero() {
		r += ball.Tiny
	}
	z.Hi, z.Lo = ball.TwoSum(hi, low+carry)
	z.Rad = (z.Rad + r) * (ball.Up * ball.Up)
	return z
}

// dot halves long sums, so that the error grows with the logarithm of the length.
func (t ddKernels) dot(a []ball.DD, ai []int32, b []ball.DD, bi []int32) (sum ball.DD) {
	if half := len(bi) / 2; half > 64 {
		sum = t.dot(a, ai, b, bi[:half])
		if ai == nil {
			a = a[half:]
		} else {
			ai = ai[half:]
		}
		return ball.DoubleDouble{}.Add(sum, t.dot(a, ai, b, bi[half:]))
	}
	if vectorized && ai == nil && len(bi) >= 2*lanes {
		var sums [lanes]ball.DD
		done := ddDot(&sums, a[:len(bi)], b, bi)
		var ar ball.DoubleDouble
		sum, a, bi = ar.Add(ar.Add(sums[0], sums[1]), ar.Add(sums[2], sums[3])), a[done:], bi[done:]
	}
	for k, j := range bi {
		if ai != nil {
			k = int(ai[k])
		}
		sum = addProduct(sum, a[k], b[j])
	}
	return sum
}

func (ddKernels) total(a []ball.DD, index []int32) (sum ball.DD) {
	for _, k := range index {
		sum = ball.DoubleDouble{}.Add(sum, a[k])
	}
	return sum
}

// addScaledDD adds x * b[k] to dst[index[k]].
func addScaledDD(dst []ball.DD, x ball.DD, b []ball.DD, index []int32) {
	if vectorized && len(index) >= lanes {
		done := ddAddScaled(dst, &x, b[:len(index)], index)
		b, index = b[done:], index[done:]
	}
	for k, i := range index {
		dst[i] = addProduct(dst[i], x, b[k])
	}
}

func (ddKernels) convolve(dst, a, b []ball.DD, index []int32) {
	for i, x := range a {
		addScaledDD(dst, x, b, index[i*len(b):][:len(b)])
	}
}

func (t ddKernels) correlate(dst, a, b []ball.DD, index []int32) {
	for i := range dst {
		dst[i] = t.dot(a, nil, b, index[i*len(a):][:len(a)])
	}
}

func (ddKernels) upper(a ball.DD) ball.Mag { return f64Kernels{}.upper(a.F64()) }

func (ddKernels) newSeries() []series[ball.DD] { return []series[ball.DD]{new(ddSeries)} }

func (ddKernels) newCombiner() combiner[ball.DD] {
	return &flatCombiner[ball.DD]{addScaled: addScaledDD}
}
