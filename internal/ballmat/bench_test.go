package ballmat

import (
	"fmt"
	"testing"

	"github.com/polyjump/polyjump/internal/ball"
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
