package process_test

import (
	"slices"
	"testing"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/process"
)

// With equal correlations among n motions, the least that is possible is -1/(n - 1).
func TestManyCorrelations(t *testing.T) {
	const motions = 41
	for rho, want := range map[float64]process.Verdict{0.1: process.Holds, -0.025: process.Holds, -0.0251: process.Fails} {
		s := process.Spec{Factors: []process.Factor{{Name: "X", Noise: slices.Repeat([]expr.Expr{n(1)}, motions)}}}
		for i := range motions {
			for k := range i {
				s.Correlations = append(s.Correlations, process.Pair{I: i, J: k, Value: n(rho)})
			}
		}
		if got := build(t, s).Conditions(t.Context())[1]; got.Verdict != want {
			t.Errorf("at the correlation %v: got %v", rho, got)
		}
	}
}
