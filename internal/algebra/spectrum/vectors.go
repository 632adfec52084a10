package spectrum

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/numeric/roots"
	"github.com/polyjump/polyjump/internal/numeric/sparse"
	"github.com/polyjump/polyjump/internal/support/limit"
	"github.com/polyjump/polyjump/internal/support/progress"
	"github.com/polyjump/polyjump/sym"
)

// A Component is an element of a row vector that is not zero.
type Component[T any] struct {
	Place int32
	Value T
}

// A Chain is a Jordan chain of row vectors for an eigenvalue l. The matrix less l sends
// the first to zero, and each other to the one before. A vector lists its components
// from the last diagonal block to the first, and the first vector begins with a 1.
type Chain[T any] [][]Component[T]

// MapChains applies f to every component.
func MapChains[S, T any](chains []Chain[S], f func(S) T) []Chain[T] {
	out := make([]Chain[T], len(chains))
	for c, chain := range chains {
		for _, v := range chain {
			image := make([]Component[T], len(v))
			for k, x := range v {
				image[k] = Component[T]{x.Place, f(x.Value)}
			}
			out[c] = append(out[c], image)
		}
	}
	return out
}

// A SymbolicSpace has the Jordan chains of each root of a factor. Their components are
// polynomials in that root.
type SymbolicSpace struct {
	Group
	Chains []Chain[Poly]
}

// SymbolicVectors returns the chains for each of the groups that [Merge] gives, for
// general values of the symbols.
func SymbolicVectors(ctx context.Context, p *sparse.Pattern, values []sym.Expr) ([]SymbolicSpace, error) {
	t, err := newTriangular(ctx, p, values)
	if err != nil {
		return nil, err
	}
	groups := Merge(t.blocks)
	spaces := make([]SymbolicSpace, len(groups))
	for i, g := range groups {
		progress.Report(ctx, "finding eigenpolynomials", float64(i)/float64(len(groups)))
		chains, err := t.chainsOf(ctx, g)
		if err != nil {
			return nil, err
		}
		spaces[i] = SymbolicSpace{g, chains}
	}
	return spaces, nil
}

func newTriangular(ctx context.Context, p *sparse.Pattern, values []sym.Expr) (*triangular, error) {
	if p.Len() > limit.VectorRows {
		return nil, fmt.Errorf("%d monomials are over the limit of %d for eigenpolynomials", p.Len(), limit.VectorRows)
	}
	m, err := NewMatrix(p, values, nil)
	if err != nil {
		return nil, err
	}
	t := &triangular{matrix: m, member: make([]int, len(m))}
	for b, rows := range m.Blocks() {
		factors, err := m.Factors(ctx, rows)
		if err != nil {
			return nil, err
		}
		t.blocks = append(t.blocks, Block{rows, factors})
		for _, i := range rows {
			t.member[i] = b
		}
	}
	return t, nil
}

// chainsOf returns the chains for the roots of a factor.
func (t *triangular) chainsOf(ctx context.Context, g Group) ([]Chain[Poly], error) {
	s := &eigenspace{triangular: t, field: &field{ctx: ctx, modulus: g.Poly, work: &t.work}, started: map[int][]int32{}, locals: map[int]*local{}}
	s.minusRoot = s.root().times(sym.Int(-1))
	var owners []int
	for _, i := range g.Rows {
		owners = append(owners, t.member[i])
	}
	slices.Sort(owners)
	for _, block := range slices.Compact(owners) {
		s.addBlock(block)
	}
	if len(s.basis) != g.Multiplicity {
		s.fail(errSharedRoot)
	}
	var chains []Chain[Poly]
	for _, vectors := range s.chains() {
		chain := make(Chain[Poly], len(vectors))
		for k, v := range vectors {
			for _, i := range t.order(v) {
				s.fail(v[i].err())
				chain[k] = append(chain[k], Component[Poly]{i, v[i]})
			}
		}
		chains = append(chains, chain)
	}
	return chains, s.err
}

// A NumericSpace has the Jordan chains of an eigenvalue, with a disc about each component.
type NumericSpace struct {
	Eigenvalue
	Chains []Chain[roots.Disc]
}

