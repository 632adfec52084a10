package density

import (
	"math"
	"slices"

	"github.com/polyjump/polyjump/density/internal/moments"
	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// extremes is the payoff as a moments.Function.
func (p *problem) extremes(y, slack float64) (least, greatest float64) {
	s := &p.shape
	x := min(max(p.original(y), s.Lower), s.Upper)
	reach := slack*p.sd.Value + s.Slack(x)
	least, _ = s.Near(x, reach)
	greatest = least
	if math.IsNaN(least) {
		least, greatest = math.Inf(1), math.Inf(-1)
	}
	for i, piece := range s.Pieces {
		if math.Abs(x-piece.Lo) <= reach || math.Abs(x-piece.Hi) <= reach {
			v, _ := s.Limit(i, x)
			least, greatest = min(least, v), max(greatest, v)
		}
	}
	return least, greatest
}

// byBounds returns the middle of the range of values that laws with the loaded
// moments allow. There is no such range if a little mass far out, or at a
// pole, can move the expectation at will.
func (s *search) byBounds() estimate {
	e := estimate{method: Quadrature, order: s.order}
	for _, p := range s.open {
		g := p.growth()
		if usable := min(2*(p.recurrence.Norms-1), p.moments.UsableOrder()); g.Rate > 0 || g.Pole > 0 || g.Degree > float64(usable-1)+0.01 {
			return none
		}
		least, greatest := moments.Bounds(&p.moments, p.lower, p.upper, p.findAtoms(), p.snapped)
		half := (greatest - least) / 2
		if !ball.Finite(half) {
			return none
		}
		perturbed := p.moments
		perturbed.Perturb()
		var r moments.Recurrence
		r.Set(&perturbed)
		size := max(math.Abs(least), math.Abs(greatest))
		e.value += p.Weight * (least + half)
		e.err += math.Abs(p.Weight) * (1.2*half + 1e-13*size + 1e-28*p.scale)
		e.noise += math.Abs(p.Weight) * p.gaussChange(r, p.recurrence)
	}
	return e
}

// gaussChange returns the difference between the values of two Gauss rules of
// the same size.
func (p *problem) gaussChange(a, b moments.Recurrence) float64 {
	a.Points = min(a.Points, b.Points, p.moments.UsableOrder()/2)
	b.Points = a.Points
	first, second := a.Gauss(), b.Gauss()
	var change float64
	for i := range min(first.N, second.N) {
		u, _ := p.snapped(first.Y[i], 0)
		v, _ := p.snapped(second.Y[i], 0)
		change += first.W[i]*u - second.W[i]*v
	}
	return math.Abs(change)
}

// An atom is a value of a jumpy variable that lies on a kink or an end. No
// other mass is taken to lie within reach of it.
type atom struct{ y, reach, payoff float64 }

// findAtoms looks for atoms on the payoff's kinks and the ends of the range,
// and returns the kinks of the payoff made constant around them.
//
// Moments cannot tell an atom on a step from one just beside it, so the bounds
// on P[N ≤ 1] for a count N would differ by all of P[N = 1]. But if g moves by
// jumps alone and a Gauss point converges to the very step, the atom is there.
func (p *problem) findAtoms() []float64 {
	p.atoms = p.atoms[:0]
	r := p.recurrence
	if !p.Variable.Jumpy || r.Points < 4 {
		return p.kinks
	}
	rule := r.Gauss()
	r.Points--
	coarser := r.Gauss()
	kinks := slices.Clone(p.kinks)
	for i := range len(p.shape.Pieces) + 1 {
		x := p.shape.Upper
		if i < len(p.shape.Pieces) {
			x = p.shape.Pieces[i].Lo
		}
		y := p.standard(x)
		near, next := rule.Nearest(y)
		before, _ := coarser.Nearest(y)
		payoff, _ := p.shape.Near(x, p.shape.Slack(x))
		least, greatest := p.extremes(y, 0)
		if least < greatest-1e-6*p.scale && near < 0.02*next && near <= 0.7*before+1e-12 && ball.Finite(payoff) {
			reach := 0.3 * next
			for _, k := range p.kinks {
				if k != y {
					reach = min(reach, math.Abs(k-y)/3)
				}
			}
			p.atoms = append(p.atoms, atom{y, reach, payoff})
			kinks = append(kinks, y-reach, y+reach)
		}
	}
	return kinks
}

// snapped is like extremes, for the payoff made constant around the atoms.
func (p *problem) snapped(y, slack float64) (least, greatest float64) {
	for _, a := range p.atoms {
		if d := math.Abs(y - a.y); d < a.reach-slack {
			return a.payoff, a.payoff
		} else if d <= a.reach+slack {
			least, greatest = p.extremes(y, slack)
			return min(least, a.payoff), max(greatest, a.payoff)
		}
	}
	return p.extremes(y, slack)
}
