package generator

import (
	"context"
	"encoding/binary"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/polyjump/polyjump/expm"
	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/internal/support/limit"
	"github.com/polyjump/polyjump/poly"
	"github.com/polyjump/polyjump/sym"
)

// Values gives numbers to parameters, by name. Each stands for the decimal that it
// prints as, so 0.1 is one tenth.
type Values map[string]float64

// An Evaluator computes formulas in a model's parameters. They were made from the
// local moments of the given orders, so it returns an error if one of those is
// infinite at the values. It must be safe for concurrent use.
type Evaluator func(ctx context.Context, formulas []sym.Expr, orders []poly.Monomial, at Values) ([]float64, error)

// Dense returns the matrix in numbers, for [expm.Dense]. It has at most 8192 rows.
// The entries are those of [Matrix.Sparse].
func (m *Matrix) Dense(ctx context.Context, at Values) (*mat.Dense, error) {
	if m.Len() > limit.DenseRows {
		return nil, fmt.Errorf("a dense matrix of %d rows is over the limit of %d", m.Len(), limit.DenseRows)
	}
	entries, err := m.Sparse(ctx, at)
	if err != nil {
		return nil, err
	}
	dense := mat.NewDense(m.Len(), m.Len(), nil)
	for _, e := range entries {
		dense.Set(e.Row, e.Col, e.Value)
	}
	return dense, nil
}

// Sparse returns the entries that are not zero, in numbers and row by row, for
// [expm.Action]. Each is right to a unit in its last place, however its terms cancel.
//
// A generator written by hand needs a value for each symbol in the entries. That of
// a process has the parameters' own values for those that are left out, so at may be
// nil. It also refuses what the process would: a value outside its range, or one at
// which a moment of the jumps is infinite.
func (m *Matrix) Sparse(ctx context.Context, at Values) ([]expm.Entry[float64], error) {
	if m.Len() == 0 {
		return nil, errNoMatrix
	}
	for _, name := range slices.Sorted(maps.Keys(at)) {
		if math.IsNaN(at[name]) || math.IsInf(at[name], 0) {
			return nil, fmt.Errorf("%s = %v is not a finite number", name, at[name])
		}
	}
	formulas, entries, formulaOf, err := m.distinctEntries(ctx)
	if err != nil {
		return nil, err
	}
	evaluate := m.evaluate
	if evaluate == nil {
		evaluate = substitute
	}
	orders := make([]poly.Monomial, len(m.matrix.Orders))
	for i, b := range m.matrix.Orders {
		orders[i] = b.Dense(len(m.op.Weights))
	}
	numbers, err := evaluate(ctx, formulas, orders, at)
	if err != nil {
		return nil, err
	}
	if len(numbers) != len(formulas) {
		return nil, fmt.Errorf("the evaluator gave %d numbers for %d formulas", len(numbers), len(formulas))
	}
	for i, k := range formulaOf {
		if math.IsInf(numbers[k], 0) {
			return nil, fmt.Errorf("the entry %v is over the limit of float64", formulas[k])
		}
		entries[i].Value = numbers[k]
	}
	return slices.DeleteFunc(entries, func(e expm.Entry[float64]) bool { return e.Value == 0 }), nil
}

// distinctEntries returns the formulas that occur in the matrix, the places of its
// entries, and the formula at each. Even a large matrix has few distinct formulas.
func (m *Matrix) distinctEntries(ctx context.Context) (formulas []sym.Expr, places []expm.Entry[float64], formulaOf []int, err error) {
	known := map[string]int{} // by the terms that the formula adds up
	var key []byte
	for i := range m.Len() {
		if err := ctx.Err(); err != nil {
			return nil, nil, nil, err
		}
		for col, terms := range m.matrix.Entries(i) {
			key = key[:0]
			for _, term := range terms {
				key = binary.AppendUvarint(key, uint64(term))
			}
			k, ok := known[string(key)]
			if !ok {
				k = len(formulas)
				known[string(key)] = k
				formulas = append(formulas, m.sum(terms))
			}
			places = append(places, expm.Entry[float64]{Row: i, Col: col})
			formulaOf = append(formulaOf, k)
		}
	}
	return formulas, places, formulaOf, nil
}

// substitute is the [Evaluator] of a model that knows nothing of its parameters.
func substitute(ctx context.Context, formulas []sym.Expr, _ []poly.Monomial, at Values) ([]float64, error) {
	const bits = 60
	point := sign.Point{}
	for name, v := range at {
		point[name], _ = sym.Parse(strconv.FormatFloat(v, 'g', -1, 64)) // any finite number parses
	}
	numbers := make([]float64, len(formulas))
	for i, formula := range formulas {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		constant := formula.Substitute(point)
		if exact, ok := constant.Rat(); ok {
			numbers[i], _ = exact.Float64()
			continue
		}
		mid, _, err := sign.Approximate(constant, bits)
		if err != nil {
			return nil, fmt.Errorf("the entry %v: %w", formula, err)
		}
		numbers[i], _ = mid.Float64()
	}
	return numbers, nil
}
