package ballmat

import (
	"math"

	"github.com/polyjump/polyjump/internal/ball"
)

type f64Tier struct{}

// inflation bounds the relative error in a sum of n non-negative terms, each
// from a few operations.
func inflation(n int) float64 { return 1 + float64(n+8)*2*ball.Unit }

// dot collects the exact rounding errors in a second sum, so the result is as
// good as one computed in twice the precision.
func (f64Tier) dot(a []ball.F64, ai []int32, b []ball.F64, bi []int32) ball.F64 {
	var sum, rest, rad, slack float64
	for k, j := range bi {
		if ai != nil {
			k = int(ai[k])
		}
		x, y := a[k], b[j]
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

func (f64Tier) total(a []ball.F64, index []int32) ball.F64 {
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

func (f64Tier) convolve(dst, a, b []ball.F64, index []int32) {
	for i, x := range a {
		addScaledF64(dst, x, b, index[i*len(b):][:len(b)])
	}
}

func (t f64Tier) correlate(dst, a, b []ball.F64, index []int32) {
	for i := range dst {
		dst[i] = t.dot(a, nil, b, index[i*len(a):][:len(a)])
	}
}

func (f64Tier) upper(a ball.F64) ball.Mag { return ball.NewMag((math.Abs(a.Mid)+a.Rad)*ball.Up, 0) }

func (f64Tier) newSeries() []series[ball.F64] {
	return []series[ball.F64]{new(positiveSeries), new(f64Series)}
}

func (f64Tier) newCombiner() combiner[ball.F64] {
	return &flatCombiner[ball.F64]{addScaled: addScaledF64}
}
