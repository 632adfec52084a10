package basis

import (
	"fmt"
	"slices"

	"github.com/polyjump/polyjump/poly"
)

// maxVector bounds the entries of a vector, to a gibibyte of float64.
const maxVector = 1 << 27

func (b Basis) checkVector() error {
	if b.Len() > maxVector {
		return fmt.Errorf("a vector of %d entries exceeds the limit of %d", b.Len(), maxVector)
	}
	return nil
}

// Eval returns H_n(x), the value of each monomial at x, with one product for each.
// The monomials of one degree that start with variable j are x[j] times those of
// the degree before that hold no earlier variable, and those are the last of it.
func Eval[T any](b Basis, r poly.Ring[T], x []T) ([]T, error) {
	if len(x) != b.vars {
		return nil, fmt.Errorf("%d values for a basis in %d variables", len(x), b.vars)
	}
	if err := b.checkVector(); err != nil {
		return nil, err
	}
	size := b.Len()
	h := append(make([]T, 0, size), r.Int(1))
	starts := make([]int, b.vars)
	for len(h) < size {
		end := len(h)
		for j, start := range starts {
			starts[j] = len(h)
			for _, value := range h[start:end] {
				h = append(h, r.Mul(x[j], value))
			}
		}
	}
	return h, nil
}

// Coordinates returns the coefficient in p of each monomial of the basis.
func Coordinates[T any](b Basis, p poly.Poly[T]) ([]T, error) {
	if err := b.checkVector(); err != nil {
		return nil, err
	}
	c := slices.Repeat([]T{poly.Zero(p.Ring(), 0).Coef(nil)}, b.Len())
	for m, coef := range p.Terms() {
		i, ok := b.Rank(m)
		if !ok {
			return nil, fmt.Errorf("%s is not in the basis of degree %d in %d variables", m.Format(nil), b.degree, b.vars)
		}
		c[i] = coef
	}
	return c, nil
}

// Polynomial returns the polynomial that has the coordinates c.
func Polynomial[T any](b Basis, r poly.Ring[T], c []T) (poly.Poly[T], error) {
	if len(c) != b.Len() {
		return poly.Poly[T]{}, fmt.Errorf("%d coordinates for a basis of %d monomials", len(c), b.Len())
	}
	return poly.FromTerms(r, b.vars, func(yield func(poly.Monomial, T) bool) {
		for i, m := range b.All() {
			if !yield(m, c[i]) {
				return
			}
		}
	}), nil
}
