package chain

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/stochastic/growth"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// A valuation is the work on one expectation.
type valuation struct {
	*space
	ctx     context.Context
	payoff  sde.Function
	dates   []float64
	periods [][]period  // by date
	paths   [][]float64 // of the factors without jumps, by date
	read    [][]int     // the factors that the payoff reads, by date
	// budget is the work that the valuation may be foreseen to take, and trial the work
	// after which it stops in any case.
	budget, trial float64

	// The truncation: the least probability kept, and in the long run the number of states.
	threshold float64
	size      int
	clock     float64 // the rate Λ
	buffers   [3][]float64

	x      [][]float64 // the factors by date, on the present path
	values []float64   // of the payoff's steps
	tally
}

// A tally is what one pass over the chain adds up.
type tally struct {
	sum, carry, magnitude float64
	lost                  float64 // probability
	largest               float64 // magnitude of the payoff
	recurrent             int     // in the long run, the first state that the chain comes back to
	steps                 int     // the most on any path to one date, each of which rounds
}

// tooCostly ends a valuation that would exceed its budget, with the work that it may take.
type tooCostly struct{ work float64 }

func (tooCostly) Error() string { return "the Markov chain takes more work than the limit allows" }

func (v *valuation) afford(work float64) error {
	if !(v.work+work <= v.budget) || v.work > v.trial {
		return tooCostly{v.work + work}
	}
	return nil
}

func newValuation(ctx context.Context, e *sde.Expectation, tolerance, seconds float64) (*valuation, error) {
	p, err := newProcess(e.Model, e.Dates)
	if err != nil {
		return nil, err
	}
	v := &valuation{
		space: newSpace(p), ctx: ctx, payoff: e.Payoff, dates: e.Dates, budget: max(seconds, 0.05) / workSeconds, trial: math.Inf(1),
		threshold: 1e-8 * max(tolerance, 1e-16), size: 64,
		read: make([][]int, len(e.Dates)), values: make([]float64, len(e.Payoff.Steps)),
	}
	if v.stationary() && len(e.Dates) > 1 {
		return nil, sde.Unsuited("the payoff reads both the stationary date and an earlier one")
	}
	for _, s := range e.Payoff.Steps {
		if s.Op == dag.OpState {
			v.read[s.Date] = append(v.read[s.Date], s.K)
		}
	}
	for range e.Dates {
		v.x = append(v.x, make([]float64, len(p.Factors)))
	}
	v.periods, err = p.periods(ctx)
	if err != nil {
		return nil, err
	}
	v.paths, err = p.paths(ctx, e.Dates)
	return v, err
}

func (v *valuation) stationary() bool { return math.IsInf(v.dates[len(v.dates)-1], 1) }

// pass fills the tally at the present truncation.
func (v *valuation) pass() error {
	v.tally = tally{}
	if !v.stationary() {
		return v.visit(0, vector{0, []float64{1}}, 1)
	}
	law, err := v.settle()
	if err != nil {
		return err
	}
	return v.pay(law)
}

// visit takes some probabilities to a date, and on from there. It is one of so many calls.
func (v *valuation) visit(date int, start vector, calls float64) error {
	const typicalParts = 30
	ahead := math.Pow(typicalParts, float64(len(v.dates)-1-date))
	law := start
	for k, p := range v.periods[date] {
		v.enter(p)
		var err error
		law, err = v.advance(law, p.years, calls*ahead*float64(len(v.periods[date])-k))
		if err != nil {
			return err
		}
	}
	if date == len(v.dates)-1 {
		return v.pay(law)
	}
	parts := v.split(law, date)
	for _, states := range parts {
		part := vector{states[0], make([]float64, states[len(states)-1]+1-states[0])}
		for _, i := range states {
			part.p[i-part.first] = law.p[i-law.first]
		}
		v.place(date, states[0])
		if err := v.visit(date+1, part, calls*float64(len(parts))); err != nil {
			return err
		}
	}
	return nil
}

