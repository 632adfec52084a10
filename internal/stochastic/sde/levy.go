package sde

import (
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/stochastic/mark"
)

// Levy returns the mark of a source of jumps that has a Lévy measure in the place of a law,
// and that measure. It is nil if the source has none. No other source reads that mark, and
// the sizes vanish with it.
func (m *Model) Levy(j Jump) (index int, measure *mark.Measure) {
	for _, size := range j.Sizes {
		for _, t := range size {
			for _, z := range t.Marks {
				if measure, ok := m.Marks[z.Mark].(*mark.Measure); ok {
					return z.Mark, measure
				}
			}
		}
	}
	return -1, nil
}

// HasLevy reports whether any mark has a Lévy measure.
func (m *Model) HasLevy() bool {
	return slices.ContainsFunc(m.Marks, func(z mark.Distribution) bool {
		_, ok := z.(*mark.Measure)
		return ok
	})
}

// Derivative returns a derivative of a size in one mark, where that mark is 0.
func (s Size) Derivative(index, order int) (derived Size) {
	for _, t := range s {
		var z MarkPower
		if k := slices.IndexFunc(t.Marks, func(z MarkPower) bool { return z.Mark == index }); k >= 0 {
			z = t.Marks[k]
			t.Marks = slices.Delete(slices.Clone(t.Marks), k, k+1)
		}
		if z.Power > order {
			continue
		}
		t.Coef *= powInt(z.Rate, order-z.Power)
		for k := range z.Power {
			t.Coef *= float64(order - k)
		}
		if t.Coef != 0 {
			derived = append(derived, t)
		}
	}
	return derived
}

// Times returns the product of two sizes. Like terms are not collected.
func (s Size) Times(other Size) (product Size) {
	for _, t := range s {
		for _, u := range other {
			marks := slices.Clone(t.Marks)
			for _, z := range u.Marks {
				if k := slices.IndexFunc(marks, func(y MarkPower) bool { return y.Mark == z.Mark }); k >= 0 {
					marks[k].Power += z.Power
					marks[k].Rate += z.Rate
				} else {
					marks = append(marks, z)
				}
			}
			product = append(product, SizeTerm{t.times(u.Term), marks})
		}
	}
	return product
}

func (t Term) times(u Term) Term {
	factors := slices.Concat(t.Factors, u.Factors)
	slices.Sort(factors)
	return Term{t.Coef * u.Coef, factors}
}

// cancellation is the relative error of a model's numbers, below which a sum counts as zero.
const cancellation = 0x1p-44

// AddMean returns p plus a multiple of an intensity times the mean of a size. It fails if
// a mark lacks that mean.
func (m *Model) AddMean(p Poly, multiple float64, intensity Poly, size Size) (Poly, error) {
	p = slices.Clone(p)
	for _, t := range size {
		t.Coef *= multiple
		for _, z := range t.Marks {
			mean, err := m.Marks[z.Mark].Transform(z.Power, complex(z.Rate, 0))
			if err != nil {
				return nil, Unsuited("the small jumps have a factor without a known mean")
			}
			t.Coef *= real(mean)
		}
		for _, u := range intensity {
			u = u.times(t.Term)
			switch k := slices.IndexFunc(p, func(v Term) bool { return slices.Equal(u.Factors, v.Factors) }); {
			case k < 0:
				p = append(p, u)
			case math.Abs(p[k].Coef+u.Coef) <= cancellation*math.Abs(u.Coef):
				p[k].Coef = 0
			default:
				p[k].Coef += u.Coef
			}
		}
	}
	p = slices.DeleteFunc(p, func(t Term) bool { return t.Coef == 0 })
	if len(p) == 0 {
		return nil, nil
	}
	return p, nil
}

// dropCompensators turns the drifts into those between jumps, for each measure that goes
// without a compensator. The formulas of a model always have it.
func (m *Model) dropCompensators() (err error) {
	for _, j := range m.Jumps {
		z, measure := m.Levy(j)
		if measure == nil || measure.Compensated {
			continue
		}
		for i, size := range j.Sizes {
			f := &m.Factors[i]
			f.Drift, err = m.AddMean(f.Drift, -measure.Drift, j.Intensity, size.Derivative(z, 1))
			if err != nil {
				return err
			}
		}
	}
	return nil
}
