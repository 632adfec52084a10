package ballmat

import (
	"math"

	"github.com/polyjump/polyjump/internal/support/parallel"
)

// rates holds float64 estimates of how fast a matrix acts. They choose methods
// and step sizes; no error bound rests on them.
type rates struct {
	size     []float64 // for each term off the diagonal, its magnitude
	negative []bool    // and whether it may be negative
	largest  float64
	metzler  bool // none may be negative

	diag   []float64
	spread float64 // the largest radius on the diagonal

	cycle, scale []float64 // for each row; see estimateCycles
	signed       []bool    // whether the row has a negative entry within its block
}

// measure computes the diagonal and the rates that cost little. It reports
// whether every entry is finite.
func (w *Workspace[T]) measure() (finite bool) {
	r, n := &w.rates, w.plan.Len()
	r.size, r.negative = resized(r.size, len(w.values)), resized(r.negative, len(w.values))
	r.largest = 0
	r.metzler = true
	r.spread = 0
	for _, term := range w.plan.terms {
		mid, rad := w.ar.Approx(w.values[term])
		if math.IsInf(rad, 0) && !w.ar.Finite(w.values[term]) {
			return false
		}
		r.size[term], r.negative[term] = math.Abs(mid)+rad, mid < rad && mid+rad != 0 || mid < 0
		r.largest, r.metzler = max(r.largest, r.size[term]), r.metzler && !r.negative[term]
	}
	w.diag, r.diag = resized(w.diag, n), resized(r.diag, n)
	if threads := threadsFor(float64(len(w.plan.DiagTerm))); threads > 1 {
		parallel.Chunks(threads, n, w.sumDiagonal)
	} else {
		w.sumDiagonal(0, n)
	}
	for i := range n {
		mid, rad := w.ar.Approx(w.diag[i])
		r.diag[i] = mid
		if rad > r.spread {
			r.spread = rad
			if !w.ar.Finite(w.diag[i]) {
				return false
			}
		}
	}
	return true
}

func (w *Workspace[T]) sumDiagonal(from, to int) {
	for i := from; i < to; i++ {
		w.diag[i] = diagonal(w.kernels, w.plan.Pattern, w.values, int32(i))
	}
}

// A rateSummary sums up the rates of a part, per unit of time.
type rateSummary struct {
	shift       float64 // makes the diagonal non-negative
	growth      float64 // about the spectral radius of the shifted matrix's absolute value
	oscillation float64 // the share of it that may be oscillation, which only radii grow by
}

// summariseDiagonal returns the summary that the diagonal alone gives.
func (r *rates) summariseDiagonal(rows []int32) rateSummary {
	low, high := math.Inf(1), 0.0
	for _, i := range rows {
		if d := r.diag[i]; d < low {
			low = d
		}
		if d := r.diag[i]; d > high {
			high = d
		}
	}
	return rateSummary{shift: -low, growth: high - low + r.spread}
}

// summarise returns the summary of some rows, after estimateCycles.
func (r *rates) summarise(pl *plan, rows []int32) rateSummary {
	p := r.summariseDiagonal(rows)
	if len(pl.cyclic) == 0 {
		return p
	}
	for _, i := range rows {
		if pl.block[i] != alone {
			p.growth = max(p.growth, r.diag[i]+p.shift+r.cycle[i])
			if r.signed[i] {
				p.oscillation = max(p.oscillation, r.cycle[i])
			}
		}
	}
	return p
}

// rowSumsBelow reports whether the magnitudes off the diagonal add up to less than a bound in every row.
func (r *rates) rowSumsBelow(pl *plan, bound float64) bool {
	if r.largest*float64(pl.longest) < bound {
		return true
	}
	for i := range pl.Len() {
		sum := 0.0
		for _, term := range pl.Term[pl.Start[i]:pl.Start[i+1]] {
			sum += r.size[term]
		}
		if !(sum < bound) {
			return false
		}
	}
	return true
}

// estimateCycles sets cycle to the row sums of N, the magnitudes off the
// diagonal within strongly connected blocks, after balancing. Entries between
// blocks are nilpotent, and add a few Taylor terms however large they are.
//
// For any positive x, the largest (N x)[i] / x[i] of a block bounds its spectral
// radius (Collatz and Wielandt), and x[i] <- sqrt(x[i] (N x)[i]) moves towards
// the x that attains it. The matrix itself need not be scaled, because ball
// arithmetic entry by entry gives the same digits in any diagonal scaling.
func (r *rates) estimateCycles(pl *plan, horizon float64) {
	pl.analyse()
	if len(pl.cyclic) == 0 {
		return
	}
	n := pl.Len()
	r.cycle = resized(r.cycle, n)
	r.scale = resized(r.scale, n)
	r.signed = resized(r.signed, n)
	for _, i := range pl.cyclic {
		r.scale[i], r.signed[i] = 1, false
	}
	const sweeps, maxIdle = 32, 3
	best := math.Inf(1)
	for sweep, idle := 0, 0; sweep < sweeps && idle < maxIdle; sweep++ {
		worst := 0.0
		for _, i := range pl.cyclic {
			sum := 0.0
			for k := pl.Start[i]; k < pl.Start[i+1]; k++ {
				if j, term := pl.Col[k], pl.Term[k]; pl.block[j] == pl.block[i] {
					sum += r.size[term] * r.scale[j]
					r.signed[i] = r.signed[i] || r.negative[term]
				}
			}
			r.cycle[i] = sum / r.scale[i]
			worst = max(worst, r.cycle[i])
		}
		if !(worst*horizon > 2) || math.IsInf(worst, 0) {
			return
		}
		idle++
		if worst < 0.9*best {
			best, idle = worst, 0
		}
		for _, i := range pl.cyclic {
			r.scale[i] = max(0x1p-900, r.scale[i]*math.Sqrt((r.cycle[i]+0.25/horizon)/worst))
		}
	}
}
