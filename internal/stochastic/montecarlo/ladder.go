package montecarlo

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/polyjump/polyjump/internal/stochastic/mark"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// A tally sums up the points of one level.
type tally struct {
	batches int
	sums    [][replicates]float64 // by column
	// whole has the moments of the sampled values, and single those of the first part
	// on the coarser grid alone, in the unit of the design.
	whole, single moments
	doubt         float64 // what the errors of the roots may hide, summed over the points
	seconds       float64
}

func newTally(columns int) *tally { return &tally{sums: make([][replicates]float64, columns)} }

func (t *tally) add(other *tally) {
	for j := range t.sums {
		floats.Add(t.sums[j][:], other.sums[j][:])
	}
	t.whole.add(other.whole)
	t.single.add(other.single)
	t.doubt += other.doubt
	t.seconds += other.seconds
}

// unit returns a size in which fourth powers of the payoff neither overflow nor vanish.
func (p profile) unit() float64 { return unitOf([]float64{p.size, 1e-30 * p.middle}) }

// A ladder is the estimate of an integrand by one design.
//
// Level 0 gives the mean on the coarsest grid, and each further level the change Y(l)
// when the steps are halved. Changes are small, so few points will do where paths are
// costly; see Giles and Waterhouse, "Multilevel quasi-Monte Carlo path simulation"
// (2009). At weak order two each change is a quarter of the one before, so those beyond
// the last add up to a third of it, which is added.
type ladder struct {
	*integrand
	*design
	scrambling stream
	levels     []*tally
}

// A verdict is what a ladder says so far.
type verdict struct {
	value float64
	// The parts of the error: from the scatter of the replicates, for events too rare to
	// show in that, from the time steps, and from rounding.
	noise, unseen, bias, rounding float64
	// clearBias is the bias as far as it is not noise.
	clearBias float64
	// Each level's own noise and unseen.
	noises, unseens []float64
	diverges        bool // the changes from level to level do not fall
}

func (v verdict) error() float64 { return v.noise + v.unseen + v.bias + v.rounding }

// confidence is the number of standard errors in the noise. For normal replicates 3.2
// would fail 3 times in 1000; the rest allows for skewed ones, and for stopping when
// the scatter happens to be small.
const confidence = 4

func (l *ladder) verdict() verdict {
	y, inflation := l.controlled()
	v := verdict{value: mean(y[0]), noise: confidence * inflation * standardError(y[0])}
	weights, largest := 0.0, 0.0
	for _, p := range l.parts {
		v.value += p.weight * l.middle
		weights += math.Abs(p.weight)
		largest = max(largest, math.Abs(p.weight))
	}
	for level, t := range l.levels {
		v.noises = append(v.noises, confidence*l.factor(level)*standardError(y[level+1]))
		v.unseens = append(v.unseens, l.unseen(t, largest))
	}
	v.unseen = floats.Norm(v.unseens, 2)
	first := l.levels[0].single
	size := math.Abs(l.middle) + l.unit()*math.Sqrt(first.s2/first.n)
	v.rounding = weights * size * 0x1p-52 * float64(64+4*l.parts[0].plans[len(l.levels)-1].steps)
	if len(l.levels) >= 3 {
		l.judgeSteps(&v, y[2:])
	}
	return v
}

// factor returns the weight of a level in the extrapolated sum.
func (l *ladder) factor(level int) float64 {
	if level > 0 && level == len(l.levels)-1 {
		return 4.0 / 3
	}
	return 1
}

// unseen allows for a region that none of n points has met, which may well have the
// probability 8/n. Across a gap the payoff changes by its whole size there, and in a
// difference quotient only one part may cross it. A continuous payoff changes by much
// less, unless a few points are all that is known of it.
func (l *ladder) unseen(t *tally, largestWeight float64) float64 {
	const missed = 8
	if l.isDeterministic() {
		return 0
	}
	m, paths := l.parts[0].scheme.model, 1.0
	if slices.ContainsFunc(m.Marks, func(z mark.Distribution) bool { return len(z.Atoms()) > 0 }) || t.whole.effectiveCount() < fewPaths {
		paths = missed
	}
	gap := missed * largestWeight * l.unit() * t.single.dominantSize()
	if l.smooth && !hasVaryingIntensity(m) {
		gap = min(gap, t.doubt)
	}
	return (paths*l.unit()*t.whole.dominantSize() + gap) / t.whole.n
}

// hasVaryingIntensity reports whether the state decides about jumps, which makes a gap
// in any payoff.
func hasVaryingIntensity(m *sde.Model) bool {
	for _, j := range m.Jumps {
		for _, t := range j.Intensity {
			if _, moving := splitTerm(m, t); len(moving) > 0 {
				return true
			}
		}
	}
	return false
}

func (f *integrand) isDeterministic() bool {
	return !slices.ContainsFunc(f.parts, func(p *part) bool { return !p.scheme.deterministic })
}

// judgeSteps bounds what is left of the bias, from the replicates of the changes.
//
// The last level moves the extrapolated value by B = (4·Y(l) - Y(l-1))/3. If a part of
// the bias falls by the ratio ρ from level to level, B/(ρ - 1) of it is left. That is
// a small share of B for a smooth model, B at order one, and 2.4·B at order one half,
// as near an edge. B can vanish by chance, so the one before has a say too.
func (l *ladder) judgeSteps(v *verdict, changes [][]float64) {
	n := len(changes)
	move := func(k int) (size, noise float64) {
		b := make([]float64, replicates)
		blend(b, changes[k], changes[k-1], 4.0/3, -1.0/3, 0)
		return math.Abs(mean(b)), 2 * standardError(b)
	}
	last, lastNoise := math.Abs(mean(changes[n-1])), 2*standardError(changes[n-1])
	before := math.Abs(mean(changes[n-2])) + 2*standardError(changes[n-2])
	left := 1.25
	if before < 2*(last-lastNoise) || l.parts[0].scheme.isRough() {
		left = 2.5
	}
	size, noise := move(n - 1)
	earlier, earlierNoise := last/2, lastNoise/2
	if n > 2 {
		earlier, earlierNoise = move(n - 2)
		earlier /= 4
		earlierNoise /= 4
	}
	v.bias = max(left*size, left*earlier/2)
	v.clearBias = max(left*(size-noise), left*(earlier-earlierNoise)/2, 0)
	v.diverges = before < 1.3*(last-lastNoise) && last > v.rounding
}
