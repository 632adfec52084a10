package density

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/polyjump/polyjump/density/internal/fourier"
	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/numeric/shape"
)

// byFourier returns the estimate of the Padé approximants for n moments, or
// none if they are unsound, and its allowance for what they cannot see.
func (s *search) byFourier(ctx context.Context, n int) (e estimate, unseen float64, err error) {
	if err := s.buildFamilies(n); err != nil {
		return none, 0, err
	}
	var t fourier.Tally
	t.Reset(&s.open[0].family)

	// Problems of one shape share their contours, so that their errors cancel
	// point by point.
	for rest := s.open; len(rest) > 0; {
		count := 1
		for count < len(rest) && rest[0].resembles(rest[count]) {
			count++
		}
		if rest[0].shape.Closed() {
			s.invertKinks(&t, rest[:count])
		} else if err := s.integrateTails(ctx, &t, rest[:count]); err != nil {
			return none, 0, err
		}
		rest = rest[count:]
	}
	r := t.Estimate()
	e = estimate{value: r.Value, err: r.Spread + r.Slack + t.Unseen + s.endAtoms(), noise: r.Noise, method: Fourier, order: n}
	if n < leastOrder {
		e.err = math.Inf(1)
	}
	if math.IsNaN(e.err) || !ball.Finite(e.noise) {
		e.err, e.noise = math.Inf(1), 0
	}
	if !ball.Finite(e.value) {
		e = none
	}
	return e, t.Unseen, nil
}

func (s *search) buildFamilies(n int) error {
	v := &s.inverter
	v.Precision = 1e-14
	v.Enough = 0.1 * s.Tolerance
	if s.lowOrder() {
		v.Precision, v.Enough = 1e-5, 0.1
	} else if len(s.open) == 1 && !s.open[0].shape.Closed() {
		v.Precision = min(max(1e-4*s.Tolerance, v.Precision), 1e-8)
	}
	for _, p := range s.open {
		p.family.Set(&p.moments, n)
		s.irregular = s.irregular || p.family.Discrete()
		for i, side := range [...]float64{-1, 1} {
			if rate := side * p.ends[i].Rate; rate != 0 && !p.family.Finite(rate*p.sd.Value) {
				return fmt.Errorf("%w, since the payoff grows like exp(%.3g g) and the tail of g seems to be heavier", errInfinite, rate)
			}
		}
	}
	return nil
}

func (p *problem) resembles(q *problem) bool {
	return p.shape.Closed() == q.shape.Closed() && slices.EqualFunc(p.kinks, q.kinks, func(a, b float64) bool {
		return math.Abs(a-b) < 0.1
	})
}

// invertKinks values payoffs whose pieces are sums of terms. Such a payoff is
// its first piece plus, at each kink, the change of piece from there on.
//
// A kink whose contour passes left of a term's pole leaves out the residue
// there, which is that term's expectation over the whole line. Most residues
// cancel, and are counted rather than computed: a put on exp(g) must not need
// E[exp(g)].
func (s *search) invertKinks(t *fourier.Tally, group []*problem) {
	s.crosses = append(s.crosses[:0], math.Inf(-1))
	for i := range group[0].kinks {
		s.parts = s.parts[:0]
		for _, p := range group {
			s.parts = append(s.parts, fourier.Part{Weight: p.Weight, Family: &p.family, Kink: fourier.Kink{At: p.kinks[i], Terms: p.change(i)}})
		}
		s.crosses = append(s.crosses, s.inverter.Add(t, s.parts))
	}
	s.crosses = append(s.crosses, math.Inf(1))

	for _, p := range group {
		for i, piece := range p.shape.Pieces {
			for _, term := range piece.Terms {
				rate, count := term.Rate*p.sd.Value, 0.0
				if s.crosses[i] < rate {
					count++
				}
				if s.crosses[i+1] < rate {
					count--
				}
				if count != 0 {
					coef := count * term.Coef * math.Pow(p.sd.Value, float64(term.Power))
					t.Moment(&p.family, p.Weight, fourier.Term{Coef: coef, Rate: rate, Power: term.Power})
				}
			}
		}
	}
}

// change returns the terms, in the distance from kink i, of the piece after it
// less the piece before it.
func (p *problem) change(i int) []fourier.Term {
	p.terms = p.terms[:0]
	after := p.shape.Pieces[i+1]
	u, sd := after.Lo-p.mean.Value, p.sd.Value
	expand := func(t shape.Term, sign float64) {
		coef := sign * t.Coef * math.Exp(min(t.Rate*u, 600)) * math.Pow(sd, float64(t.Power))
		for power := t.Power; power >= 0; power-- {
			term := fourier.Term{Coef: coef, Rate: t.Rate * sd, Power: power}
			like := slices.IndexFunc(p.terms, func(u fourier.Term) bool { return u.Rate == term.Rate && u.Power == power })
			if like < 0 {
				p.terms = append(p.terms, term)
			} else {
				p.terms[like].Coef += coef
			}
			coef *= p.kinks[i] * float64(power) / float64(t.Power-power+1)
		}
	}
	for _, t := range after.Terms {
		expand(t, 1)
	}
	for _, t := range p.shape.Pieces[i].Terms {
		expand(t, -1)
	}
	return p.terms
}
