package integrable

import (
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/stochastic/transform"
)

// slight stands for an exponent or a share that may be as small as one likes, and
// leastShare for a share that need only be positive.
const slight, leastShare = 0x1p-20, 0x1p-30

// strictly raises a share that must lie above a limit, so that rounding decides nothing.
const strictly = 1 + 0x1p-36

// finite reports whether exp(f) is shown to have a finite mean.
func (p *process) finite(f form) bool {
	if p.harmless(f) {
		return true
	}
	if p.isRandomTime(f[len(f)-1].date) {
		return p.finiteAtRandomTimes(f)
	}
	key := f.appendKey(make([]byte, 0, 64))
	verdict, known := p.verdicts[string(key)]
	if !known {
		growing := slices.DeleteFunc(slices.Clone(f), func(e entry) bool { return p.harmless(form{e}) })
		if p.general != nil {
			verdict = p.general.finite(f)
		} else {
			verdict = p.byHolder(growing) || p.atOnce(f) || len(growing) < len(f) && p.atOnce(growing)
		}
		p.verdicts[string(key)] = verdict
		p.kept++
	}
	return verdict
}

// atOnce is like finite, but does not take the form apart.
func (p *process) atOnce(f form) bool {
	return p.byLyapunov(f) || p.byRiccati(f) == transform.Finite
}

// byHolder gives a share to each entry that can do with less than the whole, and what is
// left to the others: together if that works, or else in equal parts.
func (p *process) byHolder(f form) bool {
	var rest form
	left := 1.0
	for _, e := range f {
		share := p.share(e, len(p.random))
		if p.stationary(e.date) && e.kind != level && e.coef > 0 {
			share = p.stationaryShare(e, f)
		}
		if share <= 1 {
			left -= share
		} else {
			rest = append(rest, e)
		}
	}
	if len(rest) == 0 || left <= 0 {
		return len(rest) == 0 && left >= -accuracy
	}
	rest = rest.times(1 / left)
	fails := func(e entry) bool { return !p.atOnce(form{e}.times(float64(len(rest)))) }
	return len(rest) < len(f) && p.atOnce(rest) || len(rest) > 1 && !slices.ContainsFunc(rest, fails)
}

// share returns a θ for which exp(e/θ) has a finite mean, or +Inf. It follows at most
// depth factors that accumulate one another.
func (p *process) share(e entry, depth int) float64 {
	share := math.Inf(1)
	switch stationary := p.stationary(e.date); {
	case e.kind != level && e.coef < 0:
		if p.byLyapunov(form{e}.times(1/slight)) || p.accumulatesSteadily(e.variable) {
			return slight
		}
		share = strictly * -e.coef / p.fellerOrder(e.variable)
		for _, source := range p.accumulated(e.variable) {
			if depth > 0 && share > slight {
				share = min(share, p.share(entry{variable{e.date, source, logLower}, e.coef}, depth-1))
			}
		}
	case stationary:
	case e.kind == level && p.light[e.factor]:
		share = 0
	case e.kind != level && p.weights[e.factor] < math.Inf(1):
		share = strictly * e.coef * p.weights[e.factor] / p.order
	}
	return max(share, leastShare)
}

// stationaryShare is the share of a power at the stationary date, within a form. It asks
// for the moment of the least order that leaves enough for the other entries.
func (p *process) stationaryShare(e entry, f form) float64 {
	degree, others := 0.0, 0.0
	for _, x := range f {
		if x.date == e.date && x.kind != level && x.coef > 0 {
			degree += x.coef
		} else {
			others = 0.5
		}
	}
	order := math.Ceil(degree + others)
	if r := p.box.factors[e.factor]; math.IsInf(r.Hi-r.Lo, 1) && r.Lo < 0 {
		order += math.Mod(order, 2)
	}
	const highest = 64
	if order > highest {
		return math.Inf(1)
	}
	if _, err := p.exact.Moment(p.ctx, e.date, slices.Repeat([]int{e.factor}, int(order))...); err != nil {
		return math.Inf(1)
	}
	return e.coef / order
}

// byRiccati judges the mean of exp(f) in an affine model.
func (p *process) byRiccati(f form) transform.Verdict {
	u := make([][]float64, len(p.dates))
	for _, e := range f {
		if e.kind != level {
			return transform.Undecided
		}
		if u[e.date] == nil {
			u[e.date] = make([]float64, len(p.random))
		}
		u[e.date][e.factor] = e.coef
	}
	verdict, _ := p.riccati.ExponentialMoment(p.ctx, p.source, p.dates, u) // Decide checks the context
	return verdict
}
