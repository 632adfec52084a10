package sign

import (
	"errors"
	"fmt"
	"math/big"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/sym"
)

const (
	quickBits = 1 << 9  // spent on one of many constants
	maxBits   = 1 << 15 // spent on a constant that matters
)

var errUndefined = errors.New("the value is undefined, not real or beyond the limit of size")

// Of returns the sign of a real constant. It is Zero if the normal form is, and
// Unknown if enclosures of 32768 bits, almost ten thousand digits, still hold
// zero. A value that is not defined is an error.
func Of(constant sym.Expr) (Set, error) { return of(constant, maxBits) }

func of(e sym.Expr, bits uint) (Set, error) {
	if x, ok := e.Rat(); ok {
		return single(x.Sign()), nil
	}
	for ar := ball.Precision(64); ; ar *= 8 {
		x, err := Enclose(ar, e)
		if err != nil {
			return Unknown, err
		}
		if sign, known := ar.Sign(x); known {
			return single(sign), nil
		}
		if uint(ar) < bits {
			continue
		}
		if !ar.Finite(x) {
			return Unknown, errUndefined
		}
		return Unknown, nil
	}
}

// constantSign is a quick Of that makes nothing of other formulas.
func constantSign(e sym.Expr) Set {
	if len(e.Symbols()) > 0 {
		return Unknown
	}
	s, _ := of(e, 8*quickBits)
	return s
}

// Approximate returns a midpoint within radius of a real constant, with a radius
// of at most 2^-bits times its size. If cancellation costs more than 32768 bits,
// as in a zero that the normal form does not show, the radius is larger.
func Approximate(constant sym.Expr, bits uint) (mid, radius *big.Float, err error) {
	for extra := uint(8); ; extra *= 4 {
		ar := ball.Precision(bits + extra)
		x, err := Enclose(ar, constant)
		if err != nil {
			return nil, nil, err
		}
		if ar.Accuracy(x) <= int(bits) && extra < maxBits {
			continue
		}
		if !ar.Finite(x) {
			return nil, nil, errUndefined
		}
		mid, radius = ar.Big(x)
		return mid, radius, nil
	}
}

// Enclose evaluates a real constant in ball arithmetic. The ball is not finite
// if the value is undefined or the arithmetic too coarse to show that it is.
func Enclose[T any](ar ball.Arith[T], constant sym.Expr) (T, error) {
	return enclose(ar, constant, func(x string) (T, error) {
		var none T
		return none, fmt.Errorf("%s has no value", x)
	})
}

// byEnclosure evaluates e in ball arithmetic, if all its symbols have finite
// constant ranges.
func (p *prover) byEnclosure(e sym.Expr, r region) Set {
	var ar ball.Arith[ball.Big] = ball.Precision(64)
	x, err := enclose(ar, e, func(x string) (ball.Big, error) {
		i := r.box[x]
		if !i.Lo.Finite || !i.Hi.Finite {
			return ball.Big{}, errUndefined
		}
		lo, errLo := Enclose(ar, i.Lo.At)
		width, errHi := Enclose(ar, i.Hi.At.Sub(i.Lo.At))
		return ar.Add(lo, ar.Mul(width, ar.Float(0.5, 0.5))), errors.Join(errLo, errHi)
	})
	if sign, known := ar.Sign(x); known && err == nil {
		return single(sign)
	}
	return Unknown
}
