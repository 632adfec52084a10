package density_test

import (
	"fmt"
	"testing"

	. "github.com/polyjump/polyjump/density"
)

// BenchmarkCall prices a call at the money, error included, on a variable as
// skewed as that of the paper's swaption.
func BenchmarkCall(b *testing.B) {
	l := lognormal(0.17)
	l.Lower = -inf
	for _, opts := range []Options{{Method: MaxEnt, Moments: 4, Width: 12}, {Method: MaxEnt, Moments: 6, Width: 12}, {Method: MaxEnt, Moments: 12, Width: 12}, {Method: Fourier, Moments: 12}, {}} {
		b.Run(fmt.Sprint(opts.Method, "-", opts.Moments), func(b *testing.B) {
			var w Workspace
			f := callOn(G(), 1)
			b.ReportAllocs()
			for b.Loop() {
				if _, err := w.Expect(b.Context(), l.Variable, f, opts); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
