package poly

import "fmt"

// Eval returns the value of p at x, which holds a value for each variable.
func (p Poly[T]) Eval(x []T) (T, error) {
	sum := p.zero()
	if p.lost {
		return sum, errNoRing
	}
	if len(x) < p.vars {
		return sum, fmt.Errorf("%d values for a polynomial in %d variables", len(x), p.vars)
	}
	for _, t := range p.terms {
		product := t.coef
		for i, e := range t.power {
			if e < 0 {
				return p.zero(), fmt.Errorf("%s has a negative exponent", t.power.Format(nil))
			}
			for square := x[i]; e > 0; e /= 2 {
				if e%2 == 1 {
					product = p.ring.Mul(product, square)
				}
				if e > 1 {
					square = p.ring.Mul(square, square)
				}
			}
		}
		sum = p.ring.Add(sum, product)
	}
	return sum, nil
}

// Substitute returns p(x[0], x[1], ...), a polynomial in the variables of the
// x[i]. To keep a variable, pass [Var] for it. The limits of [Poly.Pow] apply.
func (p Poly[T]) Substitute(x []Poly[T]) (Poly[T], error) {
	if len(x) < p.vars {
		return Poly[T]{}, fmt.Errorf("%d values for a polynomial in %d variables", len(x), p.vars)
	}
	zero := Poly[T]{ring: p.ring, lost: p.lost}
	for _, q := range x {
		zero = zero.common(q)
	}
	if zero.lost {
		return zero, errNoRing
	}
	powers := map[[2]int]Poly[T]{}
	products := make([]Poly[T], p.Len())
	for k, t := range p.terms {
		products[k] = zero.with(nil, t.coef)
		for i, e := range t.power {
			if e == 0 {
				continue
			}
			var err error
			power, known := powers[[2]int{i, e}]
			if !known {
				power, err = x[i].Pow(e)
				if err != nil {
					return Poly[T]{}, err
				}
				powers[[2]int{i, e}] = power
			}
			products[k], err = products[k].mulWithin(power)
			if err != nil {
				return Poly[T]{}, err
			}
		}
	}
	return sumOf(zero, products, func(q Poly[T]) Poly[T] { return q }), nil
}
