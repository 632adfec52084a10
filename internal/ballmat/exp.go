package ballmat

import (
	"context"
	"fmt"
	"math"

	"github.com/polyjump/polyjump/internal/ball"
	"github.com/polyjump/polyjump/internal/sparse"
)

// Exp sets dst to exp(tA) v, for t >= 0.
//
// A Taylor series costs in proportion to t times the spread of the eigenvalues,
// and loses digits in proportion to t times the frequency of any oscillation.
// Scaling and squaring costs and loses only the logarithm of those, but works on
// the whole exponential. Each weakly connected component takes the cheaper way.
func Exp[T any](ctx context.Context, ar ball.Arith[T], w *Workspace[T], p *sparse.Pattern, values []T, t T, dst, v []T) error {
	if p.Len() == 0 || isZero(ar, t) {
		copy(dst, v)
		return nil
	}
	w.begin(ctx, ar, p, values)
	defer w.end()
	mid, rad := ar.Approx(t)
	if !ar.Finite(t) || !w.measure() {
		w.giveUp(dst)
		return nil
	}
	if !w.chooseRoutes(math.Abs(mid) + rad) {
		if !w.flat() {
			return fmt.Errorf("%w: a rate times the horizon exceeds %g", ErrTooCostly, maxExponent)
		}
		w.giveUp(dst)
		return nil
	}
	work := 0.0
	for _, r := range w.routes {
		work += r.work
	}
	if err := w.meter.expect(work); err != nil {
		return err
	}
	for _, r := range w.routes {
		if err := w.follow(r, t, dst, v); err != nil {
			return err
		}
	}
	for _, i := range w.plan.empty {
		dst[i] = v[i]
	}
	return nil
}

// follow sets a part of dst to exp(tA) v.
func (w *Workspace[T]) follow(r route, t T, dst, v []T) error {
	if len(r.rows) == 1 {
		i := r.rows[0]
		dst[i] = w.ar.Mul(w.ar.Exp(w.ar.Mul(t, w.diag[i])), v[i])
		return w.meter.spend(r.work)
	}
	if r.dense {
		return w.scaleAndSquare(r, t, dst, v)
	}
	if r.steps > 1 {
		t = w.ar.Quo(t, w.ar.Float(r.steps, 0))
	}
	w.setStep(t, r.shift, r.steps)
	for range int(r.steps) {
		if err := w.sumSeries(w.plan.layoutOf(r.part), dst, v); err != nil {
			return err
		}
		v = dst
	}
	return nil
}

// A route is the method chosen for a part.
type route struct {
	*part
	pace
	work      float64 // estimated multiply-adds
	steps     float64 // Taylor steps, unless dense
	dense     bool
	squarings int
}

const (
	// Up to this growth over the horizon, one Taylor step is never much dearer than squaring.
	mildGrowth = 64
	// Oscillation over this many radians costs a Taylor series two digits at most.
	mildSwing = 4
	// The terms of a step reach exp(growth), which must leave room in a float64.
	maxFlatGrowth = 320
	maxBigGrowth  = 8192
	maxExponent   = 1e300
	// expWork weighs a scalar exponential against a multiply-add.
	expWork = 30
	// maxFillBytes bounds the memory of a dense exponential.
	maxFillBytes = 1 << 30
)

// chooseRoutes sets w.routes. It reports false if the rates are out of range.
func (w *Workspace[T]) chooseRoutes(horizon float64) bool {
	r, all := &w.rates, &w.plan.all
	w.routes = w.routes[:0]
	p := r.diagonalPace(all.rows)
	if !(r.metzler && p.growth*horizon <= mildGrowth && r.rowSumsBelow(w.plan, maxFlatGrowth/horizon)) {
		r.estimateCycles(w.plan, horizon)
		p = r.pace(w.plan, all.rows)
	}
	switch {
	case !(p.growth*horizon <= maxExponent):
		return false
	case p.growth*horizon <= mildGrowth && p.swing*horizon <= mildSwing:
		w.routes = append(w.routes, w.taylorRoute(all, p, horizon))
		return true
	}
	for _, c := range w.plan.components {
		w.routes = append(w.routes, w.cheaperRoute(c, r.pace(w.plan, c.rows), horizon))
	}
	return true
}

// terms estimates the length of a Taylor series with the given growth: the
// point at which a Poisson law's tail is below the precision, and a few more for
// entries that are reached late.
func (w *Workspace[T]) terms(growth float64) float64 {
	digits := float64(w.ar.Prec()) * math.Ln2
	return growth + math.Sqrt(2*growth*digits) + 0.6*digits/math.Log(math.E+digits/growth) + 6
}

func (w *Workspace[T]) taylorRoute(c *part, p pace, horizon float64) route {
	if len(c.rows) == 1 {
		return route{part: c, work: expWork}
	}
	most, growth := float64(maxBigGrowth), p.growth*horizon
	if w.flat() {
		most = maxFlatGrowth
	}
	steps := max(1, math.Ceil(growth/most))
	return route{part: c, pace: p, steps: steps, work: steps * w.terms(growth/steps) * c.work}
}

func (w *Workspace[T]) cheaperRoute(c *part, p pace, horizon float64) route {
	r := w.taylorRoute(c, p, horizon)
	if len(c.rows) == 1 {
		return r
	}
	// Digits lost to oscillation are paid for in a higher tier.
	cost := r.work
	if swing := p.swing * horizon; swing > mildSwing {
		bits := float64(w.ar.Prec())
		more := bits + swing*math.Log2E
		cost *= price(more, w.flat()) / w.meter.price * math.Sqrt(more/bits)
	}
	// Every entry of the fill costs at least a short series, so the search for
	// it can be abandoned while it is still cheap.
	perEntry := w.terms(1) * c.work / float64(len(c.rows))
	if w.plan.fillOf(c, int(min(cost/perEntry, w.maxFill()))) == nil {
		return r
	}
	if d := w.denseRoute(c, p, horizon); d.work < cost {
		return d
	}
	return r
}

// maxFill returns how many entries of a dense matrix fit in memory.
func (w *Workspace[T]) maxFill() float64 {
	if w.flat() {
		return maxFillBytes / (8 + float64(w.ar.Prec())/2)
	}
	return maxFillBytes / (256 + float64(w.ar.Prec())/4)
}

// denseRoute finds the number of squarings that costs least.
func (w *Workspace[T]) denseRoute(c *part, p pace, horizon float64) route {
	growth := p.growth * horizon
	best := route{part: c, pace: p, dense: true, work: math.Inf(1)}
	_, fewest := math.Frexp(max(growth/mildGrowth, p.swing*horizon))
	for n := max(fewest, 0); ; n++ {
		work := w.terms(math.Ldexp(growth, -n))*c.fill.termWork + float64(n)*c.squaringWork()
		if work >= best.work {
			return best
		}
		best.work, best.squarings = work, n
	}
}
