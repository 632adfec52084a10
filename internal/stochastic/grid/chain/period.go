package chain

import (
	"context"
	"slices"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// A period is a time in which the rates count as constant.
type period struct {
	years  float64
	values []float64 // of the functions of time, which are the last factors
}

// periods returns those that lead up to each date. A function of time that changes within one
// is replaced by its mean. That is exact if the generators at all times commute, as they do if
// the function multiplies every rate, or if the jumps do not depend on the state.
func (p *process) periods(ctx context.Context) ([][]period, error) {
	periods := make([][]period, len(p.timeline))
	n := len(p.Factors)
	for date, pieces := range p.timeline {
		for _, piece := range pieces {
			x, field := make([]float64, 2*n), make([]sde.Poly, 2*n)
			piece.Set(piece.To, x)
			years := piece.To - piece.From
			varying := p.varying(&piece)
			if len(varying) > 0 && !p.commutes(varying) {
				return nil, sde.Unsuited("the rates change smoothly and not in proportion, which a Markov chain cannot follow")
			}
			for _, i := range varying {
				field[n+i] = sde.Poly{{Coef: 1 / years, Factors: []int{i}}}
			}
			if len(varying) > 0 {
				if _, err := piece.Flow(ctx, field, x); err != nil {
					return nil, err
				}
			}
			for _, i := range varying {
				x[i] = x[n+i]
			}
			periods[date] = append(periods[date], period{years, x[p.own:n]})
		}
	}
	return periods, nil
}

// varying returns the functions of time that the jumps read, and that change within a piece.
func (p *process) varying(piece *sde.Piece) (factors []int) {
	for i := p.own; i < len(p.Factors); i++ {
		reads := func(j sde.Jump) bool { return j.Intensity.Has(i) || sizesRead(j, func(k int) bool { return k == i }) }
		if f, _ := piece.Course(i); f.ReadsTime() && slices.ContainsFunc(p.Jumps, reads) {
			factors = append(factors, i)
		}
	}
	return factors
}

func sizesRead(j sde.Jump, is func(factor int) bool) bool {
	return slices.ContainsFunc(slices.Concat(j.Sizes...), func(t sde.SizeTerm) bool { return slices.ContainsFunc(t.Factors, is) })
}

// commutes reports whether the generators at all times are seen to, while some functions of
// time vary. No term has two of those.
func (p *process) commutes(varying []int) bool {
	isOwn := func(i int) bool { return i < p.own }
	proportional, free := len(varying) == 1, true
	for _, j := range p.Jumps {
		if sizesRead(j, func(i int) bool { return slices.Contains(varying, i) }) {
			return false
		}
		free = free && !sizesRead(j, isOwn)
		for _, t := range j.Intensity {
			proportional = proportional && slices.Contains(t.Factors, varying[0])
			free = free && !slices.ContainsFunc(t.Factors, isOwn)
		}
	}
	return proportional || free
}

// enter makes the jumps those of a period. The states keep their places.
func (v *valuation) enter(p period) {
	if slices.Equal(v.given, p.values) {
		return
	}
	v.given = p.values
	v.clock = 0
	for i, s := range v.states {
		v.states[i] = state{x: s.x, rest: s.rest}
	}
}

// during returns a state with the functions of time of a period.
func (p *process) during(x, values []float64) []float64 {
	if len(values) == 0 {
		return x
	}
	return slices.Concat(x[:p.own], values)
}
