package ballmat

import (
	"math"
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/polyjump/polyjump/internal/numeric/ball"
)

func TestProductsContainExactSums(t *testing.T) {
	number := rapid.OneOf(rapid.Float64Range(-2, 2), rapid.Float64Range(-1e150, 1e150), rapid.Just(0.0), rapid.Just(3e-170))
	rapid.Check(t, func(t *rapid.T) {
		a, b := rapid.SliceOfN(number, 1, 6).Draw(t, "a"), rapid.SliceOfN(number, 1, 40).Draw(t, "b")
		width := rapid.SampledFrom([]float64{0, 1e-20, 0.1}).Draw(t, "width")
		for _, vectorized = range []bool{false, vectorized} {
			products(t, ball.Float64{}, a, b, width)
			products(t, ball.DoubleDouble{}, a, b, width)
		}
		products(t, ball.Precision(rapid.IntRange(40, 1400).Draw(t, "bits")), a, b, width)
	})
}

// products multiplies two polynomials with coefficients a/3 and b/7, by each function.
func products[T any](t *rapid.T, ar ball.Arith[T], a, b []float64, width float64) {
	divide := func(xs []float64, by int64) []T {
		out := balls(ar, xs, width)
		for i := range out {
			out[i] = ar.Quo(out[i], ar.Int(by))
		}
		return out
	}
	x, y, n := divide(a, 3), divide(b, 7), len(a)+len(b)-1
	want := make([]big.Rat, n)
	var forward, backward []int32
	for i := range a {
		for j := range b {
			p := big.NewRat(1, 21)
			p.Mul(p, new(big.Rat).SetFloat64(a[i])).Mul(p, new(big.Rat).SetFloat64(b[j]))
			want[i+j].Add(&want[i+j], p)
			forward = append(forward, int32(i+j))
		}
	}
	for k := range n {
		for j := range b {
			backward = append(backward, int32(k-j+len(b)))
		}
	}
	padded := make([]T, len(a)+2*len(b))
	copy(padded[len(b):], x)
	convolved, correlated := make([]T, n), make([]T, n)
	Convolve(ar, convolved, x, y, forward)
	Correlate(ar, correlated, y, padded, backward)
	for k := range n {
		for f, got := range []T{convolved[k], correlated[k], dotOf(ar, y, padded, backward[k*len(b):])} {
			mid, rad := ar.Big(got)
			m, _ := mid.Rat(nil)
			r, _ := rad.Rat(nil)
			if m.Abs(m.Sub(m, &want[k])).Cmp(r) > 0 {
				t.Fatalf("%d bits, function %d, coefficient %d: %v ± %v", ar.Prec(), f, k, mid, rad)
			}
		}
	}
}

func TestProductsAreTight(t *testing.T) {
	tight(t, ball.Float64{}, 1e6)
	tight(t, ball.DoubleDouble{}, 1e5)
	tight(t, ball.Precision(256), 1e4)
}

func tight[T any](t *testing.T, ar ball.Arith[T], n int) {
	a, index := make([]T, n), make([]int32, n)
	b := []T{ar.Sqrt(ar.Int(2)), ar.Pi(), ar.Sqrt(ar.Int(3))}
	for i := range a {
		a[i], index[i] = b[i%3], int32(i%2)
	}
	if bits := ar.Accuracy(dotOf(ar, a, b, index)); bits < int(ar.Prec())-6 {
		t.Errorf("%d bits: a sum of %d terms has %d", ar.Prec(), n, bits)
	}
	repeated := make([]T, 2)
	Convolve(ar, repeated, b[:1], a[:24], index)
	if sign, _ := ar.Sign(ar.Sub(ar.Add(repeated[0], repeated[1]), dotOf(ar, a[:24], b, make([]int32, 24)))); sign != 0 {
		t.Errorf("%d bits: repeated indices lose products", ar.Prec())
	}
	small, dst := []T{ar.Int(3), ar.Int(-5)}, make([]T, 3)
	Convolve(ar, dst, small, small, []int32{0, 1, 1, 2})
	if ar.Accuracy(dst[1]) != math.MaxInt32 || ar.Accuracy(dotOf(ar, small, dst, []int32{2, 1})) != math.MaxInt32 {
		t.Errorf("%d bits: small integers are not exact", ar.Prec())
	}
}

// dotOf returns the sum of a[i] * b[index[i]].
func dotOf[T any](ar ball.Arith[T], a, b []T, index []int32) T {
	sum := make([]T, 1)
	Correlate(ar, sum, a, b, index[:len(a)])
	return sum[0]
}
