package montecarlo

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// mixedGammaCDF sums gamma laws over the Poisson variate.
func mixedGammaCDF(shape, mixing, x float64) (mass float64) {
	for j := range 400 {
		mass += poisson(mixing, j) * mathext.GammaIncReg(shape+float64(j), x)
	}
	return mass
}

func TestMixedGammaQuantile(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		shape := math.Exp(rapid.Float64Range(-7, 4).Draw(t, "log shape"))
		mixing := math.Exp(rapid.Float64Range(-7, 4).Draw(t, "log mixing"))
		z := rapid.Float64Range(-6, 6).Draw(t, "z")
		x := mixedGammaQuantile(shape, mixing, z)
		below, above := tails(z)
		if got := mixedGammaCDF(shape, mixing, max(x, 1e-300)); !(x < 1e-300 && got > below || math.Abs(got-below) < 1e-6*min(below, above)+1e-13) {
			t.Errorf("the quantile at %g is %g, where the law has %g", below, x, got)
		}
	})
}

// requireLaw simulates a model, and compares the law of its first factor at each date
// with the true one at some points.
func requireLaw(t *testing.T, m *sde.Model, dates, points []float64, cdf func(date, x float64) float64) {
	t.Helper()
	const paths = 20_000
	samples := make([][]float64, len(dates))
	err := Paths(t.Context(), m, dates, Settings{Paths: paths}, func(_ int, values [][]float64) error {
		for k, state := range values {
			samples[k] = append(samples[k], state[0])
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	for k, date := range dates {
		slices.Sort(samples[k])
		for _, x := range points {
			below, _ := slices.BinarySearch(samples[k], x)
			want := cdf(date, x)
			if got := float64(below) / paths; math.Abs(got-want) > 4*math.Sqrt((want*(1-want)+1.0/paths)/paths) {
				t.Errorf("at the date %g, %.4f of the paths are below %g, want %.4f", date, got, x, want)
			}
		}
	}
}

func TestPathsHaveTheLawOfASquareRootProcess(t *testing.T) {
	const v0, kappa, theta = 0.04, 0.5, 0.04
	for _, sigma := range []float64{1, 0.3, 0.19} {
		requireLaw(t, cir(v0, kappa, theta, sigma), []float64{0.02, 0.04, 0.25, 1}, []float64{1e-40, 1e-12, 1e-6, 1.9e-4, 1e-3, 0.01, 0.1}, func(date, x float64) float64 {
			scale := -sigma * sigma * math.Expm1(-kappa*date) / (2 * kappa)
			return mixedGammaCDF(2*kappa*theta/(sigma*sigma), v0*math.Exp(-kappa*date)/scale, x/scale)
		})
	}
}

// A Jacobi process on [1, 3] settles to a beta law, here with the shapes 0.15 and 0.35.
func TestPathsHaveTheLawAtBothJacobiEdges(t *testing.T) {
	m := sketch{
		Factors:     []factor{{Initial: 1.6, Lower: closed(1), Upper: closed(3), Drift: sde.Poly{mono(3.2), mono(-2, 0)}}},
		Covariation: [][]sde.Poly{{{mono(-24), mono(32, 0), mono(-8, 0, 0)}}},
	}.model()
	points := []float64{1 + 1e-12, 1 + 1e-6, 1.001, 1.1, 2, 2.9, 2.999, 3 - 1e-6, 3 - 1e-10}
	requireLaw(t, m, []float64{1.5}, points, func(_, x float64) float64 { return distuv.Beta{Alpha: 0.15, Beta: 0.35}.CDF((x - 1) / 2) })
}

// Steps that are all redone must keep the moments that tie the factors together.
func TestEdgeStepsKeepTheMoments(t *testing.T) {
	for name, m := range map[string]*sde.Model{"Heston": heston(0.04, 0.5, 0.04, 1, -0.9, 0), "simplex": wrightFisher(0.5)} {
		const paths = 10_000
		var dates []float64
		for k := range 26 {
			dates = append(dates, float64(k+1)/52)
		}
		products := [][]int{{0}, {1}, {0, 0}, {0, 1}, {1, 1}}
		sums := make([]moments, len(products))
		err := Paths(t.Context(), m, dates, Settings{Paths: paths}, func(_ int, values [][]float64) error {
			for k, factors := range products {
				sums[k].add(momentsOf([]float64{mono(1, factors...).At(values[len(dates)-1])}))
			}
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
		for k, factors := range products {
			if want := exactMoment(m, dated{0.5, factors}); math.Abs(sums[k].mean()-want) > 4*sums[k].standardError() {
				t.Errorf("%s: the mean product of %v is %g ± %g, want %g", name, factors, sums[k].mean(), sums[k].standardError(), want)
			}
		}
	}
}
