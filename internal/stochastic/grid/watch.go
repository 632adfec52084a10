package grid

import (
	"math"

	"github.com/polyjump/polyjump/internal/graph/dag"
)

// A watch looks for features of a payoff that fall between the nodes, and so might be
// missed on every mesh alike: a narrow region in which a switch turns, a pole, or a narrow
// peak. Each shows as a sharp extreme of some argument.
type watch struct {
	*mesh
	payoff    *payoff
	arguments []argument
}

// An argument is the gap of a switch, a divisor or an exponent, at each node.
type argument struct {
	step   int
	role   role
	values []float64
}

type role int

const (
	deciding role = iota
	dividing
	exponent
)

func newWatch(p *payoff, s *stage, m *mesh) *watch {
	w := &watch{mesh: m, payoff: p}
	for _, i := range s.program {
		a := argument{step: i}
		switch step := p.steps[i]; {
		case step.Op == dag.OpMax || step.Op == dag.OpStep:
			a.role = deciding
		case step.Op == dag.OpPowInt && step.K < 0 || step.Op == dag.OpPow && p.values[step.Args[1]] < 0:
			a.role = dividing
		case step.Op == dag.OpExp:
			a.role = exponent
		default:
			continue
		}
		a.values = make([]float64, m.size)
		w.arguments = append(w.arguments, a)
	}
	return w
}

// record notes the latest evaluation of the payoff as that of a node, which has a value.
func (w *watch) record(node int, value float64) {
	for _, a := range w.arguments {
		a.values[node] = w.payoff.gap(a.step)
		if a.role == dividing && value == 0 {
			a.values[node] = math.NaN() // an indicator may guard the pole
		}
	}
}

func (w *watch) suspects() bool {
	for _, a := range w.arguments {
		for node := range a.values {
			if w.sharpAt(a, node) || a.role == dividing && w.crossesAt(a, node) {
				return true
			}
		}
	}
	return false
}

// crossesAt reports whether an argument changes sign between a node and the next on some line.
func (w *watch) crossesAt(a argument, node int) bool {
	for k, stride := range w.strides {
		if node+stride < w.size && a.values[node]*a.values[node+stride] < 0 && w.indexOn(k, node+stride) > 0 {
			return true
		}
	}
	return false
}

// sharpAt reports whether an argument has a sharp extreme at a node, along every axis on
// which it changes. An exponent peaks, and the others dip towards zero.
func (w *watch) sharpAt(a argument, node int) (sharp bool) {
	here := a.values[node]
	sign := math.Copysign(1, here)
	var limit float64 // of the second difference
	switch a.role {
	case deciding:
		limit = 4 * math.Abs(here)
	case dividing:
		limit = math.Abs(here) / 2
	case exponent:
		sign = -1
		limit = 4
	}
	for k, stride := range w.strides {
		if node < stride || node+stride >= w.size {
			return false
		}
		below, above := sign*(a.values[node-stride]-here), sign*(a.values[node+stride]-here)
		if below < 0 || above < 0 || w.lines[k].endNear(w.indexOn(k, node)) >= 0 {
			return false
		}
		sharp = sharp || below+above > limit && limit > 0
	}
	return sharp
}
