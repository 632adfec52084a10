package riccati

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/numeric/cplx"
	"github.com/polyjump/polyjump/internal/stochastic/mark"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// A jump has the value E[exp(ψ·J)] - 1. Its sizes J are sums of a constant and of
// functions of one mark each, so the mean is a product with a factor for each mark.
type jump struct {
	variables []moved
	shifts    []slope
	marks     []*markPart
	moves     bool // whether the value changes in time
}

// moved is a variable that a jump moves, and roughly how far.
type moved struct {
	index   int
	typical float64
}

// A slope is a coefficient of one ψ.
type slope struct {
	index int
	coefficient
}

// A markPart is what one mark adds to the variables. If it has curves, they are all of
// that, and the mean takes a quadrature.
type markPart struct {
	mark   int
	law    mark.Distribution
	slopes []slope // multiples of the mark
	curves []curve
	linear bool // whether all that it adds is multiples of it
}

// A curve is a size, or the logarithm of one.
type curve struct {
	index int
	size  sde.Size
	log   bool
}

// newJump lays out a jump of the model.
func (b *builder) newJump(source int) (*jump, error) {
	m, j := b.model, new(jump)
	part := func(z int) *markPart {
		i := slices.IndexFunc(j.marks, func(p *markPart) bool { return p.mark == z })
		if i < 0 {
			i = len(j.marks)
			j.marks = append(j.marks, &markPart{mark: z, law: m.Marks[z], linear: true})
		}
		return j.marks[i]
	}
	timed := false
	for p, v := range b.variables {
		size := m.Jumps[source].Sizes[v[0]]
		if size == nil {
			continue
		}
		j.variables = append(j.variables, moved{p, b.typical(size, m.Ratios[source][v[0]])})
		j.moves = j.moves || b.moves(p)
		if m.Ratios[source][v[0]] {
			z := part(size[slices.IndexFunc(size, func(t sde.SizeTerm) bool { return t.Marks != nil })].Marks[0].Mark)
			z.curves = append(z.curves, curve{p, size, true})
			z.linear = false
			continue
		}
		for _, t := range size {
			if slices.ContainsFunc(t.Factors, func(i int) bool { return b.random[i] }) {
				return nil, errNotAffine
			}
			if len(t.Marks) > 1 {
				return nil, sde.Unsuited("the size of a jump has a product of two marks")
			}
			timed = timed || len(t.Factors) > 0
			s := slope{index: p}
			s.add(t.Coef, t.Factors)
			if len(t.Marks) == 0 {
				j.shifts = append(j.shifts, s)
				continue
			}
			z := part(t.Marks[0].Mark)
			z.slopes = append(z.slopes, s)
			z.curves = append(z.curves, curve{index: p, size: sde.Size{t}})
			z.linear = z.linear && t.Marks[0].Power == 1 && t.Marks[0].Rate == 0
		}
	}
	j.moves = j.moves || timed
	b.timed = b.timed || timed
	for _, z := range j.marks {
		if z.linear {
			z.curves = nil
		} else if _, levy := z.law.(*mark.Measure); levy {
			return nil, sde.Unsuited("a Lévy process moves a factor, or the logarithm of a price, by more than a multiple of its size")
		} else if j.moves {
			return nil, sde.Unsuited("the transform of a jump would take a quadrature at every step in time")
		}
	}
	return j, nil
}

// typical returns a rough magnitude of a size, or of its logarithm.
func (b *builder) typical(size sde.Size, log bool) (largest float64) {
	x := make([]float64, len(b.model.Factors))
	for i, f := range b.model.Factors {
		x[i] = max(math.Abs(f.Initial), 1)
	}
	z := make([]float64, len(b.model.Marks))
	for _, p := range [...]float64{0.1, 0.9} {
		for i, law := range b.model.Marks {
			z[i] = law.Quantile(p)
		}
		value := size.At(x, z)
		if log {
			value = math.Log(value)
		}
		largest = max(largest, math.Abs(value))
	}
	return largest
}

// combine returns the sum of the slopes times their ψ.
func combine(slopes []slope, psi []complex128, state []float64) (sum complex128) {
	for i := range slopes {
		sum += cplx.Scale(slopes[i].at(state), psi[slopes[i].index])
	}
	return sum
}

// value returns E[exp(ψ·J)] - 1 and its error. It fails with sde.ErrInfinite or errUndecided.
func (j *jump) value(psi []complex128, state []float64) (complex128, float64, error) {
	shift := combine(j.shifts, psi, state)
	if len(j.marks) == 0 {
		value := expm1(shift)
		return value, 4 * ball.Unit * (cplx.Norm(value) + cplx.Norm(shift)*cplx.Norm(value+1)), nil
	}
	if measure, ok := j.marks[0].law.(*mark.Measure); ok {
		// The sizes are multiples of this mark alone, since they vanish with it.
		value, size, err := measure.Exponent(0, combine(j.marks[0].slopes, psi, state))
		if err != nil {
			return 0, 0, sde.ErrInfinite
		}
		return value, 16 * ball.Unit * size, nil
	}
	product := cmplx.Exp(shift)
	spread := ball.Unit * (2 + cplx.Norm(shift)) * cplx.Norm(product)
	for _, z := range j.marks {
		factor, factorErr, err := z.mean(psi, state)
		if err != nil {
			return 0, 0, err
		}
		spread = spread*cplx.Norm(factor) + factorErr*cplx.Norm(product)
		product *= factor
	}
	return product - 1, spread + ball.Unit, nil
}

// mean returns the factor of one mark, and its error.
func (z *markPart) mean(psi []complex128, state []float64) (complex128, float64, error) {
	if z.linear {
		c := combine(z.slopes, psi, state)
		value, err := z.law.Transform(0, c)
		if errors.Is(err, mark.ErrInfinite) {
			return 0, 0, sde.ErrInfinite
		}
		if err == nil {
			size := cplx.Norm(value)
			return value, 8 * ball.Unit * size * (1 + math.Log1p(size)), nil
		}
		if log := mark.Logarithm(z.law); log != nil {
			return lognormalTransform(log, c), 64 * ball.Unit, nil
		}
		return 0, 0, errUndecided
	}
	if !slices.ContainsFunc(z.curves, func(c curve) bool { return psi[c.index] != 0 }) {
		return 1, 0, nil
	}
	marks := make([]float64, z.mark+1)
	integrand := func(x float64) complex128 {
		marks[z.mark] = x
		var exponent complex128
		for _, c := range z.curves {
			size := c.size.At(nil, marks)
			if c.log {
				size = math.Log(max(size, math.SmallestNonzeroFloat64))
			}
			exponent += cplx.Scale(size, psi[c.index])
		}
		return cmplx.Exp(exponent)
	}
	return integrate(z.law, integrand)
}