// split groups the possible states by what the payoff reads of them at a date.
func (v *valuation) split(law vector, date int) (parts [][]int) {
	index := map[string]int{}
	for k, p := range law.p {
		if p == 0 {
			continue
		}
		v.key = v.key[:0]
		for _, f := range v.read[date] {
			v.key = appendKey(v.key, v.states[law.first+k].x[f])
		}
		part, known := index[string(v.key)]
		if !known {
			part = len(parts)
			index[string(v.key)] = part
			parts = append(parts, nil)
		}
		parts[part] = append(parts[part], law.first+k)
	}
	return parts
}

// place puts the present path in a state at a date.
func (v *valuation) place(date, state int) {
	for _, f := range v.read[date] {
		entry, path := v.states[state].x[f], v.paths[date][f]
		x := v.factor(f, growth.Point(entry), path).Lo
		if v.roles[f] == added && math.Abs(x) <= cancelled*math.Abs(path) {
			x = 0
		}
		v.x[date][f] = x
	}
}

// evaluate returns the payoff of the present path if it ends in a state.
func (v *valuation) evaluate(state int) (float64, error) {
	last := len(v.dates) - 1
	v.place(last, state)
	v.work += 2 * float64(len(v.values))
	value := v.payoff.Evaluate(v.x, v.values)
	if ball.Finite(value) {
		v.largest = max(v.largest, math.Abs(value))
		return value, nil
	}
	// The first step without a value shows whether that is the payoff's fault or float64's.
	for i, s := range v.payoff.Steps {
		exponential := s.Op == dag.OpExp || (s.Op == dag.OpPow || s.Op == dag.OpPowInt) && v.values[s.Args[0]] != 0 && ball.Finite(v.values[s.Args[0]])
		if exponential && (v.values[i] == 0 || math.IsInf(v.values[i], 0)) || math.Abs(v.values[i]) > 1e100 && ball.Finite(v.values[i]) {
			return 0, sde.Unsuited("the payoff leaves the range of float64")
		}
	}
	where := "a state"
	if read := v.read[last]; len(read) > 0 {
		where = fmt.Sprintf("%s = %.6g", v.Factors[read[0]].Name, v.x[last][read[0]])
	}
	cause := sde.ErrInfinite
	if math.IsNaN(value) {
		cause = sde.ErrUndefined
	}
	return 0, fmt.Errorf("%w: the payoff has no finite value at %s, which has a positive probability", cause, where)
}

// pay adds the payoff under a law at the last date to the tally.
func (v *valuation) pay(law vector) error {
	for k, p := range law.p {
		if p == 0 {
			continue
		}
		value, err := v.evaluate(law.first + k)
		if err != nil {
			return err
		}
		sum, lost := ball.TwoSum(v.sum, p*value)
		v.sum = sum
		v.carry += lost
		v.magnitude += p * math.Abs(value)
	}
	return nil
}

// bound returns the bound of the payoff where each entry of the state is in a range.
func (v *valuation) bound(entries []growth.Range) growth.Bound {
	return growth.Bounds(func(s sde.Step) growth.Bound {
		return growth.Linear(v.factor(s.K, entries[s.K], v.paths[s.Date][s.K]))
	}).Of(v.payoff)
}

// reach returns the ranges of the entries in the states that are known, widened by so
// many times their length as far as the chain may go.
func (v *valuation) reach(times float64, confined []growth.Range) []growth.Range {
	ranges := slices.Clone(confined)
	for f := range ranges {
		lo, hi := math.Inf(1), math.Inf(-1)
		for _, s := range v.states {
			lo = min(lo, s.x[f])
			hi = max(hi, s.x[f])
		}
		ranges[f] = growth.Range{Lo: max(lo-times*(hi-lo), confined[f].Lo), Hi: min(hi+times*(hi-lo), confined[f].Hi)}
		if confined[f].Lo == growth.Tiny {
			ranges[f].Lo = max(lo*math.Pow(lo/hi, times), growth.Tiny) // it falls by factors
		}
	}
	return ranges
}
