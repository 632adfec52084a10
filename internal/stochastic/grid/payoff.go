package grid

import (
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// A payoff evaluates the stages of a recursion.
type payoff struct {
	*recursion
	system *system
	x      []float64
	values []float64 // of the steps, as the latest evaluations left them
}

func newPayoff(r *recursion, s *system, constants []float64) *payoff {
	p := &payoff{recursion: r, system: s, x: make([]float64, len(s.factors)), values: make([]float64, len(r.steps))}
	for i := range r.steps {
		if step := &r.steps[i]; step.Op == dag.OpConst {
			p.values[i] = constants[step.K]
		} else if r.dates[i] < 0 {
			p.values[i] = step.Apply(p.values)
		}
	}
	return p
}

// evaluate runs a stage at the coordinates y, with a remembered number.
func (p *payoff) evaluate(s *stage, y []float64, memory float64) {
	p.system.state(p.x, y)
	if s.recalled >= 0 {
		p.values[s.recalled] = memory
	}
	for _, i := range s.program {
		if step := &p.steps[i]; step.Op == dag.OpState {
			f := &p.system.factors[step.K]
			p.values[i] = clamp(p.x[step.K]+f.offset, f.declared)
		} else {
			p.values[i] = step.Apply(p.values)
		}
	}
}

// weight returns the weight of the stage that was evaluated last.
func (p *payoff) weight(s *stage) float64 {
	if len(s.weights) == 0 {
		return 1
	}
	product := sde.Step{Op: dag.OpMul, Args: s.weights}
	return product.Apply(p.values)
}

// gap returns the number whose sign decides a switch.
func (p *payoff) gap(i int) float64 {
	step := &p.steps[i]
	if step.Op == dag.OpMax {
		return p.values[step.Args[0]] - p.values[step.Args[1]]
	}
	return p.values[step.Args[0]]
}

// A piece names a region in which a stage is smooth. It has a bit for each switch.
type piece uint64

// piece returns where the stage that was evaluated last is.
func (p *payoff) piece(s *stage) (bits piece) {
	for k, i := range s.switches {
		if gap := p.gap(i); gap > 0 || gap == 0 && p.steps[i].K == 1 {
			bits |= 1 << k
		}
	}
	return bits
}

// turnsAlong reports whether a switch at a date depends on a coordinate.
func (p *payoff) turnsAlong(f, date int) bool {
	reading := p.reading(p.system.affected(p.system.only(f)), date)
	return slices.ContainsFunc(p.stages[date].switches, func(i int) bool { return reading[i] })
}
