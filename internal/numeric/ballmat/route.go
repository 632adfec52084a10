package ballmat

import "math"

// A route is the method chosen for a part.
type route struct {
	*part
	rateSummary
	work      float64 // estimated multiply-adds
	steps     float64 // Taylor steps, unless dense
	dense     bool
	squarings int
}

const (
	// Up to this growth over the horizon, one Taylor step is never much dearer than squaring.
	mildGrowth = 64
	// Oscillation over this many radians costs a Taylor series two digits at most.
	mildOscillation = 4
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
	p := r.summariseDiagonal(all.rows)
	single := w.vectors == 1
	if !(single && r.metzler && p.growth*horizon <= mildGrowth && r.rowSumsBelow(w.plan, maxFlatGrowth/horizon)) {
		r.estimateCycles(w.plan, horizon)
		p = r.summarise(w.plan, all.rows)
	}
	switch {
	case !(p.growth*horizon <= maxExponent):
		return false
	case single && p.growth*horizon <= mildGrowth && p.oscillation*horizon <= mildOscillation:
		w.routes = append(w.routes, w.taylorRoute(all, p, horizon))
		return true
	}
	for _, c := range w.plan.components {
		w.routes = append(w.routes, w.cheaperRoute(c, r.summarise(w.plan, c.rows), horizon))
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

func (w *Workspace[T]) taylorRoute(c *part, p rateSummary, horizon float64) route {
	if len(c.rows) == 1 {
		return route{part: c, work: expWork}
	}
	most, growth := float64(maxBigGrowth), p.growth*horizon
	if w.flat() {
		most = maxFlatGrowth
	}
	steps := max(1, math.Ceil(growth/most))
	return route{part: c, rateSummary: p, steps: steps, work: w.vectors * steps * w.terms(growth/steps) * c.work}
}

func (w *Workspace[T]) cheaperRoute(c *part, p rateSummary, horizon float64) route {
	r := w.taylorRoute(c, p, horizon)
	if len(c.rows) == 1 {
		return r
	}
	// Digits lost to oscillation are paid for in a higher precision.
	cost := r.work
	if oscillation := p.oscillation * horizon; oscillation > mildOscillation {
		bits := float64(w.ar.Prec())
		more := bits + oscillation*math.Log2E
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
func (w *Workspace[T]) denseRoute(c *part, p rateSummary, horizon float64) route {
	growth := p.growth * horizon
	best := route{part: c, rateSummary: p, dense: true, work: math.Inf(1)}
	_, fewest := math.Frexp(max(growth/mildGrowth, p.oscillation*horizon))
	for n := max(fewest, 0); ; n++ {
		work := w.terms(math.Ldexp(growth, -n))*c.fill.termWork + float64(n)*c.squaringWork() + w.vectors*float64(len(c.fill.rows))
		if work >= best.work {
			return best
		}
		best.work, best.squarings = work, n
	}
}
