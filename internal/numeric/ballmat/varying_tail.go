package ballmat

import (
	"math"

	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// tail returns the w of a series that ends at z_order, or nil if it finds none.
func (s *Stepper[T]) tail(order int) []ball.Mag {
	n := s.pattern.Len()
	last := s.z[order*n:]
	sums := make([]ball.Mag, len(last)) // of |z_j|, from each j to the end
	for at := len(last) - 1; at >= 0; at-- {
		sums[at] = s.kernels.upper(last[at])
		if at+n < len(last) {
			sums[at] = sums[at].Add(sums[at+n])
		}
	}
	defect := make([]ball.Mag, n)
	for i := range defect {
		var sum ball.MagSum
		for k := s.start[i]; k < s.end[(i+1)*s.lags-1]; k++ {
			sum.AddProduct(s.bounds[s.coefAt[k]], sums[s.zAt[k]])
		}
		defect[i] = sum.Mag()
	}
	s.Work += float64(len(s.zAt))
	return s.dominate(defect, float64(order+1))
}

// dominate returns a w with defect + M w <= bound*w, or nil. It goes through the blocks in
// order. Within one it overshoots, until the inequality holds in all rows at once.
func (s *Stepper[T]) dominate(defect []ball.Mag, bound float64) []ball.Mag {
	const overshoot, extraSweeps = 1.125, 40
	p := s.pattern
	w := make([]ball.Mag, len(defect))
	needed := func(i int32) ball.Mag {
		room := bound - s.sizes[s.diagonalOf(int(i))].Float64()
		if !(room > bound/16) {
			return ball.NewMag(math.Inf(1), 0)
		}
		var sum ball.MagSum
		for k := p.Start[i]; k < p.Start[i+1]; k++ {
			sum.AddProduct(s.sizes[p.Term[k]], w[p.Col[k]])
		}
		return sum.Mag().Add(defect[i]).Scale(ball.Up / room)
	}
	for _, rows := range s.blocks {
		for sweep, holds := 0, false; !holds; sweep++ {
			if sweep == len(rows)+extraSweeps {
				return nil
			}
			holds = true
			for _, i := range rows {
				switch least := needed(i); {
				case least.IsInf():
					return nil
				case len(rows) == 1:
					w[i] = least
				case w[i].Less(least):
					w[i] = least.Scale(overshoot)
					holds = false
				}
			}
		}
	}
	return w
}

// Widen replaces y(0) by an enclosure of y(1), given only a bound on the integral of each
// term's magnitude. It reports whether there is one. For the matrix M of the bounds, the
// change is at most any w with M (|y| + w) <= w.
func (s *Stepper[T]) Widen(integrals, y []T) bool {
	terms := make([][]T, len(integrals))
	for t, x := range integrals {
		terms[t] = []T{s.around(s.kernels.upper(x))}
	}
	s.Load(terms) // with midpoints of zero, there is no shift
	s.index()
	s.z = append(s.z[:0], y...)
	change := s.tail(0)
	for i, radius := range change {
		y[i] = s.ar.Add(y[i], s.around(radius))
	}
	return change != nil
}

// Upper bounds the magnitude of every point of a ball.
func (s *Stepper[T]) Upper(x T) ball.Mag { return s.kernels.upper(x) }
