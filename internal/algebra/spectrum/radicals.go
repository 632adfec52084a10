package spectrum

import (
	"context"
	"slices"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/sym"
)

// A Root is the complex number Re + i Im.
type Root struct{ Re, Im sym.Expr }

// Expr returns r as one formula.
func (r Root) Expr() sym.Expr { return r.Re.Add(r.Im.Mul(sym.I())) }

// solvedDegrees are those at which [Poly.Roots] may find formulas.
var solvedDegrees = []int{1, 2, 4, 8}

// Roots returns the roots of a monic p as formulas, or nil if it knows none. It
// solves degrees one and two, the quartics that are even about the mean of
// their roots, as the sums of two pairs of eigenvalues are, and the sums of
// three pairs.
//
// The formulas are the roots for all values of the symbols. Whether they are
// written with sqrt(d) or i sqrt(-d) is decided at the point near, where a
// missing symbol counts as one; their parts Re and Im are real wherever the
// conditions hold.
func (p Poly) Roots(near sign.Point) (roots []Root, real []sign.Condition) {
	if !slices.Contains(solvedDegrees, p.Degree()) {
		return nil, nil
	}
	if p.Degree() == 1 {
		return []Root{{Re: p[0].Neg()}}, nil
	}
	mean, r := p.mean(), radicals{near: near}
	roots = []Root{{Re: mean}}
	switch q := p.shift(mean.Neg()); {
	case q.Degree() == 2:
		roots = plusMinus(roots, r.sqrt(q[0].Neg()))
	case q.Degree() == 4 && q[1].IsZero():
		roots = r.biquadratic(roots, q[2].Quo(sym.Int(-2)), q[0])
	case q.Degree() > 2:
		squares := threeSquares(q)
		if squares == nil {
			return nil, nil
		}
		for _, a := range squares {
			roots = plusMinus(roots, r.sqrt(a))
		}
	}
	return roots, sign.Simplify(r.real)
}

func plusMinus(centres []Root, step Root) []Root {
	var roots []Root
	for _, c := range centres {
		roots = append(roots, Root{c.Re.Add(step.Re), c.Im.Add(step.Im)}, Root{c.Re.Sub(step.Re), c.Im.Sub(step.Im)})
	}
	return roots
}

// threeSquares returns a, b and c if the roots of q are the eight numbers
// ±sqrt(a) ± sqrt(b) ± sqrt(c), or else nil. With e1, e2 and e3 the elementary
// symmetric functions of a, b and c, such a q is
//
//	((y^2 - e1)^2 - 4 e2)^2 - 64 e3 y^2.
func threeSquares(q Poly) (squares []sym.Expr) {
	if q.Degree() != 8 || !q[1].IsZero() || !q[3].IsZero() || !q[5].IsZero() {
		return nil
	}
	e1 := q[6].Quo(sym.Int(-4))
	e2 := e1.Mul(e1).Mul(sym.Int(6)).Sub(q[4]).Quo(sym.Int(8))
	inner := Poly{e1.Mul(e1).Sub(e2.Mul(sym.Int(4))), {}, e1.Mul(sym.Int(-2)), {}, sym.Int(1)}
	rest := q.subProduct(inner, inner)
	if len(rest) != 3 || !rest[0].IsZero() {
		return nil
	}
	factors, _ := factorize(context.Background(), Poly{rest[2].Quo(sym.Int(64)), e2, e1.Neg(), sym.Int(1)})
	for _, f := range factors {
		if f.Poly.Degree() > 1 {
			return nil
		}
		squares = append(squares, slices.Repeat([]sym.Expr{f.Poly.mean()}, f.Multiplicity)...)
	}
	return squares
}

// radicals takes square roots and notes what it took them of.
type radicals struct {
	near sign.Point
	real []sign.Condition
}

// biquadratic adds the roots of y^4 - 2 h y^2 + c to the centre. They are
// ±sqrt(h ± sqrt(h^2 - c)), and also ±sqrt(a) ± sqrt(b) with a + b = h and
// (a - b)^2 = c. The second form is taken if it is not nested, or if the first
// would be the root of a complex number.
func (r *radicals) biquadratic(centre []Root, h, c sym.Expr) []Root {
	d := h.Mul(h).Sub(c)
	if _, inside := squarePart(c); inside.Sub(sym.Int(1)).IsZero() || r.negative(d) {
		if s := r.sqrt(c); s.Im.IsZero() {
			two := sym.Int(2)
			return plusMinus(plusMinus(centre, r.sqrt(h.Add(s.Re).Quo(two))), r.sqrt(h.Sub(s.Re).Quo(two)))
		}
	}
	s := r.sqrt(d).Expr()
	return append(plusMinus(centre, r.sqrt(h.Add(s))), plusMinus(centre, r.sqrt(h.Sub(s)))...)
}

// sqrt returns one of the two square roots of d.
func (r *radicals) sqrt(d sym.Expr) Root {
	outside, inside := squarePart(d)
	imaginary := r.negative(inside)
	if imaginary {
		inside = inside.Neg()
	}
	r.real = append(r.real, sign.Condition{Expr: inside, Relation: sign.NonNegative})
	if imaginary {
		return Root{Im: outside.Mul(sym.Sqrt(inside))}
	}
	return Root{Re: outside.Mul(sym.Sqrt(inside))}
}

func (r *radicals) negative(x sym.Expr) bool {
	at := sign.Point{}
	for _, s := range x.Symbols() {
		at[s] = sym.Int(1)
		if value, ok := r.near[s]; ok {
			at[s] = value
		}
	}
	s, err := sign.Of(x.Substitute(at))
	return err == nil && s == sign.Negative
}
