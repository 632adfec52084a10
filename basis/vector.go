package basis

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/polyjump/polyjump/poly"
)

// maxVector bounds the entries of a vector, to a gibibyte of float64.
const maxVector = 1 << 27

var errNoRing = errors.New("the ring is nil")

// A list is a [Basis] or a [Weighted].
type list interface {
	Vars() int
	Degree() int
	Len() int
	All() iter.Seq2[int, poly.Monomial]
}

func checkVector(b list) error {
	if b.Len() > maxVector {
		return fmt.Errorf("a vector of %d entries exceeds the limit of %d", b.Len(), maxVector)
	}
	return nil
}

// checkPoint returns an error unless the basis can be evaluated at x.
func checkPoint[T any](b list, r poly.Ring[T], x []T) error {
	if r == nil {
		return errNoRing
	}
	if len(x) != b.Vars() {
		return fmt.Errorf("%d values for a basis in %d variables", len(x), b.Vars())
	}
	return checkVector(b)
}

// Eval returns H_n(x), the value of each monomial at x, with one product for each.
// The monomials of one degree that start with variable j are x[j] times those of
// the degree before that hold no earlier variable, and those are the last of it.
func Eval[T any](b Basis, r poly.Ring[T], x []T) ([]T, error) {
	if err := checkPoint(b, r, x); err != nil {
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

// EvalWeighted is [Eval] for a weighted basis. It passes over the products whose
// weighted degree is too high.
func EvalWeighted[T any](b Weighted, r poly.Ring[T], x []T) ([]T, error) {
	if err := checkPoint(b, r, x); err != nil {
		return nil, err
	}
	h := append(make([]T, 0, b.Len()), r.Int(1))
	degrees := make([]int, 1, b.Len()) // the weighted degree of each monomial
	starts := make([]int, b.Vars())
	for len(h) < b.Len() {
		end := len(h)
		for j, w := range b.weights {
			start := starts[j]
			starts[j] = len(h)
			for i := start; i < end; i++ {
				if w <= b.degree-degrees[i] {
					h = append(h, r.Mul(x[j], h[i]))
					degrees = append(degrees, degrees[i]+w)
				}
			}
		}
	}
	return h, nil
}

// Coordinates returns the coefficient in p of each monomial of the basis.
func Coordinates[T any](b Basis, p poly.Poly[T]) ([]T, error) {
	c, err := zeros(b, p)
	if err != nil {
		return nil, err
	}
	for m, coef := range p.Terms() {
		i, ok := b.Rank(m)
		if !ok {
			return nil, notIn(b, m)
		}
		c[i] = coef
	}
	return c, nil
}

// CoordinatesWeighted is [Coordinates] for a weighted basis.
func CoordinatesWeighted[T any](b Weighted, p poly.Poly[T]) ([]T, error) {
	c, err := zeros(b, p)
	if err != nil {
		return nil, err
	}
	for m := range p.Terms() {
		if !b.contains(m) {
			return nil, notIn(b, m)
		}
	}
	// One pass over the basis costs less than a rank for each term.
	for i, m := range b.Scan() {
		if m.Degree() > p.Degree() {
			break
		}
		c[i] = p.Coef(m)
	}
	return c, nil
}

// zeros returns a vector of zeros in the ring of p.
func zeros[T any](b list, p poly.Poly[T]) ([]T, error) {
	if err := cmp.Or(p.Err(), checkVector(b)); err != nil {
		return nil, err
	}
	return slices.Repeat([]T{poly.Zero(p.Ring(), 0).Coef(nil)}, b.Len()), nil
}

func notIn(b list, m poly.Monomial) error {
	return fmt.Errorf("%s is not in the basis of degree %d in %d variables", m.Format(nil), b.Degree(), b.Vars())
}

// Polynomial returns the polynomial that has the coordinates c.
func Polynomial[T any](b Basis, r poly.Ring[T], c []T) (poly.Poly[T], error) {
	return polynomial(b, r, c)
}

// PolynomialWeighted is [Polynomial] for a weighted basis.
func PolynomialWeighted[T any](b Weighted, r poly.Ring[T], c []T) (poly.Poly[T], error) {
	return polynomial(b, r, c)
}

func polynomial[T any](b list, r poly.Ring[T], c []T) (poly.Poly[T], error) {
	if r == nil {
		return poly.Poly[T]{}, errNoRing
	}
	if len(c) != b.Len() {
		return poly.Poly[T]{}, fmt.Errorf("%d coordinates for a basis of %d monomials", len(c), b.Len())
	}
	return poly.FromTerms(r, b.Vars(), func(yield func(poly.Monomial, T) bool) {
		for i, m := range b.All() {
			if !yield(m, c[i]) {
				return
			}
		}
	}), nil
}
