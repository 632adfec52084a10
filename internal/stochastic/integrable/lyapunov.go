package integrable

import (
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/stochastic/growth"
	"github.com/polyjump/polyjump/internal/stochastic/mark"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// A lyapunov function is the product of exp(rate x) x^power over the factors x.
type lyapunov struct{ rates, powers []float64 }

// byLyapunov reports whether exp(f) has a finite mean because from each date back to the
// one before, the product of its later parts grows at a bounded rate.
func (p *process) byLyapunov(f form) bool {
	v := lyapunov{make([]float64, len(p.drift)), make([]float64, len(p.drift))}
	for k, e := range slices.Backward(f) {
		switch {
		case p.stationary(e.date):
			return false
		case e.kind == level:
			v.rates[e.factor] = add(v.rates[e.factor], e.coef)
		case e.kind == logLower && p.box.factors[e.factor].Lo == 0:
			v.powers[e.factor] = add(v.powers[e.factor], e.coef)
		default:
			return false
		}
		if (k == 0 || f[k-1].date != e.date) && !p.growsSlowly(v) {
			return false
		}
	}
	return true
}

// growsSlowly reports whether G V/V is bounded above. A negative power then keeps its
// factor from zero. A positive one says nothing once the factor is there, so it must stay.
func (p *process) growsSlowly(v lyapunov) bool {
	// derived returns q times the derivative of log V by a factor.
	derived := func(q polynomial, i int) polynomial {
		return q.scaled(v.rates[i]).plus(q.times(v.powers[i], i, -1)...)
	}
	var rate polynomial
	for i, power := range v.powers {
		if power < 0 && p.model.Factors[i].Initial == 0 || power > 0 && !p.staysAtZero(i) {
			return false
		}
		if power == 0 && v.rates[i] == 0 {
			continue
		}
		rate = rate.plus(derived(p.drift[i], i)...)
		rate = rate.plus(p.covariation[i][i].times(-power/2, i, -2)...)
		for k, a := range p.covariation[i] {
			rate = rate.plus(derived(derived(a, i), k).scaled(0.5)...)
		}
	}
	for _, j := range p.jumps {
		mean, finite := p.meanRatio(v, j)
		switch {
		case !finite:
			return false
		case p.hasBoundedIntensity(j):
		case !(mean < math.Inf(1)):
			return false
		default:
			rate = rate.plus(j.intensity.scaled(add(mean, -1))...)
		}
	}
	return p.box.boundedAbove(rate) || p.box.boundedAbove(slices.DeleteFunc(rate, p.boundedByVariance))
}

// boundedByVariance reports whether a term is bounded above because no variance is negative.
// A variance such as x y - x² confines the state to x ≤ y, where x/y is bounded.
func (p *process) boundedByVariance(t term) bool {
	for i, row := range p.covariation {
		if len(row[i]) != 2 {
			continue
		}
		for k, lesser := range row[i] {
			// The bound is t times the ratio of the two terms, which is at least 1. Where the
			// lesser is zero, t must be zero too, or the state must be out of reach.
			greater := row[i][1-k]
			most := term{coef: t.coef, powers: slices.Clone(t.powers)}
			holds := p.box.of(lesser).Hi <= 0 && p.box.of(t).Lo >= 0
			for l, power := range lesser.powers {
				most.powers[l] += greater.powers[l] - power
				holds = holds && (power == 0 || t.powers[l] != 0)
			}
			if holds && isBounded(p.box.of(most)) {
				return true
			}
		}
	}
	return false
}

// A ratio bounds the factor by which a jump multiplies a function. It is at most
// scale·exp(Σ rate z) over the marks z, for some rates in the given ranges. An infinite
// scale stands for a factor that has all moments, of unknown size.
type ratio struct {
	scale float64
	rates []growth.Range
}

// meanRatio reports whether E[V(x + J)]/V(x) is bounded, and by what. That may be +Inf if
// it is bounded by a number that is not known.
func (p *process) meanRatio(v lyapunov, j jump) (mean float64, finite bool) {
	r := ratio{1, make([]growth.Range, len(p.model.Marks))}
	var exponent polynomial
	for i, size := range j.sizes {
		exponent = exponent.plus(size.scaled(v.rates[i])...)
		if v.powers[i] != 0 && !p.includePower(&r, size.times(1, i, -1).plus(p.monomial()), v.powers[i]) {
			return 0, false
		}
	}
	for _, t := range exponent {
		switch coef, most := p.box.coefficient(t), p.box.of(t).Hi; {
		case isLinearInMark(t) && isBounded(coef):
			z := t.marks[0].Mark
			r.rates[z] = r.rates[z].Add(coef)
		case most < math.Inf(1):
			r.scale *= math.Exp(most)
		default:
			return 0, false
		}
	}
	if j.measure != nil && r.scale != 1 {
		r.scale = math.Inf(1) // a bound that is not tight at z = 0 says nothing of how the small jumps add up
	}
	for z, rates := range r.rates {
		law, most := p.model.Marks[z], 0.0
		lower, upper := law.Strip()
		for _, c := range [2]float64{rates.Lo, rates.Hi} {
			if c != 0 && !(lower < c*strictly && c*strictly < upper) {
				return 0, false
			}
			moment, err := law.Transform(0, complex(c, 0))
			if err != nil {
				moment = complex(math.Inf(1), 0)
			}
			most = max(most, real(moment))
		}
		// The transform is convex, so if the rate depends on the state it is largest at an end.
		r.scale *= most
	}
	return r.scale, true
}

// includePower multiplies a ratio by a power of what a jump multiplies a positive factor
// by, and reports whether it has found a bound.
func (p *process) includePower(r *ratio, multiple polynomial, power float64) bool {
	values := p.box.of(multiple...)
	values.Lo = max(values.Lo, 0)
	if most := values.Pow(power).Hi; most < math.Inf(1) || isBounded(values) && (power > 0 || isPositive(values.Lo)) {
		r.scale *= most
		return true
	}
	r.scale = math.Inf(1)
	if power > 0 {
		// A sum is at most a multiple of its largest term.
		hull := make([]growth.Range, len(r.rates))
		for _, t := range multiple {
			if !isBounded(p.box.coefficient(t)) {
				return false
			}
			for _, z := range t.marks {
				hull[z.Mark] = growth.Range{Lo: min(hull[z.Mark].Lo, power*z.Rate), Hi: max(hull[z.Mark].Hi, power*z.Rate)}
			}
		}
		for z, rates := range hull {
			r.rates[z] = r.rates[z].Add(rates)
		}
		return true
	}

	// A sum of positive terms is at least any one of them.
	mayVanish := func(z sde.MarkPower) bool {
		return z.Power != 0 && !isPositive(p.box.marks[z.Mark].Lo) && mark.Logarithm(p.model.Marks[z.Mark]) == nil
	}
	k := slices.IndexFunc(multiple, func(t term) bool {
		return isPositive(p.box.coefficient(t).Lo) && !slices.ContainsFunc(t.marks, mayVanish)
	})
	if k < 0 || slices.ContainsFunc(multiple, func(t term) bool { return !(p.box.of(t).Lo >= 0) }) {
		return false
	}
	for _, z := range multiple[k].marks {
		r.rates[z.Mark] = r.rates[z.Mark].Add(growth.Point(power * z.Rate))
	}
	return true
}
