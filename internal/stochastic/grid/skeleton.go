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
//
// A drift with a step in the state may have no such path. The random coordinates then stand still.
type skeleton struct {
	*system
	frequent []jump
	samples  [][]float64 // of the marks, at evenly spaced quantiles
	still    bool

	knots []knot

	x, slope, sum, trial, whole []float64 // work space
}

// A knot is where a step of the skeleton starts or ends.
type knot struct {
	piece       *sde.Piece
	time, clock float64 // the latter is the piece's
	y           []float64
}

const (
	skeletonAccuracy = 1e-12
	skeletonSteps    = 50_000
	frequentJumps    = 8 * math.Pi // no round number, lest a stencil lie on both sides
	markSamples      = 16
)

// newSkeleton integrates up to the last date by the classical Runge-Kutta method. Each step
// is compared with two of half the length, which gives both its error and a fifth order.
func newSkeleton(s *system, frequent []jump, w *work) (*skeleton, error) {
	n := len(s.factors)
	k := &skeleton{system: s, frequent: frequent, still: slices.Contains(s.switching(), true)}
	for _, v := range []*[]float64{&k.x, &k.slope, &k.sum, &k.trial, &k.whole} {
		*v = make([]float64, n)
	}
	k.sampleMarks()
	y, size := s.today(), make([]float64, n)
	pieces := s.piecesUntil(len(s.timeline) - 1)
	for i := range pieces {
		if err := k.cross(&pieces[i], y, size, w); err != nil {
			return nil, err
		}
	}
	return k, nil
}

// cross moves y over a piece, and keeps in size the greatest magnitude of each coordinate.
func (k *skeleton) cross(p *sde.Piece, y, size []float64, w *work) error {
	addKnot := func(clock float64) {
		time, _ := p.Time(clock)
		p.Set(time, y)
		k.knots = append(k.knots, knot{p, time, clock, slices.Clone(y)})
	}
	addKnot(0)
	next, h := make([]float64, len(y)), 1.0/7
	for clock, tries := 0.0, 0; clock < 1; tries++ {
		if tries > skeletonSteps {
			return sde.Unsuited("the drift changes too fast for a grid")
		}
		w.add(float64(500*len(y)) + k.jumpCost())
		if err := w.check(); err != nil {
			return err
		}
		to := min(clock+h, 1)
		copy(next, y)
		k.advance(next, p, clock, to-clock)
		excess := 0.0
		for f, change := range k.whole {
			// The floor is for a coordinate that starts at zero like a high power of time.
			bound := max(size[f], math.Abs(next[f]), 1e-30)
			excess = max(excess, math.Abs(change)/(skeletonAccuracy*bound))
		}
		if math.IsNaN(excess) {
			excess = math.Inf(1)
		}
		h = (to - clock) * min(max(0.8*math.Pow(excess, -0.2), 0.1), 4)
		if excess <= 1 {
			clock = to
			copy(y, next)
			addKnot(clock)
			for f := range size {
				size[f] = max(size[f], math.Abs(y[f]))
			}
		}
	}
	return nil
}

// jumpCost returns the nanoseconds that the frequent jumps add to a step, which takes a dozen
// velocities.
func (k *skeleton) jumpCost() float64 {
	return float64(500 * markSamples * len(k.frequent) * len(k.random))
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

// before returns the last knot before a time, or the first.
func (k *skeleton) before(t float64) *knot {
	i := sort.Search(len(k.knots), func(i int) bool { return k.knots[i].time >= t })
	return &k.knots[max(i-1, 0)]
}

// pieceAt returns the piece that holds a time. A break belongs to the earlier one.
func (k *skeleton) pieceAt(t float64) *sde.Piece { return k.before(t).piece }

// at puts the coordinates at a time into y.
func (k *skeleton) at(y []float64, t float64) {
	from := k.before(t)
	copy(y, from.y)
	k.advance(y, from.piece, from.clock, from.piece.Clock(t)-from.clock)
	from.piece.Set(t, y)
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
	for _, f := range k.random {
		if k.still {
			v[f] = 0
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

// advance moves y on by h on the clock of a piece, and leaves the estimate of the error in k.whole.
func (k *skeleton) advance(y []float64, p *sde.Piece, clock, h float64) {
	copy(k.whole, y)
	k.rungeKutta(k.whole, p, clock, h)
	k.rungeKutta(y, p, clock, h/2)
	k.rungeKutta(y, p, clock+h/2, h/2)
	for f := range y {
		k.whole[f] = (y[f] - k.whole[f]) / 15
		y[f] += k.whole[f]
	}
}

func (k *skeleton) rungeKutta(y []float64, p *sde.Piece, clock, h float64) {
	clear(k.slope)
	clear(k.sum)
	for _, stage := range [...]struct{ reach, weight float64 }{{0, 1}, {0.5, 2}, {0.5, 2}, {1, 1}} {
		for f := range y {
			k.trial[f] = y[f] + stage.reach*h*k.slope[f]
		}
		time, speed := p.Time(clock + stage.reach*h)
		p.Set(time, k.trial)
		k.velocity(k.slope, k.trial)
		for f := range y {
			k.slope[f] *= speed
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
	lowest, highest, speed := k.knots[0].y[f], k.knots[0].y[f], 0.0
	for i, to := range k.knots[1:] {
		lowest = min(lowest, to.y[f])
		highest = max(highest, to.y[f])
		if from := k.knots[i]; from.piece == to.piece && to.piece.Grading() == 1 && to.time > from.time {
			speed = max(speed, math.Abs(to.y[f]-from.y[f])/(to.time-from.time))
		}
	}
	if highest-lowest <= skeletonAccuracy*math.Abs(highest) {
		return 0
	}
	return speed / (highest - lowest)
}
