package montecarlo

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mathext"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/polyjump/polyjump/internal/stochastic/mark"
)

func TestZigguratCloses(t *testing.T) {
	z := normalZiggurat()
	if top, area := z.width[layers-1]*(1-z.height[layers-1]), z.width[0]*z.height[1]; math.Abs(top/area-1) > 1e-9 {
		t.Errorf("the top layer has the area %g, and the others %g", top, area)
	}
}

func TestNormalTails(t *testing.T) {
	const batches = 16000
	levels := []float64{0, 0.05, 1, 2, 3, tailStart, 4.4}
	counts := make([][2]float64, len(levels))
	random, z := stream(1), make([]float64, lanes)
	for range batches {
		random.normals(z)
		for _, x := range z {
			for k := 0; k < len(levels) && math.Abs(x) > levels[k]; k++ {
				counts[k][math.Float64bits(x)>>63]++
			}
		}
	}
	for k, level := range levels {
		p := survival(level)
		want := batches * lanes * p
		if max(math.Abs(counts[k][0]-want), math.Abs(counts[k][1]-want)) > 4*math.Sqrt(want*(1-p)) {
			t.Errorf("%v variates lie beyond ±%g, want about %.0f", counts[k], level, want)
		}
	}
}

func TestLaws(t *testing.T) {
	for name, c := range map[string]struct {
		law mark.Distribution
		cdf func(float64) float64
	}{
		"normal":      {law(mark.Normal, 1, 2), distuv.Normal{Mu: 1, Sigma: 2}.CDF},
		"lognormal":   {law(mark.LogNormal, 0.5, 0.7), distuv.LogNormal{Mu: 0.5, Sigma: 0.7}.CDF},
		"exponential": {law(mark.Exponential, 2), distuv.Exponential{Rate: 0.5}.CDF},
		"gamma":       {law(mark.Gamma, 3.5, 0.5), distuv.Gamma{Alpha: 3.5, Beta: 2}.CDF},
		"small gamma": {law(mark.Gamma, 0.2, 4), distuv.Gamma{Alpha: 0.2, Beta: 0.25}.CDF},
		"uniform":     {law(mark.Uniform, -1, 3), distuv.Uniform{Min: -1, Max: 3}.CDF},
		"discrete":    {law(mark.Discrete, 0, 7, 1, 0.3, 0, 0.7), distuv.Bernoulli{P: 0.7}.CDF},
		"double exponential": {law(mark.DoubleExponential, 0.4, 1, 2), func(x float64) float64 {
			return 0.6*math.Exp(min(x, 0)/2) - 0.4*math.Expm1(-max(x, 0))
		}},
	} {
		sample := make([]float64, 20000)
		for i := range sample {
			random := stream(0).branch(i)
			sample[i] = c.law.Draw(&random)
		}
		slices.Sort(sample)
		for x := -3.01; x < 8; x += 0.125 {
			below, _ := slices.BinarySearch(sample, x)
			if got := float64(below) / 20000; math.Abs(got-c.cdf(x)) > 0.014 { // Kolmogorov's bound at 0.1%
				t.Errorf("%s: %g of the draws are below %g, want %g", name, got, x, c.cdf(x))
			}
		}
	}
}

func TestNormalQuantiles(t *testing.T) {
	p := make([]float64, 3000)
	new(stream).uniforms(p)
	for i := range 1000 {
		p[i] = math.Pow(p[i], 10)
		p[1000+i] = 1 - math.Pow(p[1000+i], 2)
	}
	p[0] = 0.5
	x := slices.Clone(p)
	normalQuantiles(x)
	for i, p := range p {
		if want := mathext.NormalQuantile(p); math.Abs(x[i]-want) > 2e-12 {
			t.Errorf("the quantile at %v is %v, want %v", p, x[i], want)
		}
	}
}
