package grid

import (
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
)

// A watch looks for features of a payoff that fall between the nodes, and so might be
// missed on every mesh alike: a narrow region in which a switch turns, a pole, or a narrow
// peak. Each shows as a sharp extreme of some argument. A pulse between two steep but smooth
// steps does not, and is looked for where their arguments pass zero.
type watch struct {
	*mesh
	payoff    *payoff
	arguments []argument
}

// An argument is the gap of a switch, a divisor, an exponent, or that of the normal
// distribution function, at each node.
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
	score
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
		case step.Op == dag.OpNormalCDF:
			a.role = score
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

// steep is the change of an argument within a cell above which a smooth step may hide in it.
const steep = 4

// findsPulse reports whether the function of a projection, which has the values u at the
// nodes, does something between two of them that they give no sign of.
func (w *watch) findsPulse(p *projection, u []float64) bool {
	for _, a := range w.arguments {
		if a.role != exponent && a.role != score {
			continue
		}
		for k, stride := range w.strides {
			for node := 0; node+stride < w.size; node++ {
				here, next := a.values[node], a.values[node+stride]
				if here*next > 0 || !(math.Abs(next-here) > steep) || w.lines[k].endNear(w.indexOn(k, node)) >= 0 {
					continue
				}
				if w.departs(p, u, a, node, k) {
					return true
				}
			}
		}
	}
	return false
}

// departs reports whether, where an argument is zero between a node and the next along an
// axis, the function is farther from its chord than the second differences explain.
func (w *watch) departs(p *projection, u []float64, a argument, node, k int) bool {
	at, stride := w.pointOf(node), w.strides[k]
	start := at[k]
	sign := func(share float64, _ int) (piece, float64) {
		at[k] = start + share
		p.locate(at)
		gap := w.payoff.gap(a.step)
		if gap > 0 {
			return 1, gap
		}
		return 0, gap
	}
	first, _ := sign(0, 0)
	last, _ := sign(1, 0)
	bend := func(node int) float64 { return math.Abs(u[node-stride] - 2*u[node] + u[node+stride]) }
	explained := bend(node) + bend(node+stride) + 1e-12*math.Abs(u[node])
	return slices.ContainsFunc(appendCuts(nil, sign, 0, 1, first, last), func(zero cut) bool {
		sign(zero.at, 0)
		chord := u[node] + zero.at*(u[node+stride]-u[node])
		return math.Abs(p.value(at)-chord) > explained
	})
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
	case deciding, score:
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
