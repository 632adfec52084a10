package spectrum

import (
	"context"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/sparse"
	"github.com/polyjump/polyjump/internal/support/limit"
	"github.com/polyjump/polyjump/sym"
)

// A Block is a diagonal block of the block triangular form.
type Block struct {
	Rows    []int32  // increasing
	Factors []Factor // whose powers multiply to the block's characteristic polynomial
}

// Symbolic returns the diagonal blocks of a matrix with their characteristic
// polynomials, factored as far as it can. [Poly.Roots] gives the eigenvalues of
// a factor as formulas. Too large a block is a [*LimitError].
func Symbolic(ctx context.Context, p *sparse.Pattern, values []sym.Expr) ([]Block, error) {
	m, blocks, err := diagonalBlocks(p, values)
	if err != nil {
		return nil, err
	}
	for i, b := range blocks {
		blocks[i].Factors, err = m.Factors(ctx, b.Rows)
		if err != nil {
			return nil, err
		}
	}
	return blocks, nil
}

// diagonalBlocks returns the diagonal blocks, without their factors, and a matrix that
// has at least their entries. What the pattern alone puts outside them is not added up.
func diagonalBlocks(p *sparse.Pattern, values []sym.Expr) (Matrix, []Block, error) {
	for _, x := range values {
		if err := x.Err(); err != nil {
			return nil, nil, err
		}
	}
	member := make([]int, p.Len())
	for b, rows := range p.Blocks(nil) {
		for _, i := range rows {
			member[i] = b
		}
	}
	m, err := newMatrix(p, values, func(row int, col int32) bool { return member[row] == member[col] })
	if err != nil {
		return nil, nil, err
	}
	var blocks []Block
	for _, rows := range m.Blocks() {
		if len(rows) > limit.BlockRows {
			return nil, nil, &LimitError{rows}
		}
		blocks = append(blocks, Block{Rows: rows})
	}
	return m, blocks, nil
}

// Factors factors the characteristic polynomial of one of [Matrix.Blocks].
func (m Matrix) Factors(ctx context.Context, rows []int32) ([]Factor, error) {
	factors, pencil, err := m.unopenedFactors(ctx, rows)
	if err != nil {
		return nil, err
	}
	factors[0].Poly = pencil.open(factors[0].Poly, false)
	return factors, factors[0].Poly.err()
}

// unopenedFactors is [Matrix.Factors], except that it may return a pencil. There is then
// one factor, which is in the symbols of that pencil.
func (m Matrix) unopenedFactors(ctx context.Context, rows []int32) ([]Factor, *pencil, error) {
	if len(rows) == 1 {
		return []Factor{{linear(m.At(int(rows[0]), int(rows[0]))), 1}}, nil, ctx.Err()
	}
	if len(rows) > limit.BlockRows {
		return nil, nil, &LimitError{rows}
	}
	block := m.Principal(rows)
	centred := newPencil(block, block.mean())
	if len(centred.basis) > 1 && len(rows) > 2 && staysWhole(ctx, block) {
		// The mean would have to be added to the roots again, which swells the terms.
		plain := newPencil(block, sym.Expr{})
		poly, err := berkowitz(ctx, plain.matrix, rows)
		return []Factor{{poly, 1}}, plain, err
	}
	factors, err := centred.shiftedFactors(ctx, rows)
	return factors, nil, err
}

// shiftedFactors returns the distinct factors for the block that p stands for.
func (p *pencil) shiftedFactors(ctx context.Context, rows []int32) ([]Factor, error) {
	centred, err := p.factors(ctx, rows)
	if err != nil {
		return nil, err
	}
	var factors []Factor
	for _, f := range centred {
		for _, g := range splitSquare(f.Poly.shift(p.centre)) {
			if err := g.err(); err != nil {
				return nil, err
			}
			i := slices.IndexFunc(factors, func(h Factor) bool { return h.Poly.compare(g) == 0 })
			if i < 0 {
				i = len(factors)
				factors = append(factors, Factor{Poly: g})
			}
			factors[i].Multiplicity += f.Multiplicity
		}
	}
	return factors, nil
}

// splitSquare splits a quadratic whose discriminant is a square by virtue of
// its atoms, which factorize does not look into.
func splitSquare(p Poly) []Poly {
	if p.Degree() == 2 {
		mean := p.mean()
		if outside, inside := squarePart(p.spread()); inside.Sub(sym.Int(1)).IsZero() {
			return []Poly{linear(mean.Add(outside)), linear(mean.Sub(outside))}
		}
	}
	return []Poly{p}
}

// A Group is a factor of the characteristic polynomial of the whole matrix,
// with the rows of the blocks that have it.
type Group struct {
	Factor
	Rows []int32 // increasing
}

// Merge returns the distinct factors of all blocks with their total
// multiplicities, in order of appearance.
func Merge(blocks []Block) []Group {
	var groups []Group
	var polys []Poly
	for _, b := range blocks {
		for _, f := range b.Factors {
			groups = append(groups, Group{f, slices.Clone(b.Rows)})
			polys = append(polys, f.Poly)
		}
	}
	for i, first := range firstEqual(polys) {
		if first != i {
			groups[first].Multiplicity += groups[i].Multiplicity
			groups[first].Rows = append(groups[first].Rows, groups[i].Rows...)
			groups[i].Rows = nil
		}
	}
	groups = slices.DeleteFunc(groups, func(g Group) bool { return g.Rows == nil })
	for _, g := range groups {
		slices.Sort(g.Rows)
	}
	return groups
}
