package grid

import (
	"math"
	"slices"
	"sort"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// A skeleton is the path of the coordinates without noise. It is exact for those that
// are not random, and a frame of reference for the others. Frequent jumps count by their
// mean. Others do not, as the law then has narrow peaks that follow the drift alone. The
// coordinates are not polynomial in the factors, so [sde.Path] cannot serve.
type skeleton struct {
	*system
	frequent []jump
	samples  [][]float64 // of the marks, at evenly spaced quantiles

	times  []float64
	points [][]float64

	x, slope, sum, trial, whole []float64 // work space
}

const (
	skeletonAccuracy = 1e-12
	skeletonSteps    = 50_000
	frequentJumps    = 8 * math.Pi // no round number, lest a stencil lie on both sides
	markSamples      = 16
)

// newSkeleton integrates up to a horizon by the classical Runge-Kutta method. Each step
// is compared with two of half the length, which gives both its error and a fifth order.
func newSkeleton(s *system, frequent []jump, horizon float64, w *work) (*skeleton, error) {
	n := len(s.factors)
	k := &skeleton{system: s, frequent: frequent}
	for _, v := range []*[]float64{&k.x, &k.slope, &k.sum, &k.trial, &k.whole} {
		*v = make([]float64, n)
	}
	k.sampleMarks()
	y := s.today()
	size := make([]float64, n)
	k.times = []float64{0}
	k.points = [][]float64{y}
	h := horizon / 7
	for t, tries := 0.0, 0; t < horizon; tries++ {
		if tries > skeletonSteps {
			return nil, sde.Unsuited("the drift changes too fast for a grid")
		}
		w.add(float64(500 * n))
		if err := w.check(); err != nil {
			return nil, err
		}
		h = min(h, 1.0001*(horizon-t))
		next := slices.Clone(y)
		k.advance(next, h)
		excess := 0.0
		for f, change := range k.whole {
			// The floor is for a coordinate that starts at zero like a high power of time.
			bound := max(size[f], math.Abs(next[f]), 1e-30)
			excess = max(excess, math.Abs(change)/(skeletonAccuracy*bound))
		}
		if math.IsNaN(excess) {
			excess = math.Inf(1)
		}
		if excess <= 1 {
			t += h
			y = next
			k.times = append(k.times, t)
			k.points = append(k.points, y)
			for f := range size {
				size[f] = max(size[f], math.Abs(y[f]))
			}
		}
		h *= min(max(0.8*math.Pow(excess, -0.2), 0.1), 4)
	}
	return k, nil
}

// frequent returns the sources that jump often before a horizon.
func (s *system) frequent(horizon float64) (sources []jump) {
	x := s.initial()
	for _, j := range s.jumps {
		if j.intensity.at(x)*horizon > frequentJumps {
			sources = append(sources, j)
		}
	}
	return sources
}

func (k *skeleton) sampleMarks() {
	for i := range markSamples {
		z := make([]float64, len(k.marks))
		for m, law := range k.marks {
			rank := i * (6*m + 1) % markSamples // a different order for each mark
			z[m] = law.Quantile((float64(rank) + 0.5) / markSamples)
		}
		k.samples = append(k.samples, z)
	}
}

// at puts the coordinates at a time into y.
func (k *skeleton) at(y []float64, t float64) {
	i := max(sort.SearchFloat64s(k.times, t)-1, 0)
	copy(y, k.points[i])
	k.advance(y, t-k.times[i])
}

// velocity puts the rate of change at the coordinates y into v.
func (k *skeleton) velocity(v, y []float64) {
	k.state(k.x, y)
	for f := range v {
		v[f] = k.factors[f].drift.at(k.x)
	}
	for _, j := range k.frequent {
		rate := j.intensity.at(k.x) / markSamples
		for _, f := range k.random {
			for _, z := range k.samples {
				v[f] += rate * k.displacement(j, f, k.x, z)
			}
		}
	}
}

// displacement returns how far a jump from the state x with the marks z moves a coordinate.
func (s *system) displacement(j jump, f int, x, z []float64) float64 {
	size := j.sizes[f].At(x, z)
	if s.factors[f].logarithmic && size != 0 {
		return s.factors[f].coordinate(1 + size/x[f])
	}
	return size
}

// advance moves y on by a time h, and leaves the estimate of the error in k.whole.
func (k *skeleton) advance(y []float64, h float64) {
	copy(k.whole, y)
	k.rungeKutta(k.whole, h)
	k.rungeKutta(y, h/2)
	k.rungeKutta(y, h/2)
	for f := range y {
		k.whole[f] = (y[f] - k.whole[f]) / 15
		y[f] += k.whole[f]
	}
}

func (k *skeleton) rungeKutta(y []float64, h float64) {
	clear(k.slope)
	clear(k.sum)
	for _, stage := range [...]struct{ reach, weight float64 }{{0, 1}, {0.5, 2}, {0.5, 2}, {1, 1}} {
		for f := range y {
			k.trial[f] = y[f] + stage.reach*h*k.slope[f]
		}
		k.velocity(k.slope, k.trial)
		for f := range y {
			k.sum[f] += stage.weight * k.slope[f]
		}
	}
	for f := range y {
		y[f] += h / 6 * k.sum[f]
	}
}

// crossingRate returns the greatest speed of a coordinate over the width of its range: the
// reciprocal of the time in which it changes markedly.
func (k *skeleton) crossingRate(f int) float64 {
	lowest, highest, speed := k.points[0][f], k.points[0][f], 0.0
	for i, y := range k.points[1:] {
		lowest = min(lowest, y[f])
		highest = max(highest, y[f])
		speed = max(speed, math.Abs(y[f]-k.points[i][f])/(k.times[i+1]-k.times[i]))
	}
	if highest-lowest <= skeletonAccuracy*math.Abs(highest) {
		return 0
	}
	return speed / (highest - lowest)
}
