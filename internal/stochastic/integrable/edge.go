package integrable

import (
	"slices"

	"github.com/polyjump/polyjump/internal/stochastic/growth"
)

// An edge has the dynamics of the distance y of a factor to an end of its range, with y in
// the factor's place. The drift is push + y·pull, and the variance noise + y·spread.
type edge struct {
	box                       box
	push, pull, noise, spread polynomial
}

func (p *process) edge(distance variable) edge {
	i := distance.factor
	end, side := p.end(distance)
	r := p.box.factors[i]
	e := edge{box: p.box.with(i, growth.Range{Hi: r.Hi - r.Lo})}
	e.push, e.pull = p.drift[i].about(i, end, side).scaled(side).split(i)
	e.noise, e.spread = p.covariation[i][i].about(i, end, side).split(i)
	return e
}

// repels reports whether only its noise can take a factor to an end: the drift toward it
// is at most proportional to the distance, and jumps lead away.
func (p *process) repels(distance variable, e edge) bool {
	_, side := p.end(distance)
	leadsAway := func(j jump) bool { return p.box.of(j.sizes[distance.factor].scaled(side)...).Lo >= 0 }
	return e.box.of(e.push...).Lo >= 0 && e.box.boundedAbove(e.pull.scaled(-1)) && p.everyJump(distance.factor, leadsAway)
}

// fellerOrder returns an order below which the reciprocal of a distance has moments, at
// any date after today.
func (p *process) fellerOrder(distance variable) float64 {
	e := p.edge(distance)
	push, spread := e.box.of(e.push...).Lo, e.box.of(e.spread...)
	if len(e.noise) > 0 || !isPositive(push) || !spread.Defined() || !p.repels(distance, e) {
		return 0
	}
	return 2 * push / max(spread.Hi, 0)
}

// accumulatesSteadily reports whether a distance is an integral whose reciprocal has all
// moments, although that of its integrand may not.
func (p *process) accumulatesSteadily(distance variable) bool {
	leavesZero := func(source int) bool { return p.fellerOrder(variable{distance.date, source, logLower}) > 0 }
	if slices.ContainsFunc(p.accumulated(distance), leavesZero) {
		return true
	}
	e := p.edge(distance)
	return p.isIntegral(distance, e) && !p.stationary(distance.date) && isPositive(p.start().of(e.push...).Lo) && p.isContinuous(e.push)
}

// isIntegral reports whether a distance has no noise, and is at least a multiple of the
// integral of its push.
func (p *process) isIntegral(distance variable, e edge) bool {
	return len(e.noise)+len(e.spread) == 0 && p.repels(distance, e)
}

// isContinuous reports whether no factor jumps that a polynomial depends on, directly or
// through the dynamics of others.
func (p *process) isContinuous(q polynomial) bool {
	reached := make([]bool, len(p.drift))
	for terms := slices.Clone(q); len(terms) > 0; terms = terms[1:] {
		for i, power := range terms[0].powers {
			if power == 0 || reached[i] {
				continue
			}
			if slices.ContainsFunc(p.jumps, func(j jump) bool { return len(j.sizes[i]) > 0 }) {
				return false
			}
			reached[i] = true
			terms = slices.Concat(terms, p.drift[i], p.covariation[i][i])
		}
	}
	return true
}

// accumulated returns the positive factors x for which a distance at a date is at least a
// multiple of the integral of x over a time before it.
func (p *process) accumulated(distance variable) (sources []int) {
	e := p.edge(distance)
	if !p.isIntegral(distance, e) {
		return nil
	}
	for i, r := range p.box.factors {
		// What is left of the push without the multiple must not be negative.
		rest, multiple := e.push.split(i)
		if r.Lo == 0 && isPositive(e.box.of(multiple...).Lo) && e.box.of(rest...).Lo >= 0 {
			sources = append(sources, i)
		}
	}
	return sources
}
