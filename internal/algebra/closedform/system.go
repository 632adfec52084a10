package closedform

import (
	"errors"
	"fmt"
	"slices"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/internal/algebra/spectrum"
	"github.com/polyjump/polyjump/internal/numeric/sparse"
	"github.com/polyjump/polyjump/sym"
)

// An Assumption is a condition on the symbols under which a result is valid.
type Assumption = sign.Condition

// maxTerms bounds the terms of all the formulas of one solution.
const maxTerms = 5_000_000

var errSize = errors.New("the closed form exceeds the limit of size for exact algebra")

// A system is the part of a matrix that a vector feeds.
type system struct {
	matrix    spectrum.Matrix
	blocks    [][]int32 // each fed only by itself and earlier ones
	assumed   []Assumption
	signs     map[string]int // assumed of formulas without their rational factor
	terms     int
	extraCost int // by how many times a term costs more than a small one
}

func newSystem(p *sparse.Pattern, values, v []sym.Expr) (*system, error) {
	if len(v) != p.Len() {
		return nil, fmt.Errorf("a vector of %d entries for a matrix of %d rows", len(v), p.Len())
	}
	fed := make([]bool, len(v))
	var queue []int32
	for i, x := range v {
		if err := x.Err(); err != nil {
			return nil, err
		}
		fed[i] = !x.IsZero()
		if fed[i] {
			queue = append(queue, int32(i))
		}
	}
	for columns := p.Transpose(); len(queue) > 0; queue = queue[1:] {
		for i, term := range columns.Row(int(queue[0])) {
			if !fed[i] && (int(term) >= len(values) || !values[term].IsZero()) {
				fed[i] = true
				queue = append(queue, i)
			}
		}
	}
	m, err := spectrum.NewMatrix(p, values, fed)
	if err != nil {
		return nil, err
	}
	blocks := slices.DeleteFunc(m.Blocks(), func(rows []int32) bool { return !fed[rows[0]] })
	return &system{matrix: m, blocks: blocks, signs: map[string]int{}}, nil
}

// account counts formulas against the size limit and reports any that failed.
func (s *system) account(formulas ...sym.Expr) error {
	for _, x := range formulas {
		if err := x.Err(); err != nil {
			return err
		}
		s.terms += (1 + s.extraCost) * x.Size()
		if s.terms > maxTerms {
			return errSize
		}
	}
	return nil
}

func allZero(v []sym.Expr) bool {
	return !slices.ContainsFunc(v, func(x sym.Expr) bool { return !x.IsZero() })
}
