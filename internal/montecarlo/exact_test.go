package montecarlo

import (
	"math"
	"slices"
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

// exactMoment returns the mean of a product, whose dates must be in order.
func exactMoment(m *Model, product ...dated) float64 {
	f := map[powers]float64{{}: 1}
	for k, d := range slices.Backward(product) {
		g := map[powers]float64{}
		for p, c := range f {
			g[p.times(d.factors)] = c
		}
		span := d.date
		if k > 0 {
			span -= product[k-1].date
		}
		steps := math.Ceil(10 * span)
		for range int(steps) {
			term := g
			for order := 1.0; order <= 30; order++ {
				term = generate(m, term, span/steps/order)
				for p, c := range term {
					g[p] += c
				}
			}
		}
		f = g
	}
	sum := 0.0
	for p, c := range f {
		for i, factor := range m.Factors {
			c *= math.Pow(factor.Initial, float64(p[i]))
		}
		sum += c
	}
	return sum
}

// generate returns h times the generator applied to f.
func generate(m *Model, f map[powers]float64, h float64) map[powers]float64 {
	image := map[powers]float64{}
	add := func(p powers, c float64, coefficient Poly) {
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
					add(r, ci*float64(q[j])/2, m.covariation(i, j))
				}
			}
		}
	}
	return image
}
