package ballmat

import (
	"fmt"
	"testing"

	"github.com/polyjump/polyjump/internal/numeric/ball"
)

func BenchmarkExp(b *testing.B) {
	for _, c := range []struct {
		name string
		q    problem
	}{
		{"triangular", cir(2, 1.5, 0.04, 0.3, 0.05, 1)},
		{"triangular", lattice(3, 3, 0, 1)},
		{"triangular", lattice(4, 7, 0, 1)},
		{"triangular", lattice(5, 10, 0, 1)},
		{"signed", lattice(4, 7, -0.05, 1)},
		{"stiff", lattice(2, 4, 0, 1e7)},
		{"stiff", lattice(4, 7, 0, 1e12)},
		{"basket", lattice(10, 8, 0.05, 2)},
	} {
		name := fmt.Sprintf("%s-%d", c.name, len(c.q.v))
		b.Run("float64/"+name, func(b *testing.B) { benchmarkExp(b, ball.Float64{}, c.q) })
		b.Run("double-double/"+name, func(b *testing.B) { benchmarkExp(b, ball.DoubleDouble{}, c.q) })
		if len(c.q.v) < 1000 {
			b.Run("256bits/"+name, func(b *testing.B) { benchmarkExp(b, ball.Precision(256), c.q) })
		}
	}
}

func benchmarkExp[T any](b *testing.B, ar ball.Arith[T], q problem) {
	var w Workspace[T]
	values, v, dst := balls(ar, q.values, 0), balls(ar, q.v, 0), make([]T, len(q.v))
	for i := range values {
		values[i] = ar.Mul(values[i], ar.Quo(ar.Int(22), ar.Int(21)))
	}
	for b.Loop() {
		if err := Exp(b.Context(), ar, &w, q.p, values, ar.Float(q.t, 0), dst, v); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(b.Elapsed())/w.Work, "ns/multiply-add")
	b.ReportMetric(float64(ar.Accuracy(dst[len(dst)-1])), "bits")
}

func BenchmarkProducts(b *testing.B) {
	b.Run("float64", func(b *testing.B) { benchmarkProducts(b, ball.Float64{}) })
	b.Run("double-double", func(b *testing.B) { benchmarkProducts(b, ball.DoubleDouble{}) })
	b.Run("256bits", func(b *testing.B) { benchmarkProducts(b, ball.Precision(256)) })
}

// benchmarkProducts does 10,000 multiply-adds by each function.
func benchmarkProducts[T any](b *testing.B, ar ball.Arith[T]) {
	const n = 100
	x, dst, index := make([]T, 2*n), make([]T, 2*n), make([]int32, n*n)
	for i := range x {
		x[i] = ar.Sin(ar.Int(int64(i + 1)))
	}
	for k := range index {
		index[k] = int32(k/n + k%n)
	}
	b.Run("Convolve", func(b *testing.B) {
		for b.Loop() {
			Convolve(ar, dst, x[:n], x[n:], index)
		}
	})
	b.Run("Correlate", func(b *testing.B) {
		for b.Loop() {
			Correlate(ar, dst[:n], x[:n], x, index)
		}
	})
	b.Run("Dot", func(b *testing.B) {
		for b.Loop() {
			for i := range n {
				dotOf(ar, x[:n], x, index[i*n:])
			}
		}
	})
}