// NumericVectors is [Numeric] with the chains of each eigenvalue. They are found exactly
// and then enclosed, as narrowly as the eigenvalues.
func NumericVectors(ctx context.Context, p *sparse.Pattern, values []sym.Expr, digits int) ([]NumericSpace, error) {
	t, err := newTriangular(ctx, p, values)
	if err != nil {
		return nil, err
	}
	queue, err := distinctFamilies(ctx, t.blocks, digits)
	if err != nil {
		return nil, err
	}
	var spaces []NumericSpace
	for i := 0; i < len(queue); i++ {
		progress.Report(ctx, "finding eigenpolynomials", float64(i)/float64(len(queue)))
		f := queue[i]
		chains, err := t.chainsOf(ctx, f.Group)
		if split, ok := errors.AsType[*splitError](err); ok && split.divisor.Degree() < f.Poly.Degree() {
			queue = append(f.appendQuotient(queue, split.divisor), newFamily(Group{Factor{split.divisor, f.Multiplicity}, f.Rows}, f.bits))
			continue
		} else if err != nil {
			return nil, err
		}
		found, err := f.enclose(ctx, chains, bitsFor(digits))
		if err != nil {
			return nil, err
		}
		spaces = append(spaces, found...)
	}
	slices.SortFunc(spaces, func(a, b NumericSpace) int { return a.compare(b.Eigenvalue) })
	return spaces, nil
}

// maxCancelled bounds the bits that are spent on cancellation in a component. One that
// is zero at only some roots of its family would take them all.
const maxCancelled = 1 << 12

// enclose evaluates chains at each root of f, whose discs it narrows as far as that needs.
func (f *family) enclose(ctx context.Context, chains []Chain[Poly], bits uint) ([]NumericSpace, error) {
	for {
		if err := f.locate(ctx, maxBits); err != nil {
			return nil, err
		}
		var spaces []NumericSpace
		var err error
		narrow := true
		for _, e := range f.eigenvalues() {
			spaces = append(spaces, NumericSpace{e, MapChains(chains, func(c Poly) (d roots.Disc) {
				if err == nil {
					d, err = c.enclose(e, f.bits+2)
					narrow = narrow && err == nil && d.Within(bits)
				}
				return d
			})})
		}
		if err != nil || narrow || f.bits > bits+maxCancelled {
			return spaces, err
		}
		f.bits, f.discs = 2*f.bits, nil
	}
}

// enclose returns a disc about p(e), for a polynomial with real constant coefficients.
func (p Poly) enclose(e Eigenvalue, bits uint) (roots.Disc, error) {
	for _, c := range p {
		if s := c.Symbols(); len(s) > 0 {
			return roots.Disc{}, fmt.Errorf("an eigenpolynomial depends on %s, which has no value", s[0])
		}
	}
	if e.Exact != nil {
		re, im := p.At(e.Exact.Expr()).ReIm()
		return Root{re, im}.disc(bits)
	}
	var ar ball.Arith[ball.Big] = ball.Precision(bits + 32)
	x, y := around(e.Re, e.Radius), ball.Big{}
	if e.Im.Sign() != 0 {
		y = around(e.Im, e.Radius)
	}
	var re, im ball.Big
	for _, c := range slices.Backward(p) {
		constant, err := sign.Enclose(ar, c)
		if err != nil {
			return roots.Disc{}, err
		}
		next := ar.Add(constant, ar.Sub(ar.Mul(re, x), ar.Mul(im, y)))
		im = ar.Add(ar.Mul(re, y), ar.Mul(im, x))
		re = next
	}
	if !ar.Finite(re) || !ar.Finite(im) {
		return roots.Disc{}, errors.New("a coefficient of an eigenpolynomial is undefined or beyond the limit of size")
	}
	midRe, a := ar.Big(re)
	midIm, b := ar.Big(im)
	return newDisc(midRe, midIm, a, b), nil
}

// around returns a ball that holds mid ± radius.
func around(mid, radius *big.Float) ball.Big {
	if radius.Sign() == 0 {
		return ball.NewBig(mid, ball.Mag{})
	}
	return ball.NewBig(mid, ball.NewMag(1, radius.MantExp(nil)))
}
