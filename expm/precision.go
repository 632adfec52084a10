package expm

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/numeric/ballmat"
)

// A goal is met by an entry with so many right bits, or a radius below 2^floor.
type goal struct{ bits, floor int }

const (
	// With so many bits beyond the goal, an entry that may be zero is given up on.
	zeroBits = 256
	// With so many, all are.
	maxSpareBits = 1 << 13
)

// A result holds the balls of one precision, column by column.
type result interface {
	approx(k int) (mid, rad float64)
	big(k int) (mid, rad *big.Float)
	meets(g goal) bool
}

// solve raises the precision until the goal is met. Each attempt is in ball arithmetic,
// so its radii say whether it succeeded. The two precisions of the hardware come first,
// since they settle nearly all problems at a small part of the cost of big floats.
func (p problem[N]) solve(ctx context.Context, g goal) (result, error) {
	for _, bits := range []int{53, 106, g.bits + 64, g.bits + zeroBits, g.bits + 1024, g.bits + maxSpareBits} {
		var (
			r   result
			err error
		)
		switch {
		case bits < g.bits+8:
			continue
		case bits == 53:
			r, err = attempt(ctx, ball.Float64{}, p)
		case bits == 106:
			r, err = attempt(ctx, ball.DoubleDouble{}, p)
		default:
			r, err = attempt(ctx, ball.Precision(bits), p)
		}
		if err != nil {
			return nil, fmt.Errorf("expm: %w", err)
		}
		if r.meets(g) {
			return r, nil
		}
	}
	return nil, errors.New("expm: the result is over the limit of range or of precision")
}

type balls[T any] struct {
	ar   ball.Arith[T]
	rows int
	data []T
}

func attempt[T any, N Number](ctx context.Context, ar ball.Arith[T], p problem[N]) (result, error) {
	t, values, b := toBall(ar, p.t), make([]T, len(p.values)), make([]T, len(p.b.data))
	sign, _ := ar.Sign(t)
	for k, x := range p.values {
		values[k] = toBall(ar, x)
		if sign < 0 {
			values[k] = ar.Neg(values[k])
		}
	}
	for k, x := range p.b.data {
		b[k] = toBall(ar, x)
	}
	r := balls[T]{ar, p.b.rows, make([]T, len(b))}
	return r, ballmat.Exp(ctx, ar, new(ballmat.Workspace[T]), p.pattern, values, ar.Abs(t), r.data, b)
}

func (r balls[T]) approx(k int) (mid, rad float64) { return r.ar.Approx(r.data[k]) }
func (r balls[T]) big(k int) (mid, rad *big.Float) { return r.ar.Big(r.data[k]) }

func (r balls[T]) meets(g goal) bool {
	for column := range slices.Chunk(r.data, r.rows) {
		for _, x := range column {
			if r.ar.Accuracy(x) >= g.bits {
				continue
			}
			_, rad := r.ar.Big(x)
			if rad.IsInf() {
				return false
			}
			if rad.MantExp(nil) <= g.floor {
				continue
			}
			if _, known := r.ar.Sign(x); known || int(r.ar.Prec()) < g.bits+zeroBits || !r.negligible(rad, column, g) {
				return false
			}
		}
	}
	return true
}

// negligible reports whether a radius is small against an accurate entry of a column.
func (r balls[T]) negligible(rad *big.Float, column []T, g goal) bool {
	return slices.ContainsFunc(column, func(x T) bool {
		if r.ar.Accuracy(x) < g.bits {
			return false
		}
		mid, _ := r.ar.Big(x)
		return mid.Sign() != 0 && mid.MantExp(nil)-rad.MantExp(nil) > g.bits
	})
}
