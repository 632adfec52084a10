package chain

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/polyjump/polyjump/internal/support/progress"
)

// A vector holds probabilities of the states from the first onward.
type vector struct {
	first int
	p     []float64
}

// poisson returns the probabilities of a Poisson count from first onward, as far as they
// are above a threshold. Each follows from its neighbour toward the mode.
func poisson(mean, threshold float64) (first int, weights []float64) {
	mode := int(mean)
	for w := 1.0; w > threshold; w *= float64(first) / mean {
		first = mode - len(weights)
		weights = append(weights, w)
	}
	slices.Reverse(weights)
	for w := mean / float64(mode+1); w > threshold; w *= mean / float64(first+len(weights)) {
		weights = append(weights, w)
	}
	floats.Scale(1/floats.SumCompensated(weights), weights)
	return first, weights
}

// advance returns what becomes of some probabilities over a time. It is one of so many
// such calls, which tells how much work lies ahead.
func (v *valuation) advance(start vector, time, calls float64) (vector, error) {
	for {
		end, faster, err := v.uniformise(start, time, calls)
		if err != nil || faster == 0 {
			return end, err
		}
		if v.clock == 0 {
			v.clock = faster // which is best for a plain count
		} else {
			v.clock = 1.5 * faster
		}
	}
}

// uniformise is advance with the present clock. It gives up at a state that is left at a
// faster rate, which it returns.
func (v *valuation) uniformise(start vector, time, calls float64) (end vector, faster float64, err error) {
	mean := v.clock * time
	if least := 4 * mean * calls; v.afford(least) != nil {
		return end, 0, tooCostly{v.work + 10*least}
	}
	first, weights := poisson(mean, v.threshold)
	later := slices.Clone(weights) // the probability of at least so many steps
	for k := len(later) - 2; k >= 0; k-- {
		later[k] += later[k+1]
	}
	steps := first + len(weights)

	for i := range v.buffers {
		v.buffers[i] = resize(v.buffers[i][:0], len(v.states))
	}
	now, next, sum := &v.buffers[0], &v.buffers[1], &v.buffers[2]
	copy((*now)[start.first:], start.p)
	lo, hi := start.first, start.first+len(start.p) // of now
	sumLo, sumHi := math.MaxInt, 0
	// The neglected counts have a probability of less than a few thresholds.
	lost := floats.Sum(start.p) * v.threshold * 4
	before := v.work
	for k := range steps {
		share := later[max(0, k-first)]
		nextLo, nextHi, work := math.MaxInt, 0, 4.0
		if k >= first && lo < hi {
			sumLo = min(sumLo, lo)
			sumHi = max(sumHi, hi)
		}
		for i := lo; i < hi; i++ {
			p := (*now)[i]
			(*now)[i] = 0
			if p*share <= v.threshold {
				lost += p * share
				continue
			}
			if !v.states[i].expanded {
				if err := v.expand(i); err != nil {
					return end, 0, err
				}
				for b := range v.buffers {
					v.buffers[b] = resize(v.buffers[b], len(v.states))
				}
			}
			s := &v.states[i]
			if s.rate > v.clock {
				return end, s.rate, nil
			}
			if k >= first {
				(*sum)[i] += p * weights[k-first]
			}
			if s.rate < v.clock {
				(*next)[i] += p * ((v.clock - s.rate) / v.clock)
				nextLo = min(nextLo, i)
				nextHi = max(nextHi, i+1)
			}
			p /= v.clock
			for _, j := range s.jumps {
				(*next)[j.to] += p * j.rate
				nextLo = min(nextLo, j.to)
				nextHi = max(nextHi, j.to+1)
			}
			work += float64(len(s.jumps))
		}
		work += float64(max(0, hi-lo))
		v.work += work
		if err := v.afford(work * float64(steps-k) / 2); err != nil {
			// States are still being found, and more of them will matter.
			perStep := (v.work-before)/float64(k+1) + 3*work
			return end, 0, tooCostly{v.work + perStep*float64(steps)*calls}
		}
		if k%256 == 255 {
			progress.Report(v.ctx, "Markov chain", float64(k)/float64(steps))
		}
		if k%16 == 0 && v.ctx.Err() != nil {
			return end, 0, v.ctx.Err()
		}
		now, next = next, now
		lo, hi = nextLo, nextHi
	}
	v.lost += lost
	v.steps = max(v.steps, steps)
	if sumLo > sumHi {
		return vector{}, 0, nil
	}
	return vector{sumLo, slices.Clone((*sum)[sumLo:sumHi])}, 0, nil
}

// resize lengthens a slice with zeros.
func resize(x []float64, n int) []float64 { return append(x, make([]float64, n-len(x))...) }
