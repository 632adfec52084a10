package ballmat

import (
	"math"

	"github.com/polyjump/polyjump/internal/numeric/ball"
)

type f64Kernels struct{}

// inflation bounds the relative error in a sum of n non-negative terms, each
// from a few operations.
func inflation(n int) float64 { return 1 + float64(n+8)*2*ball.Unit }

// A dotSum holds the partial sums of a dot product, by lane.
type dotSum struct {
	sum   vector
	rest  vector // the exact rounding errors of sum, added up
	rad   vector
	slack vector // bounds the rounding errors of rest, in units
}

// dot collects the exact rounding errors in a second sum, so the result is as
// good as one computed in twice the precision.
func (f64Kernels) dot(a []ball.F64, ai []int32, b []ball.F64, bi []int32) ball.F64 {
	var sum, rest, rad, slack float64
	done := 0
	if vectorized && ai == nil && len(bi) >= 2*lanes {
		var s dotSum
		done = f64Dot(&s, a[:len(bi)], b, bi)
		for lane := range lanes {
			var f float64
			sum, f = ball.TwoSum(sum, s.sum[lane])
			f += s.rest[lane]
			rest += f
			rad += s.rad[lane]
			slack += s.slack[lane] + math.Abs(f) + math.Abs(rest)
		}
	}
	for k := done; k < len(bi); k++ {
		at := k
		if ai != nil {
			at = int(ai[k])
		}
		x, y := a[at], b[bi[k]]
		p, e := ball.TwoProduct(x.Mid, y.Mid)
		r := math.Abs(x.Mid)*y.Rad + x.Rad*(math.Abs(y.Mid)+y.Rad)
		if ball.MayUnderflow(p, r, x.Rad+y.Rad) && !x.IsZero() && !y.IsZero() {
			r += ball.Tiny
		}
		var f float64
		sum, f = ball.TwoSum(sum, p)
		rest += e + f
		rad += r
		slack += math.Abs(e+f) + math.Abs(rest)
	}
	sum, rest = ball.TwoSum(sum, rest)
	return ball.F64{Mid: sum, Rad: (rad + math.Abs(rest) + 2*ball.Unit*slack) * inflation(len(bi))}
}

func (f64Kernels) total(a []ball.F64, index []int32) ball.F64 {
	var sum, rad float64
	for _, k := range index {
		var e float64
		sum, e = ball.TwoSum(sum, a[k].Mid)
		rad += a[k].Rad + math.Abs(e)
	}
	return ball.F64{Mid: sum, Rad: rad * inflation(len(index))}
}

// addScaledF64 adds x * b[k] to dst[index[k]].
func addScaledF64(dst []ball.F64, x ball.F64, b []ball.F64, index []int32) {
	b = b[:len(index)]
	if vectorized && len(index) >= lanes {
		done := f64AddScaled(dst, &x, b, index)
		b, index = b[done:], index[done:]
	}
	size := math.Abs(x.Mid) + x.Rad
	for k, i := range index {
		y, z := b[k], &dst[i]
		p, e := ball.TwoProduct(x.Mid, y.Mid)
		r := size*y.Rad + x.Rad*math.Abs(y.Mid)
		if ball.MayUnderflow(p, r, x.Rad+y.Rad) && size != 0 && !y.IsZero() {
			r += ball.Tiny
		}
		sum, f := ball.TwoSum(z.Mid, p)
		z.Mid, z.Rad = sum, (z.Rad+r+math.Abs(e+f))*ball.Up
	}
}

func (f64Kernels) convolve(dst, a, b []ball.F64, index []int32) {
	for i, x := range a {
		addScaledF64(dst, x, b, index[i*len(b):][:len(b)])
	}
}

func (t f64Kernels) correlate(dst, a, b []ball.F64, index []int32) {
	for i := range dst {
		dst[i] = t.dot(a, nil, b, index[i*len(a):][:len(a)])
	}
}

func (f64Kernels) upper(a ball.F64) ball.Mag { return ball.NewMag((math.Abs(a.Mid)+a.Rad)*ball.Up, 0) }

func (f64Kernels) newSeries() []series[ball.F64] {
	return []series[ball.F64]{new(positiveSeries), new(f64Series)}
}

func (f64Kernels) newCombiner() combiner[ball.F64] {
	return &flatCombiner[ball.F64]{addScaled: addScaledF64}
}
