package expm

import (
	"context"
	"fmt"
	"math"
	"reflect"

	"gonum.org/v1/gonum/mat"
)

// An Entry is one entry of a sparse matrix, with rows and columns counted from 0.
// Entries may come in any order, and those at the same position add up.
type Entry[N Number] struct {
	Row, Col int
	Value    N
}

// Dense returns exp(tA), and for each entry a bound on its error. The bound is
// below 1e-10 times the entry, or below 1e-250; the error itself is usually far
// smaller. It is an error if A is empty or not square, if a number is not finite,
// or if the result overflows.
func Dense(ctx context.Context, t float64, a mat.Matrix) (exp, bound *mat.Dense, err error) {
	m, err := fromMatrix(a)
	if err != nil {
		return nil, nil, err
	}
	p, err := denseProblem(t, m, 0, 1)
	if err != nil {
		return nil, nil, err
	}
	return solveFloat64(ctx, p)
}

// Action returns exp(tA) B, and bounds as [Dense] does. A is square, with as many
// rows as B, which may be a [mat.Vector]. Unless A is stiff, the time is about that
// of 40 + 2 t max|A[i, i]| products with A, and exp(tA) is never formed.
func Action(ctx context.Context, t float64, a []Entry[float64], b mat.Matrix) (x, bound *mat.Dense, err error) {
	m, err := fromMatrix(b)
	if err != nil {
		return nil, nil, err
	}
	p, err := newProblem(t, a, m)
	if err != nil {
		return nil, nil, err
	}
	return solveFloat64(ctx, p)
}

func fromMatrix(a mat.Matrix) (table[float64], error) {
	if v := reflect.ValueOf(a); !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil() {
		return table[float64]{}, errEmpty
	}
	rows, cols := a.Dims()
	return newTable(rows, cols, a.At)
}

func solveFloat64(ctx context.Context, p problem[float64]) (x, bound *mat.Dense, err error) {
	// 2^-35 is below 1e-10, with room for the rounding to float64, and 2^-831 is below 1e-250.
	result, err := p.solve(ctx, goal{bits: 35, floor: -831})
	if err != nil {
		return nil, nil, err
	}
	x = mat.NewDense(p.b.rows, p.b.cols, nil)
	bound = mat.NewDense(p.b.rows, p.b.cols, nil)
	for k := range p.b.data {
		mid, rad := result.approx(k)
		i, j := p.b.position(k)
		if math.IsInf(rad, 0) {
			return nil, nil, fmt.Errorf("expm: entry (%d, %d) of the result is over the limit of float64", i, j)
		}
		x.Set(i, j, mid)
		bound.Set(i, j, rad)
	}
	return x, bound, nil
}
