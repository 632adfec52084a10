package montecarlo

import (
	"fmt"
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

const (
	warnFewPaths  = "few paths decide this result, so its error is a rough guess"
	warnLongSteps = "the time steps are too long for this model, so the error is a rough guess"
)

// isBlank reports whether a random payoff was the same at every point.
func (l *ladder) isBlank() bool {
	return !l.isDeterministic() && !slices.ContainsFunc(l.levels, func(t *tally) bool { return t.single.s2 > 0 })
}

// restsOnFew reports whether a few points, or none, make up the variance of the payoff.
func (l *ladder) restsOnFew() bool {
	return !l.isDeterministic() && l.levels[0].single.effectiveCount() < fewPaths
}

// isUnresolved reports whether even the finest steps are long for a factor whose noise
// depends on the state. The changes from level to level then say little of the bias.
func (l *ladder) isUnresolved() bool {
	return !l.exact && l.parts[0].plans[len(l.levels)-1].isUnresolved()
}

func (l *ladder) result(v verdict) sde.Result {
	first, points := l.levels[0].whole, 0.0
	for _, t := range l.levels {
		points += t.whole.n
	}
	r := sde.Result{Value: v.value, Error: v.error(), Scale: l.unit() * math.Sqrt(first.s2/first.n)}
	r.How = fmt.Sprintf("%.0f scrambled Sobol points, with steps that are exact", points)
	if !l.exact {
		plans := l.parts[0].plans
		r.How = fmt.Sprintf("%.0f scrambled Sobol points, extrapolated from %d to %d steps", points, plans[0].steps, plans[len(l.levels)-1].steps)
	}
	switch {
	case l.isBlank():
		// A narrow or remote event could pay anything. Guess the size of the payoff, or
		// that of a probability.
		for _, p := range l.parts {
			r.Error += 8 * math.Abs(p.weight) * max(1, math.Abs(l.middle)) / first.n
		}
		r.Warning = "the payoff is the same on all simulated paths, so its error is a rough guess"
	case l.restsOnFew():
		r.Warning = warnFewPaths
	case v.diverges || l.isUnresolved():
		r.Warning = warnLongSteps
	default:
		r.Warning = l.parts[0].scheme.watch.warning()
	}
	return r
}
