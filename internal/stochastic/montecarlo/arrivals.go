package montecarlo

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// A source jumps when a Poisson process of rate 1 does, in a time that is the
// integral of its intensity. Such a process can be made in another way than by
// exponential clocks: draw its count up to any horizon, spread that many arrivals
// uniformly before it, and go on with clocks after it. With the usual integral as the
// horizon, the count is the number of jumps, exactly so for a constant intensity.
//
// The count can then be stratified, and drawn from a law that has more jumps than the
// true one, with the ratio of the two probabilities as the weight of the path. So a
// jump is seen however rare it is. Nearby models share the counts and differ in the
// weights, which are smooth in the intensity.

// An arrivals says what is settled beforehand about one source's jumps in a batch.
type arrivals struct {
	horizon float64
	counts  []int // by path; nil leaves all to the clocks
	// waits[k] and marks[k][z] are the uniform variates, by path, behind the time and
	// the mark z of jump k. Missing ones come from the streams.
	waits [][]float64
	marks [][][]float64
}

// noArrivals returns the arrivals of sources that never jump.
func noArrivals(sources int) []arrivals {
	return slices.Repeat([]arrivals{{horizon: math.Inf(1), counts: make([]int, lanes)}}, sources)
}

// usualCounts returns the integrals of the intensities, averaged over a batch of paths
// without jumps.
func usualCounts(ctx context.Context, p *plan) ([]float64, error) {
	sources := len(p.model.Jumps)
	if sources == 0 {
		return nil, nil
	}
	sim := newSimulator(p.model)
	sim.jumps.exposure = make([]float64, sources)
	err := sim.simulate(ctx, p, sim.seed(0, false, noArrivals(sources)), func(int) error { return nil })
	return sim.jumps.exposure, err
}

// A countLaw is the law from which the count of one source is drawn.
type countLaw struct {
	least  int
	bounds []float64 // the chance of a count up to least + k
	// For each of some nearby models: the horizon, and the weight of each count.
	horizons []float64
	weights  [][]float64
}

// mostCounted bounds a horizon, and so the size of a table.
const mostCounted = 1e6

// newCountLaw returns a Poisson law that suits the horizons, mixed with a share of one
// that has a larger mean. It is nil if counting is of no use.
//
// The bounds are rounded to few binary digits. Stratified points then fall exactly in
// proportion, and the law stays the same when the horizons change a little.
func newCountLaw(horizons []float64, share float64, larger func(mean float64) float64) *countLaw {
	mean := slices.Max(horizons)
	if !(mean > 0 && mean < mostCounted) {
		return nil
	}
	more := larger(mean)
	c := &countLaw{horizons: horizons}
	var chances []float64
	for k := int(max(0, mean-10*math.Sqrt(mean))); ; k++ {
		if chance := (1-share)*poisson(mean, k) + share*poisson(more, k); chance > 0x1p-44 {
			chances = append(chances, chance)
		} else if chances != nil {
			c.least = k - len(chances)
			break
		}
	}
	total, sum := floats.Sum(chances), 0.0
	for k, chance := range chances[:len(chances)-1] {
		sum += chance
		_, exponent := math.Frexp(min(chance, chances[k+1]))
		grain := math.Ldexp(1, exponent-3)
		c.bounds = append(c.bounds, grain*math.Round(sum/total/grain))
	}
	c.bounds = append(c.bounds, 1)
	for _, horizon := range horizons {
		weights, below := make([]float64, len(c.bounds)), 0.0
		for k, bound := range c.bounds {
			weights[k] = poisson(horizon, c.least+k) / (bound - below)
			below = bound
		}
		c.weights = append(c.weights, weights)
	}
	return c
}

// poisson returns the chance of the count k in a Poisson law.
func poisson(mean float64, k int) float64 {
	if k == 0 {
		return math.Exp(-mean)
	}
	return distuv.Poisson{Lambda: mean}.Prob(float64(k))
}

// draw turns uniform variates into counts.
func (c *countLaw) draw(counts []int, uniforms []float64) {
	for p, u := range uniforms {
		k, _ := slices.BinarySearch(c.bounds, u)
		counts[p] = c.least + k
	}
}

// countLaws holds the law of each source, or nil for one that is left to its clocks.
type countLaws []*countLaw

// newCountLaws returns the laws of the sources that usually jump less often than
// rare on a path. Together they draw about a share of the paths with more jumps.
func newCountLaws(ctx context.Context, plans []*plan, rare, share float64) (countLaws, error) {
	horizons := make([][]float64, len(plans[0].model.Jumps))
	for _, p := range plans {
		counts, err := usualCounts(ctx, p)
		if err != nil {
			return nil, err
		}
		for s, count := range counts {
			horizons[s] = append(horizons[s], count)
		}
	}
	var counted []int
	for s := range horizons {
		if slices.Max(horizons[s]) < rare {
			counted = append(counted, s)
		}
	}
	laws := make(countLaws, len(horizons))
	for _, s := range counted {
		laws[s] = newCountLaw(horizons[s], share/float64(len(counted)), func(mean float64) float64 { return mean + 1 + 2*math.Sqrt(mean) })
	}
	return laws, nil
}

// any reports whether some source is counted.
func (laws countLaws) any() bool {
	return slices.ContainsFunc(laws, func(c *countLaw) bool { return c != nil })
}

// newArrivals returns room for the counts of a batch.
func (laws countLaws) newArrivals() []arrivals {
	all := make([]arrivals, len(laws))
	for s, law := range laws {
		if law != nil {
			all[s].counts = make([]int, lanes)
		}
	}
	return all
}

// drawFrom draws the counts of a batch from a stream. It overwrites spare.
func (laws countLaws) drawFrom(random stream, all []arrivals, spare []float64) {
	for s, law := range laws {
		if law != nil {
			random.uniforms(spare)
			law.draw(all[s].counts, spare)
		}
	}
}

// adopt sets the horizons to those of one of the models, and weights to those of its paths.
func (laws countLaws) adopt(model int, all []arrivals, weights []float64) {
	fill(weights, 1)
	for s, law := range laws {
		if law == nil {
			continue
		}
		all[s].horizon = law.horizons[model]
		for p, count := range all[s].counts {
			weights[p] *= law.weights[model][count-law.least]
		}
	}
}
