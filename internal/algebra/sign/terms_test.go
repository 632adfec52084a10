package sign

import (
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/polyjump/polyjump/sym"
)

// An affine function on a closed box takes every value between those at two corners.
func TestLongAffineSumsAreDecided(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		b, least, most := Box{}, int64(0), int64(0)
		var terms []sym.Expr
		for i := range rapid.IntRange(longSum, 80).Draw(t, "terms") {
			x, slope := fmt.Sprint("x", i), rapid.SampledFrom([]int64{-3, -1, 1, 2}).Draw(t, "slope")
			lo := rapid.Int64Range(-2, 2).Draw(t, "lower end")
			b[x] = Interval{Lo: Closed(sym.Int(lo)), Hi: Closed(sym.Int(lo + 1))}
			terms = append(terms, sym.Int(slope).Mul(sym.Symbol(x)))
			least += slope*lo + min(slope, 0)
			most += slope*lo + max(slope, 0)
		}
		sum, gap := sym.Sum(terms...), rapid.Int64Range(-1, 1).Draw(t, "gap")
		above, below := sum.Sub(sym.Int(least-gap)), sum.Sub(sym.Int(most+gap))
		for _, c := range []struct {
			Condition
			want bool
		}{
			{Condition{above, NonNegative}, gap >= 0}, {Condition{above, Positive}, gap > 0},
			{Condition{below, NonPositive}, gap >= 0}, {Condition{below, Negative}, gap > 0},
		} {
			p := &prover{ctx: t.Context(), steps: proofSteps}
			if got := p.byTerms(c.Expr, region{box: b}).within(c.Relation); got != c.want {
				t.Fatalf("%v: %v, want %v", c.Condition, got, c.want)
			}
		}
	})
}
