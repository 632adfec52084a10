package integrable

import (
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// An extreme, and a reward that may be taken at any time, are functions of the factors at a
// random time. In a payoff that is judged, such a time is a date whose index lies beyond the
// expectation's. The constants of the function are those of a few times between any two dates.

// timeShares say where those times lie.
var timeShares = [...]float64{0, sde.GoldenShare, 0.75, 1}

// decidePath is [Judge.decide] for an expectation with extremes or early exercise.
func (j *Judge) decidePath(e *sde.Expectation) (finite bool, err error) {
	if e.Exercise != nil && !e.Exercise.Anytime {
		return j.decideRewards(e, 0)
	}
	finite = true
	for k := 0; k < len(e.Dates)*len(timeShares) && finite; k++ {
		payoff, err := j.atRandomTimes(e, k)
		if err != nil {
			return false, err
		}
		finite = j.process(e).bound(payoff).finite
	}
	if !finite && e.Exercise != nil {
		_, err = j.decideRewards(e, len(e.Dates)-1)
	}
	return finite, err
}

// decideRewards judges the sum of the positive rewards from the date with an index on. It has
// a mean exactly if the right to take one of them has a value.
func (j *Judge) decideRewards(e *sde.Expectation, first int) (bool, error) {
	var b sde.Builder
	terms := []int{b.Constant(0)}
	for date := first; date < len(e.Dates); date++ {
		reward, err := e.Exercise.Reward.At(j.ctx, e.Dates[date])
		if err != nil {
			return false, err
		}
		terms = append(terms, b.Apply(dag.OpMax, b.Dated(reward, date), terms[0]))
	}
	b.Apply(dag.OpAdd, terms...)
	return j.decide(&sde.Expectation{Model: e.Model, Dates: e.Dates, Payoff: b.Function(), Exact: e.Exact})
}

// atRandomTimes returns the payoff with the constants of the time that has a number.
func (j *Judge) atRandomTimes(e *sde.Expectation, number int) (sde.Function, error) {
	var b sde.Builder
	// add adds a function whose span is given as that of an extreme is, and returns its last step.
	add := func(f sde.Changing, from, to, randomTime int) (int, error) {
		end := min(max(number/len(timeShares), from+1), to)
		start := 0.0
		if end > 0 {
			start = e.Dates[end-1]
		}
		share := timeShares[number%len(timeShares)]
		g, err := f.At(j.ctx, (1-share)*start+share*e.Dates[end])
		if err != nil {
			return 0, err
		}
		return b.Dated(g, len(e.Dates)+randomTime), nil
	}
	if e.Exercise != nil {
		reward, err := add(e.Exercise.Reward, -1, len(e.Dates)-1, 0)
		b.Apply(dag.OpMax, reward, b.Constant(0))
		return b.Function(), err
	}
	extremes := make([]int, len(e.Extremes))
	for k, x := range e.Extremes {
		var err error
		extremes[k], err = add(x.Of, x.From, x.To, k)
		if err != nil {
			return sde.Function{}, err
		}
	}
	zero := b.Constant(0)
	return b.Rewrite(e.Payoff, func(_ int, s sde.Step) (int, bool) {
		if s.Op != dag.OpVar {
			return 0, false
		}
		return b.Apply(dag.OpAdd, extremes[s.K], zero), true
	}), nil
}

// isRandomTime reports whether the index of a date stands for a random time.
func (p *process) isRandomTime(date int) bool { return date >= len(p.dates) }

// doob is the power of a quantity whose bound must have a mean, so that its highest value has one.
const doob = 1 + 0x1p-16

// finiteAtRandomTimes is [process.finite] for a form that reads a random time. Hölder's
// inequality gives an equal share to each such time, and one to all fixed dates together.
func (p *process) finiteAtRandomTimes(f form) bool {
	parts := map[int]form{}
	for _, e := range f {
		key := -1
		if p.isRandomTime(e.date) {
			key = e.date
			e.date = len(p.dates) - 1
		}
		parts[key] = append(parts[key], e)
	}
	count := 0.0
	for _, part := range parts {
		if !p.harmless(part) {
			count++
		}
	}
	finite := true
	for key, part := range parts {
		if key < 0 {
			finite = p.finite(part.times(count)) && finite
		} else {
			finite = p.finiteThroughout(part.times(count*doob)) && finite
		}
	}
	return finite
}

// finiteThroughout reports whether exp(f), for a form at the last date, is shown to have a
// bounded mean at all stopping times. A Lyapunov function shows that. The arguments for
// negative powers at a fixed date do not: a factor may touch an end at which it is never found.
func (p *process) finiteThroughout(f form) bool {
	nearEnd := func(e entry) bool { return (e.kind == logLower || e.kind == logUpper) && e.coef < 0 }
	if p.general != nil || !slices.ContainsFunc(f, nearEnd) {
		return p.finite(f)
	}
	if p.byLyapunov(f) {
		return true
	}
	others := slices.DeleteFunc(slices.Clone(f), nearEnd)
	ends := slices.DeleteFunc(slices.Clone(f), func(e entry) bool { return !nearEnd(e) })
	return p.byLyapunov(ends.times(2)) && p.finite(others.times(2))
}
