package montecarlo

import (
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// A condition holds where one step of a payoff exceeds another, or zero if that is -1.
type condition struct{ above, below int }

// margin returns the function that is positive where the condition holds.
func (c condition) margin(steps []*Expr) *Expr {
	if c.below < 0 {
		return steps[c.above]
	}
	return Sub(steps[c.above], steps[c.below])
}

// A boundary is where a payoff has a kink or a gap: at the edge of the set in which
// some conditions all hold. A barrier option has one, with a condition for each date.
type boundary struct {
	conditions []condition
	gap        bool // the payoff is discontinuous there
}

// margin returns the function that is positive where all the conditions hold.
func (b boundary) margin(steps []*Expr) *Expr {
	least := b.conditions[0].margin(steps)
	for _, c := range b.conditions[1:] {
		least = Min(least, c.margin(steps))
	}
	return least
}

// boundariesOf returns all the gaps of a payoff, and the kinks that are not within the
// arguments of other kinks or gaps.
func boundariesOf(f sde.Function) []boundary {
	b := &boundaryFinder{Function: f, seen: make([]bool, len(f.Steps))}
	b.visit(f.Last(), true)
	return b.found
}

type boundaryFinder struct {
	sde.Function
	seen  []bool
	found []boundary
}

// visit adds the boundaries of a step. Its kinks count only if it is outermost.
func (b *boundaryFinder) visit(i int, outermost bool) {
	if b.seen[i] {
		return
	}
	var support boundary
	b.visitFactors(i, outermost, &support)
	if support.conditions != nil {
		b.found = append(b.found, support)
	}
}

// visitFactors adds to support the conditions without which a product is zero.
func (b *boundaryFinder) visitFactors(i int, outermost bool, support *boundary) {
	if b.seen[i] {
		return
	}
	b.seen[i] = true
	s := b.Steps[i]
	switch {
	case s.Op == dag.OpMul:
		for _, factor := range s.Args {
			b.visitFactors(factor, outermost, support)
		}
		return
	case s.Op == dag.OpStep:
		support.conditions = append(support.conditions, condition{s.Args[0], -1})
		support.gap = true
	case !outermost:
	case s.Op == dag.OpMax && b.isZero(s.Args[1]):
		support.conditions = append(support.conditions, condition{s.Args[0], -1})
	case s.Op == dag.OpMax && b.isZero(s.Args[0]):
		support.conditions = append(support.conditions, condition{s.Args[1], -1})
	case s.Op == dag.OpMax:
		b.found = append(b.found, boundary{conditions: []condition{{s.Args[0], s.Args[1]}}})
	case s.Op == dag.OpAbs:
		b.found = append(b.found, boundary{conditions: []condition{{s.Args[0], -1}}})
	}
	for _, a := range s.Args {
		b.visit(a, outermost && s.Op != dag.OpStep && s.Op != dag.OpMax && s.Op != dag.OpAbs)
	}
}

func (b *boundaryFinder) isZero(i int) bool {
	return b.Steps[i].Op == dag.OpConst && b.Constants[b.Steps[i].K] == 0
}
