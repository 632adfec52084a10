package density

import (
	"fmt"
	"math"

	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// exact returns the expectation where the moments determine it: for a constant
// variable, a variable with few values, or a polynomial payoff.
func (p *problem) exact() (estimate, error) {
	switch {
	case p.constant:
		return p.atMean()
	case p.recurrence.Leftover < 1e-8:
		return p.onPoints()
	case p.shape.Polynomial() && p.shape.Degree() <= p.moments.N && p.ends[0].Step == 0 && p.ends[1].Step == 0:
		return p.polynomial(), nil
	}
	return none, nil
}

// atMean values a variable that is constant as far as can be told. By
// Chebyshev's inequality it strays k times its uncertainty with a probability
// of at most 1/k².
func (p *problem) atMean() (estimate, error) {
	v := p.Variable
	at := func(x float64) (float64, bool) { return p.Payoff.At(min(max(x, v.Lower), v.Upper)) }
	value, ok := at(p.mean.Value)
	if !ok {
		return none, fmt.Errorf("%w: the variable is the constant %g", ErrDomain, p.mean.Value)
	}
	e := estimate{value: value, err: 0x1p-50 * math.Abs(value), method: Quadrature, order: 2}
	spread := p.mean.Radius + p.sd.Value + p.sd.Radius
	if !ball.Finite(spread) {
		e.noise = math.Inf(1)
	}
	for k := 1.0; k <= 1<<10 && spread > 0; k *= 2 {
		step := max(k*spread, 0x1p-52*math.Abs(p.mean.Value))
		for _, x := range [...]float64{p.mean.Value - step, p.mean.Value + step} {
			if w, ok := at(x); ok {
				e.noise = max(e.noise, math.Abs(w-value)*min(1, 4/(k*k))*1.5)
			}
		}
	}
	return e, nil
}

// onPoints values a variable that takes only the values of its Gauss rule.
func (p *problem) onPoints() (estimate, error) {
	rule := p.recurrence.Gauss()
	if rule.N == 0 {
		return none, nil
	}
	width := math.Sqrt(p.recurrence.Leftover)
	slack := 1e-13*(1+rule.Y[rule.N-1]-rule.Y[0]) + 4*width + (p.mean.Radius+p.sd.Radius)/p.sd.Value
	e := estimate{method: Quadrature, order: 2 * rule.N, noise: p.recurrence.Leftover * p.scale}
	for i, y := range rule.Y[:rule.N] {
		// A point that cannot be told from a kink or an end is on it.
		x, reach := p.original(y), slack*p.sd.Value
		reach += p.shape.Slack(x)
		for _, piece := range p.shape.Pieces {
			for _, end := range [...]float64{piece.Lo, piece.Hi} {
				if math.Abs(x-end) <= reach {
					x = end
				}
			}
		}
		value, slope := p.shape.Near(x, p.shape.Slack(x))
		if !ball.Finite(value) {
			return none, fmt.Errorf("%w: the variable takes the value %.6g", ErrDomain, x)
		}
		uncertainty := reach * math.Abs(slope)
		if least, greatest := p.extremes(y, slack); !ball.Finite(uncertainty) || width > 1e-9 {
			uncertainty = greatest - least + reach*min(math.Abs(slope), p.scale/p.sd.Value/math.Sqrt(slack))
		}
		e.value += rule.W[i] * value
		e.err += 1e-14 * math.Sqrt(rule.W[i]) * math.Abs(value)
		e.noise += rule.W[i] * (uncertainty + width*math.Abs(value))
	}
	return e, nil
}

func (p *problem) polynomial() estimate {
	e := estimate{method: Quadrature, order: max(2, p.shape.Degree())}
	for _, t := range p.shape.Pieces[0].Terms {
		c, m := t.Coef*math.Pow(p.sd.Value, float64(t.Power)), p.moments.M[t.Power].Hi
		e.value += c * m
		e.err += 0x1p-50 * float64(1+t.Power) * math.Abs(c*m)
		shift := float64(t.Power) * (p.mean.Radius + p.sd.Radius) / p.sd.Value
		e.noise += math.Abs(c) * (p.moments.Radius[t.Power] + shift*max(1, math.Abs(m), p.moments.M[t.Power&^1].Hi))
	}
	return e
}
