package montecarlo

import (
	"math/bits"
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// Let a payoff read its extremes only through indicators with constant levels. Given the
// ends of the steps, its mean is then a sum over the sets of barriers that may be the ones
// not reached, each with its chance. That mean varies less than the payoff, and is
// continuous in the path and in the parameters.
//
// A path records, for each set, the chance that none of its barriers has been reached. The
// chance that the others all have follows by inclusion and exclusion.

// mostBarriers bounds the indicators that are treated so, as the sets double with each.
const mostBarriers = 4

// A multiple is scale·M + offset, for the extreme M with an index, or -1 for a constant.
type multiple struct {
	extreme       int
	scale, offset float64
}

// A barrier is a step of a payoff that is the indicator of a multiple being positive.
type barrier struct {
	multiple
	step   int
	atZero bool // the indicator is 1 there
}

func (b barrier) level() float64 { return -b.offset / b.scale }

// isReachedBy reports whether a value of the extreme gives the indicator of all higher ones.
func (b barrier) isReachedBy(g float64) bool {
	margin := b.scale*g + b.offset
	return (margin > 0 || margin == 0 && b.atZero) == (b.scale > 0)
}

// barriersOf returns the barriers of a payoff, or nil if it has too many or reads an extreme
// in another way.
func barriersOf(f sde.Function) (barriers []barrier) {
	multiples := make([]*multiple, len(f.Steps)) // nil for any other step
	readsExtreme := func(i int) bool { return multiples[i] != nil && multiples[i].extreme >= 0 }
	for i, s := range f.Steps {
		switch {
		case s.Op == dag.OpConst:
			multiples[i] = &multiple{extreme: -1, offset: f.Constants[s.K]}
		case s.Op == dag.OpVar:
			multiples[i] = &multiple{extreme: s.K, scale: 1}
		case s.Op == dag.OpStep && readsExtreme(s.Args[0]):
			b := barrier{*multiples[s.Args[0]], i, s.K == 1}
			if !finite(b.level()) {
				return nil
			}
			barriers = append(barriers, b)
			continue
		case s.Op == dag.OpAdd || s.Op == dag.OpMul:
			multiples[i] = multiples[s.Args[0]]
			for _, a := range s.Args[1:] {
				multiples[i] = joinMultiples(s.Op, multiples[i], multiples[a])
			}
		}
		if multiples[i] == nil && slices.ContainsFunc(s.Args, readsExtreme) {
			return nil
		}
	}
	if len(barriers) > mostBarriers || readsExtreme(f.Last()) {
		return nil
	}
	return barriers
}

// joinMultiples returns the sum or the product of a multiple and a constant, and else nil.
func joinMultiples(op dag.Op, a, b *multiple) *multiple {
	switch {
	case a == nil || b == nil || a.extreme >= 0 && b.extreme >= 0:
		return nil
	case b.extreme >= 0:
		a, b = b, a
	}
	if op == dag.OpAdd {
		return &multiple{a.extreme, a.scale, a.offset + b.offset}
	}
	return &multiple{a.extreme, a.scale * b.offset, a.offset * b.offset}
}

// recordOf returns the factor of a set of barriers, which has a bit for each and is not empty.
func (w *watch) recordOf(set int) int { return w.first + set - 1 }

// meanOverBarriers returns the mean of a payoff given the records, which it reads at a date.
func (w *watch) meanOverBarriers(f sde.Function, date int) sde.Function {
	mean := sde.Function{Steps: slices.Clone(f.Steps), Constants: slices.Clone(f.Constants)}
	add := func(s sde.Step) int {
		mean.Steps = append(mean.Steps, s)
		return mean.Last()
	}
	constant := func(c float64) int {
		mean.Constants = append(mean.Constants, c)
		return add(sde.Step{Op: dag.OpConst, K: len(mean.Constants) - 1})
	}
	zero, one, minusOne := constant(0), constant(1), constant(-1)
	for i, s := range f.Steps {
		if s.Op == dag.OpVar {
			mean.Steps[i] = mean.Steps[zero] // only the barriers read it
		}
	}
	sets := 1 << len(w.barriers)
	records := []int{one}
	for set := 1; set < sets; set++ {
		records = append(records, add(sde.Step{Op: dag.OpState, K: w.recordOf(set), Date: date}))
	}

	terms := []int{zero, zero}
	for unreached := range sets {
		// The steps that read a barrier are repeated, with a constant in its place.
		moved := map[int]int{}
		for k, b := range w.barriers {
			moved[b.step] = zero
			if (unreached>>k&1 == 0) == (b.scale > 0) {
				moved[b.step] = one
			}
		}
		for i, s := range f.Steps {
			args := slices.Clone(s.Args)
			for k, a := range args {
				if place, ok := moved[a]; ok {
					args[k] = place
				}
			}
			switch {
			case slices.Equal(args, s.Args):
			case s.Op == dag.OpMul && slices.Contains(args, zero):
				moved[i] = zero
			default:
				moved[i] = add(sde.Step{Op: s.Op, K: s.K, Args: args})
			}
		}
		payoff, ok := moved[f.Last()]
		if !ok {
			payoff = f.Last()
		}
		if payoff == zero {
			continue
		}
		chance := []int{zero}
		for set, record := range records {
			if set&unreached != unreached {
				continue
			}
			if bits.OnesCount(uint(set^unreached))%2 == 1 {
				record = add(sde.Step{Op: dag.OpMul, Args: []int{minusOne, record}})
			}
			chance = append(chance, record)
		}
		weight := add(sde.Step{Op: dag.OpAdd, Args: chance})
		terms = append(terms, add(sde.Step{Op: dag.OpMul, Args: []int{weight, payoff}}))
	}
	add(sde.Step{Op: dag.OpAdd, Args: terms})
	return mean
}
