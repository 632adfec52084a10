package ballmat

import (
	"math"

	"github.com/polyjump/polyjump/internal/support/parallel"
)

// A Taylor step computes exp(hA) v = exp(-hs) exp(hB) v, with B = A + sI and s
// such that the diagonal of B is non-negative. Then the diagonal causes no
// cancellation, and the series of exp(hB) v can be long without losing digits.
// Its terms x_k = (h/k) B x_(k-1) are computed as balls with radii r_k.
//
// The radii also bound the rest of the series, entry by entry. Let M bound
// |hB|. Ball arithmetic makes M r_(k-1) <= k r_k, so R = r_0 + ... + r_(m-1) has
// M R <= m (R + r_m). Stop at the first m for which
//
//	|x_m| + r_m <= θ R    in every entry.
//
// Then M R <= m (1+θ) R, and the terms after x_m add up to at most
//
//	θ R  Σ_(j>=1)  (m (1+θ))^j / ((m+1) ... (m+j)).
//
// For θ = 2 τ / (5 √m) and τ <= 1/2 that is below τ R, since the sum is near
// √(π m/2). So the series ends when its terms sink below its rounding errors,
// and no norm of the matrix is involved.

// A series sums Taylor series in one type of ball.
type series[T any] interface {
	// load takes the entries off the diagonal.
	load(pl *plan, values []T)
	// start takes the diagonal and the first term, unless it declines.
	start(l *layout, diag []T, shift float64, h T, v []T) bool
	// advance prepares for term k.
	advance(k, theta float64)
	// step computes and adds some bundles of that term, and reports whether they
	// pass the test. Calls on different bundles may run at once.
	step(from, to int) bool
	// finish sets dst to scale times the sum, given τ, unless it declines.
	finish(dst []T, scale T, tail float64) bool
}

// taylor is the state that the series of one step size share.
type taylor[T any] struct {
	series      []series[T]
	loaded      int // how many of them have this call's values
	h, scale    T
	shift, tail float64
	count       float64 // of the term in progress
	err         error   // that ended the series
}

// setStep prepares for so many steps of size h in a row.
func (w *Workspace[T]) setStep(h T, shift, steps float64) {
	t := &w.taylor
	t.h, t.shift = h, shift
	t.scale = w.ar.Exp(w.ar.Mul(h, w.ar.Float(-shift, 0)))
	t.tail = 0.25 / (steps * float64(1+w.Earlier)) // radii grow by 1 + τ in each step
}

// sumSeries sets some rows of dst to those of exp(hA) v, as if v were zero in
// the others. Here dst may be v.
func (w *Workspace[T]) sumSeries(l *layout, dst, v []T) error {
	t, threads := &w.taylor, threadsFor(l.work*w.meter.price)
	for n, s := range t.series {
		if n == t.loaded {
			s.load(w.plan, w.values)
			t.loaded++
		}
		if !s.start(l, w.diag, t.shift, t.h, v) {
			continue
		}
		if err := w.addTerms(s, l, threads); err != nil {
			return err
		}
		if s.finish(dst, t.scale, t.tail) {
			break
		}
	}
	return nil
}

// addTerms adds terms to a series until they pass its test.
func (w *Workspace[T]) addTerms(s series[T], l *layout, threads int) error {
	w.taylor.count, w.taylor.err = 0, nil
	w.nextTerm(s, 0, false)
	if threads > 1 {
		parallel.Rounds(threads, l.bundles(), func(from, to int) bool { return from == to || s.step(from, to) },
			func(passed bool) bool { return w.nextTerm(s, l.work, passed) })
	} else {
		for w.nextTerm(s, l.work, s.step(0, l.bundles())) {
		}
	}
	return w.taylor.err
}

// nextTerm pays for the last term, and prepares for another if one is due.
func (w *Workspace[T]) nextTerm(s series[T], work float64, passed bool) bool {
	t := &w.taylor
	if work > 0 {
		t.err = w.meter.spend(work)
	}
	if passed || t.err != nil {
		return false
	}
	t.count++
	s.advance(t.count, 0.4*t.tail/math.Sqrt(t.count))
	return true
}
