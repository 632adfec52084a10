package smalljump

import (
	"math"
	"math/cmplx"
	"sort"

	"github.com/polyjump/polyjump/internal/numeric/cplx"
	"github.com/polyjump/polyjump/internal/stochastic/mark"
)

// A law is the [mark.Distribution] of the jumps that a cut leaves.
type law struct {
	*cut
	total float64 // their rate
}

// Draw implements [mark.Distribution]. Nearby laws give nearby draws.
func (l law) Draw(v mark.Variates) float64 { return l.Quantile(v.Uniform()) }

// Quantile implements [mark.Distribution].
func (l law) Quantile(p float64) float64 {
	if !(0 <= p && p <= 1) {
		return math.NaN()
	}
	if s := &l.sides[0]; s.sign < 0 && p*l.total <= s.kept()+s.rate {
		return -l.exceeded(s, p*l.total)
	}
	return l.exceeded(&l.sides[len(l.sides)-1], (1-p)*l.total)
}

// exceeded returns the size that the jumps of a side exceed at a rate. In a panel the
// logarithm of the size is a cubic in that rate, with the right values and slopes at the ends.
func (l law) exceeded(s *side, rate float64) float64 {
	switch {
	case rate == 0:
		return math.Inf(1)
	case rate >= s.kept():
		return s.node * l.size
	}
	p := &s.panels[sort.Search(len(s.panels), func(i int) bool { return s.panels[i].beyond > rate })-1]
	x, width := (rate-p.beyond)/p.mass, p.high-p.low
	bend := (1-x)*(p.mass/p.atHigh-width) - x*(p.mass/p.atLow-width)
	return math.Exp(p.high - x*(width+(1-x)*bend))
}

// beyond returns the rate of the jumps of a side that exceed a size, or also equal it.
func (l law) beyond(s *side, z float64, orEqual bool) (rate float64) {
	if atom := s.node * l.size; z < atom || z == atom && orEqual {
		return s.kept() + s.rate
	}
	log := math.Log(z)
	i := sort.Search(len(s.panels), func(i int) bool { return s.panels[i].low <= log })
	if i == len(s.panels) {
		return s.kept()
	}
	if p := s.panels[i]; log < p.high {
		l.integrate(s.sign, log, p.high, func(_, weight float64) { rate += weight })
	}
	return rate + s.panels[i].beyond
}

// toward returns the probability of being beyond x in a direction, or at x if that is down.
func (l law) toward(direction, x float64) (p float64) {
	for i := range l.sides {
		s := &l.sides[i]
		rate := l.beyond(s, s.sign*x, s.sign < 0)
		if s.sign != direction {
			rate = s.kept() + s.rate - rate
		}
		p += rate / l.total
	}
	return min(p, 1)
}

// CDF implements [mark.Distribution].
func (l law) CDF(x float64) float64 { return l.toward(-1, x) }

// Survival implements [mark.Distribution].
func (l law) Survival(x float64) float64 { return l.toward(1, x) }

// Atoms implements [mark.Distribution].
func (l law) Atoms() (atoms []mark.Atom) {
	for _, s := range l.sides {
		if s.rate > 0 {
			atoms = append(atoms, mark.Atom{Value: s.sign * s.node * l.size, Probability: s.rate / l.total})
		}
	}
	return atoms
}

// Steps serves [mark.Steps].
func (l law) Steps() (steps []float64) {
	for _, s := range l.sides {
		steps = append(steps, s.sign*l.size)
	}
	return steps
}

// Density implements [mark.Distribution].
func (l law) Density(x float64) float64 {
	if math.Abs(x) < l.size || l.measure.Reach(x) == 0 {
		return 0
	}
	return l.measure.Weight(x) / math.Abs(x) / l.total
}

// Strip implements [mark.Distribution].
func (l law) Strip() (lower, upper float64) { return l.measure.Strip() }

// Transform implements [mark.Distribution]. The panels resolve neither a wave, nor a tail
// that the exponential nearly makes up for.
func (l law) Transform(k int, c complex128) (complex128, error) {
	switch lower, upper := l.Strip(); {
	case real(c) < lower || real(c) > upper:
		return 0, mark.ErrInfinite
	case cmplx.Abs(c) > min(-lower, upper)/2:
		return 0, mark.ErrNoClosedForm
	}
	var sum complex128
	for _, s := range l.sides {
		add := func(z, weight float64) {
			z *= s.sign
			sum += cplx.Scale(weight/l.total*math.Pow(z, float64(k)), cmplx.Exp(cplx.Scale(z, c)))
		}
		add(s.node*l.size, s.rate)
		for _, p := range s.panels {
			l.integrate(s.sign, p.low, p.high, add)
		}
	}
	return sum, nil
}
