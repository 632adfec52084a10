package spectrum

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/polyjump/polyjump/internal/support/limit"
	"github.com/polyjump/polyjump/sym"
)

// errVectorWork refuses eigenvectors that would take too long.
var errVectorWork = fmt.Errorf("the eigenpolynomials exceed the limit of %d million products of terms", limit.VectorWork/1_000_000)

// A splitError reports that the polynomial of a field has a proper divisor.
type splitError struct{ divisor Poly }

func (*splitError) Error() string {
	return "the eigenpolynomials differ in form between the roots of a polynomial that could not be factored"
}

// An element is a polynomial in the root of a field, of a lower degree than the field's.
type element = Poly

// A field computes with a root of a monic polynomial without solving for it, so that
// each result is true of all the roots at once. Errors stick: after the first, every
// product is zero.
//
// The polynomial need not be irreducible. If it is not, that shows at the latest when
// an element that is zero at some of its roots is inverted, and the work can start again
// with each divisor (Della Dora, Dicrescenzo and Duval, "About a new method for
// computing in algebraic number fields", 1985).
type field struct {
	ctx     context.Context
	modulus Poly
	work    *int // shared by the fields of one matrix
	err     error
}

func scalar(x sym.Expr) element { return Poly{x}.trim() }

// root returns the element that stands for the roots.
func (f *field) root() element { return f.reduce(Poly{{}, sym.Int(1)}) }

// weight measures a polynomial in small terms.
func weight(p Poly) (terms int) {
	const termBits = 256
	for _, c := range p {
		terms += c.Size()
		if r, ok := c.Rat(); ok {
			terms += (r.Num().BitLen() + r.Denom().BitLen()) / termBits
		}
	}
	return terms
}

// denominatorTerms returns the terms in the factors of the longest denominator of p.
func denominatorTerms(p Poly) (most int) {
	for _, c := range p {
		numerator, _ := c.Fraction()
		most = max(most, c.Size()-numerator.Size())
	}
	return most
}

// afford counts the work of a product, and reports whether it may be done.
func (f *field) afford(a, b Poly) bool {
	const overhead = 4
	*f.work += overhead + weight(a)*weight(b)
	if f.err == nil && *f.work > limit.VectorWork {
		f.err = errVectorWork
	}
	f.fail(a.err())
	f.fail(b.err())
	f.fail(f.ctx.Err())
	return f.err == nil
}

func (f *field) fail(err error) {
	if f.err == nil {
		f.err = err
	}
}

// reduce returns the value of p at the root.
func (f *field) reduce(p Poly) element {
	if len(p) < len(f.modulus) {
		return p
	}
	if !f.afford(p[f.modulus.Degree():], f.modulus) {
		return nil
	}
	_, rest := p.divide(f.modulus)
	return rest
}

// addProduct returns c + a b.
func (f *field) addProduct(c, a, b element) element {
	if !f.afford(a, b) {
		return nil
	}
	if len(a) > 2 && len(b) > 2 {
		if product, ok := rationalProduct(a, b, f.modulus); ok {
			a, b = product, scalar(sym.Int(1))
		}
	}
	sum := f.reduce(c.addProduct(a, b))
	*f.work += weight(sum) * (1 + denominatorTerms(sum)/12) // to bring it over them, and to cancel
	return sum
}

// inverse returns 1/a for an element that is not zero.
func (f *field) inverse(a element) element {
	inverse, common := a.euclid(f.modulus, f.afford)
	if f.err == nil && common.Degree() > 0 {
		f.err = &splitError{common}
	}
	return inverse
}

// A vector has the elements that are not zero, by their places.
type vector map[int32]element

// places are sorted, so that sums take the same form on every run.
func (v vector) places() []int32 { return slices.Sorted(maps.Keys(v)) }

// addAt adds a b to one element of v.
func (f *field) addAt(v vector, i int32, a, b element) {
	v[i] = f.addProduct(v[i], a, b)
	if len(v[i]) == 0 {
		delete(v, i)
	}
}

// addMultiple adds a w to v.
func (f *field) addMultiple(v vector, a element, w vector) {
	if len(a) == 0 {
		return
	}
	for i, x := range w {
		f.addAt(v, i, a, x)
	}
}

// scaled returns a w.
func (f *field) scaled(a element, w vector) vector {
	v := make(vector, len(w))
	f.addMultiple(v, a, w)
	return v
}
