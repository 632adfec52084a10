package grid

import (
	"cmp"
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// An approach is how the variance a and the drift b of a factor behave as its distance d from an
// end falls to zero. Formulas do not show that by their form, so it is measured, and the worst is
// taken over a sample of times and of the other factors.
type approach struct {
	order     float64 // the power of d that a goes as
	repulsion float64 // 2 b d/a; by Feller's test, the end is not reached if that is at least 1
	quiet     bool    // a is zero at the end
	singular  bool    // a or b has no bound there
	passable  bool    // b points outward there, and the coefficients have values beyond
}

// slack is the error of a measured order or repulsion.
const slack = 1e-3

func (s *system) approach(i, side int, end float64) approach {
	variance, drift := s.covariation[i][i], s.factors[i].drift
	inward := -outward[side]
	scale := cmp.Or(math.Abs(s.factors[i].initial-end), 1)
	near := max(1e-20*scale, 1e-6*math.Abs(end))
	nearer := max(1e-40*scale, 1e-9*math.Abs(end))
	out := approach{order: math.Inf(1), repulsion: math.Inf(1), quiet: true}
	for _, x := range s.probes() {
		at := func(d float64) (a, b float64) {
			x[i] = end + inward*d
			s.complete(x)
			return variance.at(x), inward * drift.at(x)
		}
		a0, b0 := at(0)
		a1, b1 := at(nearer)
		a2, b2 := at(near)
		aBeyond, bBeyond := at(-near)
		if a2 > 0 {
			out.order = min(out.order, math.Log(a2/a1)/math.Log(near/nearer))
			out.repulsion = min(out.repulsion, 2*b1*nearer/a1)
		}
		out.quiet = out.quiet && math.Abs(a0) <= 1e-6*math.Abs(a2)
		out.singular = out.singular || !(math.Abs(b1) <= 2*math.Abs(b2) && a1 <= 2*a2 && math.Abs(b0) <= 2*math.Abs(b1)+math.Abs(b2))
		out.passable = out.passable || b0 < 0 && !math.IsNaN(aBeyond+bBeyond)
	}
	return out
}

// probes returns today's state with the functions of time of each piece. If there are formulas of
// the state, it adds states in which one random factor has moved.
func (s *system) probes() (states [][]float64) {
	for p, t := range s.sampleTimes(256) {
		x := s.initial()
		p.Set(t, x)
		states = append(states, x)
		for k := 0; k < len(s.random) && s.firstFormula < len(x); k++ {
			f := &s.factors[s.random[k]]
			for side, end := range f.declared {
				moved := slices.Clone(x)
				moved[s.random[k]] = f.initial + 0.7*(end-f.initial)
				if !ball.Finite(end) {
					moved[s.random[k]] = f.initial + outward[side]*0.7*cmp.Or(math.Abs(f.initial), 1)
				}
				states = append(states, moved)
			}
		}
	}
	for _, x := range states {
		s.complete(x)
	}
	return states
}

// measureEdges does the work of [system.findEdges] for a factor whose coefficients hold formulas
// of it. An edge at which they are singular serves only if the logarithm takes it away.
func (s *system) measureEdges(i int) {
	f := &s.factors[i]
	for side, end := range f.declared {
		guessed := side == 0 && end < 0 && f.initial >= 0 && s.lowestAfterJump(i) >= 0
		if guessed && s.isEdge(i, side, 0, true) {
			f.edges[side] = 0
		} else if ball.Finite(end) && s.isEdge(i, side, end, false) {
			f.edges[side] = end
		}
	}
	if f.edges[0] == 0 && s.approach(i, 0, 0).singular && !s.suitsLogarithm(i) {
		f.edges[0] = math.Inf(-1)
	}
}

// isEdge reports whether a factor stops at an end, which is declared unless it is guessed.
func (s *system) isEdge(i, side int, end float64, guessed bool) bool {
	a := s.approach(i, side, end)
	if guessed && (a.passable || !s.diffuses(i)) {
		return false
	}
	return a.quiet && !a.singular || side == 0 && end == 0 && a.callsForLogarithm()
}

// callsForLogarithm reports whether the end is out of reach, because the noise falls at least
// in proportion to the distance or a singular drift repels the factor.
func (a approach) callsForLogarithm() bool {
	return a.order >= 2-slack || a.singular && a.repulsion >= 1-slack
}
