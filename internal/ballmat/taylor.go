package ballmat

import (
	"math"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/polyjump/polyjump/internal/ball"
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

// A series sums Taylor series in one tier. Its vectors are zero outside the
// rows of the series in progress.
type series[T any] interface {
	// load takes the entries off the diagonal.
	load(pl *plan, values []T)
	// start takes the diagonal and the first term, unless it declines.
	start(rows []int32, diag []T, shift float64, h T, v []T) bool
	// advance makes the last term the current one, and sets up the next, with c = h/k.
	advance(k int, c T, theta float64)
	// step computes and adds some rows of that term, and reports whether they pass
	// the test. Calls on different rows may run at once.
	step(rows []int32) bool
	// finish sets dst to scale times the sum, given τ, unless it declines.
	finish(rows []int32, dst []T, scale T, tail float64) bool
}

// taylor is the state that the series of one step size share.
type taylor[T any] struct {
	series      []series[T]
	loaded      int // how many of them have this call's values
	h, scale    T
	shift, tail float64
	ratios      []T // h/1, h/2, ...
}

// setStep prepares for so many steps of size h in a row.
func (w *Workspace[T]) setStep(h T, shift, steps float64) {
	t := &w.taylor
	t.h, t.shift, t.ratios = h, shift, append(t.ratios[:0], h)
	t.scale = w.ar.Exp(w.ar.Mul(h, w.ar.Float(-shift, 0)))
	t.tail = 0.25 / steps // radii grow by 1 + τ in each step
}

// sumSeries sets some rows of dst to those of exp(hA) v, as if v were zero in
// the others. One term takes so much work. Here dst may be v.
func (w *Workspace[T]) sumSeries(rows []int32, work float64, dst, v []T) error {
	t := &w.taylor
	threads := 1
	if duration := work * w.meter.price; duration > 2*threadDuration {
		threads = min(runtime.GOMAXPROCS(0), int(duration/threadDuration))
	}
	for n, s := range t.series {
		if n == t.loaded {
			s.load(w.plan, w.values)
			t.loaded++
		}
		if !s.start(rows, w.diag, t.shift, t.h, v) {
			continue
		}
		for k, done := 1, false; !done; k++ {
			if k > len(t.ratios) {
				t.ratios = append(t.ratios, w.ar.Quo(t.h, w.ar.Float(float64(k), 0)))
			}
			s.advance(k, t.ratios[k-1], 0.4*t.tail/math.Sqrt(float64(k)))
			if threads > 1 {
				done = inParallel(threads, rows, s.step)
			} else {
				done = s.step(rows)
			}
			if err := w.meter.spend(work); err != nil {
				return err
			}
		}
		if s.finish(rows, dst, t.scale, t.tail) {
			break
		}
	}
	return nil
}

// threadDuration is the least work, in nanoseconds, that is worth waking a thread for.
const threadDuration = 100e3

// inParallel calls f on chunks of the rows, and reports whether all calls returned true.
func inParallel(threads int, rows []int32, f func(rows []int32) bool) bool {
	var (
		wg     sync.WaitGroup
		next   atomic.Int64
		failed atomic.Bool
	)
	size := len(rows)/(8*threads) + 1
	run := func() {
		for {
			from := (int(next.Add(1)) - 1) * size
			if from >= len(rows) {
				return
			}
			if !f(rows[from:min(from+size, len(rows))]) {
				failed.Store(true)
			}
		}
	}
	for range threads - 1 {
		wg.Go(run)
	}
	run()
	wg.Wait()
	return !failed.Load()
}

// A weight is what an entry of the matrix contributes to the radius of a term
// in the flat tiers: upper times the radius of the last, plus err times its size.
type weight struct{ upper, err float64 }

// newWeight returns the weight of an entry in a sum whose relative rounding error is gamma.
func newWeight(mid, rad, gamma float64) weight {
	if mid == 0 && rad == 0 {
		return weight{}
	}
	return weight{math.Abs(mid) + rad, rad + gamma*math.Abs(mid) + ball.Tiny}
}

// smaller returns the smaller of least and a magnitude, unless that is zero.
func smaller(least, x float64) float64 {
	if x != 0 && x < least {
		return x
	}
	return least
}

// underflowFloor returns the smallest radius for a term that is not exactly
// zero. It covers underflow, and its product with the least entry of the matrix
// is not zero, so a radius of zero shows that a row has not been reached.
func underflowFloor(least, h float64) float64 { return 4 * ball.Tiny / least * max(1, h) }

// floorAt returns the floor for term k. It falls, so that a series in which
// nothing is left but floors passes the test too.
func floorAt(floor float64, k int) float64 {
	square := float64(k) * float64(k)
	return floor * (1 + 0x1p56/(square*square))
}
