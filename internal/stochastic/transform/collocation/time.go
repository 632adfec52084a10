package collocation

import (
	"context"
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// A stretch is a piece of a period.
type stretch struct {
	sde.Piece
	steady bool // the coefficients are constant
	// swings is the number of times that the factors without noise could cross their range at
	// their top speed.
	swings float64
}

// stateAt returns a state with the factors without noise at a time.
func (l *law) stateAt(s *stretch, t float64) []float64 {
	if !l.timed {
		return l.initial
	}
	x := slices.Clone(l.initial)
	l.path.At(t, x)
	s.Set(t, x)
	return x
}

// followTime finds how the functions of time behave in each period.
func (l *law) followTime(ctx context.Context) (err error) {
	timeline := l.model.TimelineOf(l.dates)
	if l.timed {
		l.path, err = l.model.Path(ctx, timeline.Pieces())
		if err != nil {
			return err
		}
	}
	l.stretches = make([][]stretch, len(timeline))
	l.samples = make([][][]float64, len(timeline))
	for date, pieces := range timeline {
		for _, p := range pieces {
			s := stretch{Piece: p, steady: !l.timed || !l.followed && p.Steady()}
			samples, err := l.sample(&s)
			if err != nil {
				return err
			}
			l.varying = l.varying || !s.steady
			l.stretches[date] = append(l.stretches[date], s)
			l.samples[date] = append(l.samples[date], samples...)
		}
	}
	return nil
}

// sample returns states that show all the coefficients of a stretch, and sets its swings.
func (l *law) sample(s *stretch) (samples [][]float64, err error) {
	if s.steady || s.Grading() > 1 {
		s.swings = s.Grading() - 1
		return [][]float64{l.stateAt(s, (s.From+s.To)/2)}, nil
	}
	const points = 509 // a prime, so that no season is met at one phase only
	states := make([][]float64, points+1)
	for k := range states {
		states[k] = l.stateAt(s, s.From+(s.To-s.From)*float64(k)/points)
	}
	picks := []int{0, points / 2, points}
	for i := range l.initial {
		low, high, steepest := 0, 0, 0.0
		for k := 1; k <= points; k++ {
			if states[k][i] < states[low][i] {
				low = k
			}
			if states[k][i] > states[high][i] {
				high = k
			}
			steepest = max(steepest, math.Abs(states[k][i]-states[k-1][i]))
		}
		if width := states[high][i] - states[low][i]; width > 1e-12*math.Abs(states[high][i]) {
			picks = append(picks, low, high)
			s.swings = max(s.swings, points*steepest/width)
		}
	}
	if s.swings > points/4 {
		return nil, sde.Unsuited("the coefficients change too fast over so long a time")
	}
	slices.Sort(picks)
	for _, k := range slices.Compact(picks) {
		samples = append(samples, states[k])
	}
	return samples, nil
}

// cross takes f·exp(out.log) back over a stretch, with a multiple of the steps that it seems to need.
//
// The commutator-free Magnus method of order 4 (Blanes and Moan, Applied Numerical Mathematics
// 56, 2006) takes two exponentials of means of the operators at the Gauss points of a step.
func (p *problem) cross(out *solution, f []complex128, space *space, s *stretch, psi []complex128, steps float64) {
	if s.steady {
		p.advance(out, f, space, p.source.long, steps, weighted{s.To - s.From, p.d.at(psi, p.stateAt(s, s.To))})
		return
	}
	const offset = 0.28867513459481288 // √3/6
	n := math.Ceil(steps * (1 + s.swings/2))
	at := func(step float64) weighted {
		t, speed := s.Time(step / n)
		return weighted{speed / n, p.d.at(psi, p.stateAt(s, t))}
	}
	for k := n - 1; k >= 0; k-- {
		late, early := at(k+0.5+offset), at(k+0.5-offset)
		const more, less = 0.25 + offset, 0.25 - offset
		p.advance(out, f, space, p.source.short, 0, late.times(more), early.times(less))
		p.advance(out, f, space, p.source.short, 0, early.times(more), late.times(less))
	}
}
