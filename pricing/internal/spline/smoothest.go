package spline

import (
	"math/big"

	"github.com/polyjump/polyjump/internal/graph/dag"
)

// A Curve is the integral F of a curve f from 0, in pieces of equal width.
type Curve struct {
	Width  *big.Rat
	Pieces []Piece
}

// A Piece holds the coefficients of F(start + Width*u) in the powers of u.
type Piece [6]*dag.Node

// Knot returns the start of piece i.
func (c Curve) Knot(i int) *dag.Node { return dag.Mul(dag.Int(i), dag.Const(c.Width)) }

// Derivative returns the k-th derivative of F at a time in piece i.
func (c Curve) Derivative(k, i int, time *dag.Node) *dag.Node {
	width := dag.Const(c.Width)
	u, sum := dag.Quo(dag.Sub(time, c.Knot(i)), width), dag.Int(0)
	for j := len(Piece{}) - 1; j >= k; j-- {
		falling := 1
		for m := range k {
			falling *= j - m
		}
		sum = dag.Add(dag.Mul(sum, u), dag.Mul(dag.Int(falling), c.Pieces[i][j]))
	}
	return dag.Mul(sum, dag.PowInt(width, -k))
}

// Smoothest returns the smoothest curve with the given integrals over buckets of
// a width.
//
// The Euler-Lagrange equations make F a quintic spline with F⁽³⁾ = F⁽⁴⁾ = 0 at
// the end, and with F⁽³⁾ = F⁽²⁾ and F⁽⁴⁾ = -F⁽¹⁾ at the start. Given F⁽¹⁾(0) and
// F⁽²⁾(0), each bucket's integral fixes its fifth derivative, so the spline can be
// marched from left to right, and the two end conditions fix the two unknowns.
// Marching is very unstable in floating point. Here it is exact, or is done in as
// much precision as it needs.
func Smoothest(integrals []*dag.Node, width *big.Rat) Curve {
	zero, h := dag.Int(0), dag.Const(width)
	none := make([]*dag.Node, len(integrals))
	for i := range none {
		none[i] = zero
	}
	base, baseEnd := march(Piece{zero, zero, zero, zero, zero}, integrals)
	level, levelEnd := march(Piece{zero, dag.Int(24), zero, zero, dag.Neg(dag.PowInt(h, 3))}, none)
	slope, slopeEnd := march(Piece{zero, zero, dag.Int(3), h, zero}, none)

	cross := func(p, q Piece) *dag.Node { return dag.Sub(dag.Mul(p[3], q[4]), dag.Mul(p[4], q[3])) }
	det := cross(levelEnd, slopeEnd)
	a, b := dag.Quo(cross(slopeEnd, baseEnd), det), dag.Quo(cross(baseEnd, levelEnd), det)
	for i := range base {
		for k := range base[i] {
			base[i][k] = dag.Add(base[i][k], dag.Mul(a, level[i][k]), dag.Mul(b, slope[i][k]))
		}
	}
	return Curve{width, base}
}

// march continues a spline from its first five coefficients, and also returns
// those at its end.
func march(p Piece, integrals []*dag.Node) (pieces []Piece, end Piece) {
	for _, integral := range integrals {
		p[5] = dag.Sub(integral, dag.Add(p[1:5]...))
		pieces = append(pieces, p)
		for i := range 5 { // Taylor shift by one
			for k := 4; k >= i; k-- {
				p[k] = dag.Add(p[k], p[k+1])
			}
		}
	}
	return pieces, p
}
