package simulate_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/process"
	"github.com/polyjump/polyjump/simulate"
)

func TestAGammaProcessRisesWithItsLaw(t *testing.T) {
	const paths = 4000
	p, err := process.New(t.Context(), process.Spec{
		Factors: []process.Factor{{Name: "X", Initial: expr.Num(0)}},
		Jumps:   []process.Jump{{Intensity: expr.Num(1), Size: []expr.Expr{expr.Var("z")}}},
		Marks:   []process.Mark{{Name: "z", Law: process.TemperedStable(expr.Num(3), expr.Num(4), expr.Num(0))}},
	})
	if err != nil {
		t.Fatal(err)
	}
	// The distribution function makes a value uniform.
	var uniforms []float64
	err = simulate.Paths(t.Context(), p, simulate.Settings{Dates: []float64{0, 0.1, 1}, Paths: paths}, func(_ int, values [][]float64) error {
		if !(values[0][0] < values[1][0] && values[1][0] <= values[2][0]) {
			t.Fatalf("the path %v does not rise", values)
		}
		uniforms = append(uniforms, distuv.Gamma{Alpha: 0.3, Beta: 4}.CDF(values[1][0]))
		return nil
	})
	mean, variance := stat.MeanVariance(uniforms, nil)
	if err != nil || math.Abs(mean-0.5) > 4/math.Sqrt(12*paths) || math.Abs(variance-1.0/12) > 4/math.Sqrt(180*paths) {
		t.Errorf("the uniform values have the mean %v and the variance %v; error %v", mean, variance, err)
	}
}
