package montecarlo

import (
	"maps"
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// An independent reference: the moments of a diffusion, from the Taylor series
// of the exponential of its generator.

// A dated is a product of factors at a date.
type dated struct {
	date    float64
	factors []int
}

func (d dated) expr() *Expr {
	product := Const(1)
	for _, i := range d.factors {
		product = Mul(product, At(i, d.date))
	}
	return product
}

type powers [4]int8

func (p powers) times(factors []int) powers {
	for _, i := range factors {
		p[i]++
	}
	return p
}

type polynomial map[powers]float64

// at returns the polynomial in the factors at a date.
func (f polynomial) at(date float64) *Expr {
	var terms []*Expr
	for _, p := range slices.SortedFunc(maps.Keys(f), func(p, q powers) int { return slices.Compare(p[:], q[:]) }) {
		term := Const(f[p])
		for i, k := range p {
			term = Mul(term, Pow(At(i, date), Const(float64(k))))
		}
		terms = append(terms, term)
	}
	return Add(terms...)
}

func (f polynomial) today(m *sde.Model) (sum float64) {
	for p, c := range f {
		for i, factor := range m.Factors {
			c *= math.Pow(factor.Initial, float64(p[i]))
		}
		sum += c
	}
	return sum
}

// exactMoment returns the mean of a product, whose dates must be in order.
func exactMoment(m *sde.Model, product ...dated) float64 {
	f := polynomial{{}: 1}
	for k, d := range slices.Backward(product) {
		g := polynomial{}
		for p, c := range f {
			g[p.times(d.factors)] = c
		}
		if k > 0 {
			d.date -= product[k-1].date
		}
		f = evolve(m, g, d.date)
	}
	return f.today(m)
}

// evolve returns the conditional mean of f after some time.
func evolve(m *sde.Model, f polynomial, span float64) polynomial {
	f = maps.Clone(f)
	steps := math.Ceil(10 * span)
	for range int(steps) {
		term := f
		for order := 1.0; order <= 30; order++ {
			term = generate(m, term, span/steps/order)
			f.add(1, term)
		}
	}
	return f
}

func (f polynomial) add(weight float64, g polynomial) {
	for p, c := range g {
		f[p] += weight * c
	}
}

// generate returns h times the generator applied to f.
func generate(m *sde.Model, f polynomial, h float64) polynomial {
	image := polynomial{}
	add := func(p powers, c float64, coefficient sde.Poly) {
		for _, t := range coefficient {
			image[p.times(t.Factors)] += c * t.Coef
		}
	}
	for p, c := range f {
		for i, factor := range m.Factors {
			if p[i] == 0 {
				continue
			}
			q, ci := p, h*c*float64(p[i])
			q[i]--
			add(q, ci, factor.Drift)
			for j := range m.Factors {
				if r := q; r[j] > 0 {
					r[j]--
					add(r, ci*float64(q[j])/2, m.Covariation[i][j])
				}
			}
		}
	}
	return image
}
