package grid

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// A recursion is a payoff taken apart by dates. It is the product of one weight for each
// date. That depends on the state then, and on at most one number remembered from earlier.
type recursion struct {
	steps  []sde.Step
	dates  []int // the latest that each step reads, or -1
	stages []stage
}

// A stage is what happens at a date. Its numbers are those of steps.
type stage struct {
	weights  []int
	recalled int   // what is remembered up to this date, or -1
	stored   int   // what is remembered from this date on, or -1
	program  []int // what has to be computed, in order
	switches []int // the steps of the program that have a kink or a jump
}

// newRecursion takes a payoff apart, from the last date to the first.
func newRecursion(payoff sde.Function, dates int) (*recursion, error) {
	r := &recursion{stages: make([]stage, dates)}
	r.addWeight(r.include(payoff, 0, 0), dates-1)
	stored := -1
	for date := dates - 1; date >= 0; date-- {
		s := &r.stages[date]
		s.stored = stored
		if err := r.complete(s, date); err != nil {
			return nil, err
		}
		stored = s.recalled
	}
	return r, nil
}

// include adds the steps of a function, and returns the last. It shifts the indices of their
// dates and constants.
func (r *recursion) include(f sde.Function, dates, constants int) int {
	index := make([]int, len(f.Steps))
	for i, s := range f.Steps {
		s.Args = slices.Clone(s.Args)
		for k, a := range s.Args {
			s.Args[k] = index[a]
		}
		s.Date += dates
		if s.Op == dag.OpConst {
			s.K += constants
		}
		index[i] = r.add(s)
	}
	return index[f.Last()]
}

// add appends a step. A long sum or product becomes a chain that takes in its arguments
// by their dates, so that the part known at any date is a step of its own.
func (r *recursion) add(s sde.Step) int {
	if s.Op == dag.OpAdd || s.Op == dag.OpMul {
		slices.SortStableFunc(s.Args, func(a, b int) int { return cmp.Compare(r.dates[a], r.dates[b]) })
		last := r.dates[s.Args[len(s.Args)-1]]
		if past := slices.IndexFunc(s.Args, func(a int) bool { return r.dates[a] == last }); past > 1 {
			head := r.add(sde.Step{Op: s.Op, Args: s.Args[:past]})
			s.Args = append([]int{head}, s.Args[past:]...)
		}
	}
	date := -1
	if s.Op == dag.OpState {
		date = s.Date
	}
	for _, a := range s.Args {
		date = max(date, r.dates[a])
	}
	r.steps = append(r.steps, s)
	r.dates = append(r.dates, date)
	return len(r.steps) - 1
}

// addWeight gives each factor of a product to the date at which it becomes known.
func (r *recursion) addWeight(i, latest int) {
	if r.dates[i] >= 0 {
		latest = r.dates[i]
	}
	if r.steps[i].Op != dag.OpMul {
		r.stages[latest].weights = append(r.stages[latest].weights, i)
		return
	}
	for _, a := range r.steps[i].Args {
		r.addWeight(a, latest)
	}
}

// complete finds a stage's program, and what it has to recall. It goes down from the
// weights and the stored value, always opening the latest step, until a single step from
// the past is left.
func (r *recursion) complete(s *stage, date int) error {
	open := map[int]bool{}
	visit := func(steps ...int) {
		for _, i := range steps {
			if i >= 0 && r.dates[i] >= 0 {
				open[i] = true
			}
		}
	}
	visit(s.weights...)
	visit(s.stored)
	s.recalled = -1
	for len(open) > 0 {
		i := slices.MaxFunc(slices.Collect(maps.Keys(open)), func(a, b int) int {
			return cmp.Or(cmp.Compare(r.dates[a], r.dates[b]), cmp.Compare(a, b))
		})
		if r.dates[i] < date && len(open) == 1 {
			s.recalled = i
			break
		}
		if r.dates[i] < date && r.steps[i].Op == dag.OpState {
			return sde.Unsuited("the payoff needs more than one number remembered from earlier dates")
		}
		delete(open, i)
		visit(r.steps[i].Args...)
		s.program = append(s.program, i)
	}
	slices.Sort(s.program)
	for _, i := range s.program {
		switch op := r.steps[i].Op; op {
		case dag.OpMax, dag.OpAbs, dag.OpStep:
			s.switches = append(s.switches, i)
		case dag.OpState, dag.OpAdd, dag.OpMul, dag.OpPow, dag.OpPowInt, dag.OpExp, dag.OpLog, dag.OpSqrt, dag.OpSin, dag.OpCos, dag.OpNormalCDF:
		default:
			return sde.Unsuited(op.Unsupported("a grid").Error())
		}
	}
	if len(s.switches) > limit.GridKinks {
		return sde.Unsuited(fmt.Sprintf("the payoff has %d kinks at one date, and the limit of a grid is %d", len(s.switches), limit.GridKinks))
	}
	return nil
}

func (r *recursion) remembers() bool {
	return slices.ContainsFunc(r.stages, func(s stage) bool { return s.recalled >= 0 })
}

// above marks the steps that satisfy a test, and all that depend on them.
func (r *recursion) above(test func(i int, s sde.Step) bool) []bool {
	marked := make([]bool, len(r.steps))
	for i, s := range r.steps {
		marked[i] = test(i, s) || slices.ContainsFunc(s.Args, func(a int) bool { return marked[a] })
	}
	return marked
}

// reading marks the steps that depend on a marked factor, at the given date or later.
func (r *recursion) reading(factors []bool, date int) []bool {
	return r.above(func(_ int, s sde.Step) bool { return s.Op == dag.OpState && s.Date >= date && factors[s.K] })
}

// singular reports whether the payoff has a root, a power or a logarithm of something that
// may touch zero inside the range. The error then falls slowly.
func (r *recursion) singular() bool {
	folded := r.above(func(_ int, s sde.Step) bool {
		return s.Op == dag.OpMax || s.Op == dag.OpAbs || s.Op == dag.OpPowInt && s.K > 0
	})
	return slices.ContainsFunc(r.steps, func(s sde.Step) bool {
		return (s.Op == dag.OpSqrt || s.Op == dag.OpPow || s.Op == dag.OpLog) && folded[s.Args[0]]
	})
}

// nearAtom reports whether some kink of the payoff may meet an atom of the law, or is not
// smoothed before it is remembered. The error then falls slowly. At a jump of the payoff
// it might not fall at all, and yet seem to, so that is refused.
func (r *recursion) nearAtom(s *system) (near bool, err error) {
	for date, stage := range r.stages {
		if len(stage.switches) == 0 {
			continue
		}
		spread := r.reading(s.diffusedBy(date), date)
		pastKink := r.above(func(i int, s sde.Step) bool {
			return (s.Op == dag.OpMax || s.Op == dag.OpStep) &&
				(r.dates[i] < date || slices.ContainsFunc(s.Args, func(a int) bool { return a == stage.recalled && s.Op == dag.OpMax }))
		})
		for _, i := range stage.switches {
			if r.steps[i].Op == dag.OpStep && (!spread[i] || pastKink[i]) {
				return false, sde.Unsuited("the payoff jumps where the law may have an atom")
			}
			near = near || !spread[i] || pastKink[i]
		}
	}
	return near, nil
}
