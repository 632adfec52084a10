package calibrate

import (
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

func TestStandardErrorsMatchDenseInverse(t *testing.T) {
	const dates, n = 5, 10
	p := marketProblem(dates, 0.002, 5)
	p.Weights = []float64{1, 2, 3, 1, 2, 3, 1, 0.5, 0.5, 4}
	res := converge(t, p, Settings{})
	all := slices.Clone(res.Parameters)
	for _, d := range res.Dates {
		all = append(all, d.States...)
	}
	residuals := func(r, relative []float64) {
		x := make([]float64, len(all))
		for j, e := range all {
			x[j] = e.Value * (1 + relative[j])
		}
		for k := range r {
			d, i := k/n, k%n
			r[k] = math.Sqrt(p.Weights[i]) * (market(i, x[:3], x[3+3*d:]) - p.Quotes[d][i])
		}
	}
	jacobian, r, origin := mat.NewDense(dates*n, len(all), nil), make([]float64, dates*n), make([]float64, len(all))
	fd.Jacobian(jacobian, residuals, origin, &fd.JacobianSettings{Formula: fd.Central, Step: 1e-4})
	residuals(r, origin)
	var normal, inverse mat.Dense
	normal.Mul(jacobian.T(), jacobian)
	if err := inverse.Inverse(&normal); err != nil {
		t.Fatal(err)
	}
	variance := sumOfSquares(r) / float64(len(r)-len(all))
	for j, e := range all {
		near(t, "the error of "+e.Name, e.StdErr, math.Abs(e.Value)*math.Sqrt(variance*inverse.At(j, j)), 1e-4)
	}
}

func TestStandardErrorsMatchRepetition(t *testing.T) {
	const runs = 200 // so the spread is known to 5%
	var values, errs [3][]float64
	for seed := range uint64(runs) {
		for j, e := range converge(t, marketProblem(4, 2e-4, seed), Settings{Workers: 1}).Parameters {
			values[j], errs[j] = append(values[j], e.Value), append(errs[j], e.StdErr)
		}
	}
	for j, truth := range marketTruth {
		mean, spread := stat.MeanStdDev(values[j], nil)
		near(t, "the standard error", stat.Mean(errs[j], nil), spread, 0.15)
		near(t, "the mean", mean, truth, 4*spread/math.Sqrt(runs)/truth)
	}
}

func TestAmbiguities(t *testing.T) {
	model := formula(func(i int, p, x []float64) float64 {
		t := float64(i) / 4
		return x[0]*p[0]*math.Exp(-p[1]*t) + (p[2]+2*p[3])*math.Sin(3*t) + p[4]*p[5]*math.Cos(5*t)
	})
	p := model.problem(12, []float64{1, 0.5, 1, 1, 2, 3, 0}, [][]float64{{1}, {2}, {5}}, 0.01, 1)
	for _, name := range []string{"scale", "rate", "a", "b", "c", "d", "idle"} {
		p.Parameters = append(p.Parameters, Variable{Name: name, Start: 0.8})
	}
	p.States = []Variable{{Name: "x", Start: 1}}
	res := converge(t, p, Settings{})
	var got []string
	for _, a := range res.Ambiguities {
		got = append(got, a.String())
	}
	want := []string{
		"the data cannot tell scale apart from the latent x", "idle has no effect on the quotes",
		"the data cannot tell a and b apart", "the data cannot tell c and d apart",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
	for _, e := range append(res.Parameters, res.Dates[0].States...) {
		if (e.Status == Estimated) != (e.Name == "rate") || (e.Name == "scale" || e.Name == "idle") && e.Value != 0.8 {
			t.Errorf("got %v", e)
		}
	}
	near(t, "c d", res.Parameters[4].Value*res.Parameters[5].Value, 6, 0.01)
}

// But for the tiny θ, dividends depend only on β - κ₁ᴰ and β X₁ᴰ.
func TestGrowthAndDecayOfDividends(t *testing.T) {
	p := marketProblem(8, 0.001, 1)
	p.Parameters = append(p.Parameters, positive("beta", 0.005))
	res := converge(t, p, Settings{})
	if diff := cmp.Diff([]Ambiguity{{Parameters: []string{"kappa1D", "beta"}, States: []string{"X1D"}}}, res.Ambiguities); diff != "" {
		t.Error(diff)
	}
	near(t, "their difference", res.Parameters[2].Value-res.Parameters[3].Value, 0.018-0.0043, 1e-3)
}

func TestNearAmbiguityNeedsNoise(t *testing.T) {
	model := formula(func(i int, p, _ []float64) float64 { t := 1 + float64(i); return p[0]*t + p[1]*math.Pow(t, 1.01) })
	for noise, want := range map[float64][]Ambiguity{1e-5: nil, 0.1: {{Parameters: []string{"a", "b"}, Nearly: true}}} {
		p := model.problem(8, []float64{1, 1}, make([][]float64, 3), noise, 1)
		p.Parameters = []Variable{{Name: "a"}, {Name: "b"}}
		if diff := cmp.Diff(want, converge(t, p, Settings{}).Ambiguities); diff != "" {
			t.Errorf("noise %v: %s", noise, diff)
		}
	}
}
