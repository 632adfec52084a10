package spectrum

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/internal/numeric/sparse"
	"github.com/polyjump/polyjump/sym"
)

// An Abscissa is the largest real part of the eigenvalues of a matrix of
// constants. It is not safe for concurrent use.
type Abscissa struct {
	candidates []*family // the factors that may have the rightmost root
	exact      sym.Expr
	isExact    bool
}

// NewAbscissa finds the abscissa of a matrix of real constants.
func NewAbscissa(ctx context.Context, p *sparse.Pattern, values []sym.Expr) (*Abscissa, error) {
	blocks, err := Symbolic(ctx, p, values)
	if err != nil {
		return nil, err
	}
	families, err := newFamilies(blocks, 0)
	if err != nil {
		return nil, err
	}
	if len(families) == 0 {
		return nil, errors.New("an empty matrix has no eigenvalues")
	}
	a := &Abscissa{candidates: families}
	for bits := uint(32); bits <= simpleRootBits && !a.isExact; bits *= 4 {
		if _, _, err := a.Enclose(ctx, bits); err != nil {
			return nil, err
		}
		a.exact, a.isExact = largestRealPart(a.candidates)
	}
	return a, nil
}

// largestRealPart succeeds if all roots have formulas that can be compared.
func largestRealPart(families []*family) (largest sym.Expr, ok bool) {
	for _, f := range families {
		if f.exact == nil {
			return sym.Expr{}, false
		}
		for _, r := range f.exact {
			s, err := sign.Of(r.Re.Sub(largest))
			if !ok || s == sign.Positive {
				largest, ok = r.Re, true
			} else if err != nil || s == sign.Unknown {
				return sym.Expr{}, false
			}
		}
	}
	return largest, ok
}

// Exact returns the abscissa as a formula, if a rightmost eigenvalue has one.
func (a *Abscissa) Exact() (sym.Expr, bool) { return a.exact, a.isExact }

// Enclose returns bounds on the abscissa that differ by about 2^-bits times the
// modulus of a rightmost eigenvalue.
func (a *Abscissa) Enclose(ctx context.Context, bits uint) (lo, hi *big.Float, err error) {
	if bits > maxBits {
		return nil, nil, fmt.Errorf("%d bits exceed the limit of %d", bits, maxBits)
	}
	for _, f := range a.candidates {
		if f.bits < bits {
			f.bits, f.discs = bits, nil
		}
	}
	located, err := locateAll(ctx, a.candidates)
	if err != nil {
		return nil, nil, err
	}
	lo, hi = rightmost(located...)
	a.candidates = slices.DeleteFunc(located, func(f *family) bool {
		_, top := rightmost(f)
		return top.Cmp(lo) < 0
	})
	return lo, hi, nil
}

// rightmost bounds the largest real part of the roots of located families.
func rightmost(families ...*family) (lo, hi *big.Float) {
	for _, f := range families {
		for _, d := range f.discs {
			l, h := realRange(d)
			if lo == nil || l.Cmp(lo) > 0 {
				lo = l
			}
			if hi == nil || h.Cmp(hi) > 0 {
				hi = h
			}
		}
	}
	return lo, hi
}
