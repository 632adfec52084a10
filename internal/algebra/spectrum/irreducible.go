package spectrum

import (
	"context"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/sparse"
	"github.com/polyjump/polyjump/sym"
)

// staysWhole reports that the characteristic polynomial of a block with symbols has no
// factors that could be found. It is monic, so its factors keep their degrees wherever
// the entries are defined. It is thus enough that none shows at one point, where the
// work is in integers.
func staysWhole(ctx context.Context, block Matrix) bool {
	var symbols []string
	for _, row := range block {
		for _, e := range row {
			symbols = append(symbols, e.Value.Symbols()...)
		}
	}
	if len(symbols) == 0 {
		return false
	}
	factors, err := rationalFactors(ctx, block.substitute(generalPoint(symbols)), sym.Int(1))
	return err == nil && len(factors) == 1 && factors[0].Multiplicity == 1
}

// maxOpen is the number of products beyond which [Brief] does not multiply out.
const maxOpen = 2000

// Brief is [Symbolic] for a reader. Where a factor has no formulas for its roots and is
// long when multiplied out, the sums that it is made of stay in brackets; see
// [sym.Bracket]. Equal factors still have equal forms.
func Brief(ctx context.Context, p *sparse.Pattern, values []sym.Expr) ([]Block, error) {
	m, blocks, err := diagonalBlocks(p, values)
	if err != nil {
		return nil, err
	}
	pencils := make([]*pencil, len(blocks))
	for i, b := range blocks {
		blocks[i].Factors, pencils[i], err = m.unopenedFactors(ctx, b.Rows)
		if err != nil {
			return nil, err
		}
	}
	// Only factors with the same degree and the same sum of roots can be equal.
	alike := func(degree int, mean sym.Expr) (count int) {
		for i, b := range blocks {
			for _, f := range b.Factors {
				if f.Poly.Degree() == degree && f.Poly.mean().Substitute(pencils[i].values(false)).Equal(mean) {
					count++
				}
			}
		}
		return count
	}
	bracketed := make([]bool, len(blocks))
	for i, pencil := range pencils {
		if f := blocks[i].Factors[0].Poly; pencil != nil && !slices.Contains(solvedDegrees, f.Degree()) {
			bracketed[i] = pencil.products(f) > maxOpen && alike(f.Degree(), f.mean().Substitute(pencil.values(false))) == 1
		}
	}
	for i, pencil := range pencils {
		f := &blocks[i].Factors[0]
		f.Poly = pencil.open(f.Poly, bracketed[i])
		if err := f.Poly.err(); err != nil {
			return nil, err
		}
	}
	return blocks, ctx.Err()
}
