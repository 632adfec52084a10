package integrable

import (
	"math"
	"slices"
)

// maxWeight is the weight past which a factor is taken to have none.
const maxWeight = 64

// findWeights sets the least whole weights under which the generator raises no degree, and
// the order. The weight is infinite for a factor that feeds on its own growth.
func (p *process) findWeights() {
	p.weights = make([]float64, len(p.drift))
	p.order = math.Inf(1)
	drifts := make([]polynomial, len(p.drift))
	for i, r := range p.box.factors {
		if !isBounded(r) {
			p.weights[i] = 1
			drifts[i] = p.meanDrift(i)
		}
	}
	for raised := true; raised; {
		raised = false
		for i, weight := range p.weights {
			needed := max(drifts[i].degree(p.weights), p.covariation[i][i].degree(p.weights)/2)
			for _, j := range p.jumps {
				if len(j.sizes[i]) > 0 {
					needed = max(needed, j.sizes[i].degree(p.weights)+j.intensity.degree(p.weights)/2)
				}
			}
			if needed > maxWeight {
				needed = math.Inf(1)
			}
			if 0 < weight && weight < needed {
				p.weights[i] = math.Ceil(needed)
				raised = true
			}
		}
	}
	for _, j := range p.jumps {
		for i, size := range j.sizes {
			order := p.markOrder(size)
			switch {
			case p.weights[i] == 0:
			case order <= 2 && !p.hasBoundedIntensity(j):
				p.order = 0 // the argument needs the variance of such jumps
			default:
				p.order = min(p.order, p.weights[i]*order)
			}
		}
	}
}

// meanDrift returns the drift of a factor together with the means of its jumps. Jumps that
// have none count with their form, and limit the order.
func (p *process) meanDrift(i int) polynomial {
	drift := p.drift[i]
	for _, j := range p.jumps {
		for _, t := range j.sizes[i] {
			mean := j.intensity.scaled(t.coef)
			for _, z := range t.marks {
				if moment, err := p.model.Marks[z.Mark].Transform(z.Power, complex(z.Rate, 0)); err == nil {
					mean = mean.scaled(real(moment))
				}
			}
			for k, power := range t.powers {
				mean = mean.times(1, k, power)
			}
			drift = drift.plus(mean...)
		}
	}
	return drift
}

// markOrder returns the order below which the size of a jump has moments, for a given state.
func (p *process) markOrder(size polynomial) float64 {
	order := math.Inf(1)
	for _, t := range size {
		for _, z := range t.marks {
			if lower, upper := p.model.Marks[z.Mark].Strip(); z.Rate != 0 {
				order = min(order, max(lower/z.Rate, upper/z.Rate))
			}
		}
	}
	return order
}

// findLight finds the factors that have all exponential moments at finite dates: those with
// bounded noise, light jumps at a bounded rate, and a drift that is linear in others like them.
func (p *process) findLight() {
	p.light = make([]bool, len(p.drift))
	degrees := make([]float64, len(p.drift)) // 0 if bounded, 1 if light, and else too high
	for i, r := range p.box.factors {
		p.light[i] = true
		if !isBounded(r) {
			degrees[i] = 1
		}
	}
	hasLightSize := func(t term) bool {
		if isBounded(p.box.of(t)) {
			return true
		}
		if !isLinearInMark(t) || !isBounded(p.box.coefficient(t)) {
			return false
		}
		lower, upper := p.model.Marks[t.marks[0].Mark].Strip()
		return math.IsInf(lower, -1) && math.IsInf(upper, 1)
	}
	for dropped := true; dropped; {
		dropped = false
		for i := range degrees {
			hasLightJump := func(j jump) bool {
				return p.hasBoundedIntensity(j) && !slices.ContainsFunc(j.sizes[i], func(t term) bool { return !hasLightSize(t) })
			}
			if degrees[i] != 1 || p.drift[i].degree(degrees) <= 1 && p.box.boundedAbove(p.covariation[i][i]) && p.everyJump(i, hasLightJump) {
				continue
			}
			p.light[i] = false
			degrees[i] = math.Inf(1)
			dropped = true
		}
	}
}

func isLinearInMark(t term) bool {
	return len(t.marks) == 1 && t.marks[0].Power == 1 && t.marks[0].Rate == 0
}
