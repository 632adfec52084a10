package expm

import (
	"context"
	"fmt"
	"math/big"

	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// maxPrec is the largest precision of a result, in bits.
const maxPrec = 1 << 15

// DenseBig is [Dense] in big floats. A matrix is a slice of rows, and a nil
// number is 0. The result has prec bits, from 2 to 32768, and each bound is at
// most 2^(1-prec) times its entry, or below 2^(-2^27).
func DenseBig(ctx context.Context, t *big.Float, a [][]*big.Float, prec uint) (exp, bound [][]*big.Float, err error) {
	m, err := fromRows(a)
	if err != nil {
		return nil, nil, err
	}
	p, err := denseProblem(t, m, nil, big.NewFloat(1))
	if err != nil {
		return nil, nil, err
	}
	return solveBig(ctx, p, prec)
}

// ActionBig is [Action] in big floats, with the conventions of [DenseBig].
func ActionBig(ctx context.Context, t *big.Float, a []Entry[*big.Float], b [][]*big.Float, prec uint) (x, bound [][]*big.Float, err error) {
	m, err := fromRows(b)
	if err != nil {
		return nil, nil, err
	}
	p, err := newProblem(t, a, m)
	if err != nil {
		return nil, nil, err
	}
	return solveBig(ctx, p, prec)
}

func fromRows(a [][]*big.Float) (table[*big.Float], error) {
	cols := 0
	for i, row := range a {
		cols = len(a[0])
		if len(row) != cols {
			return table[*big.Float]{}, fmt.Errorf("expm: row %d has %d entries, but row 0 has %d", i, len(row), cols)
		}
	}
	return newTable(len(a), cols, func(i, j int) *big.Float { return a[i][j] })
}

func solveBig(ctx context.Context, p problem[*big.Float], prec uint) (x, bound [][]*big.Float, err error) {
	if prec < 2 || prec > maxPrec {
		return nil, nil, fmt.Errorf("expm: a precision of %d bits is outside the limits of 2 and %d", prec, maxPrec)
	}
	result, err := p.solve(ctx, goal{bits: int(prec) + 2, floor: -1 << 27})
	if err != nil {
		return nil, nil, err
	}
	x = make([][]*big.Float, p.b.rows)
	bound = make([][]*big.Float, p.b.rows)
	ar := ball.Precision(prec)
	for k := range p.b.data {
		mid, rad := ar.Big(ar.FromBig(result.big(k)))
		i, _ := p.b.position(k)
		x[i] = append(x[i], mid.SetPrec(prec))
		bound[i] = append(bound[i], rad)
	}
	return x, bound, nil
}
