package sign

import (
	"context"
	"math/big"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/numeric/roots"
	"github.com/polyjump/polyjump/internal/numeric/zpoly"
	"github.com/polyjump/polyjump/sym"
)

const (
	maxCriticalDegree = 40
	maxCriticalBits   = 1 << 13
)

// critical returns values of x that show the signs which the polynomial factors
// of the conditions take when the other symbols are fixed: a simple number in
// each gap between their real roots, and a simple number very close to each root,
// which is the root if that is rational.
func critical(ctx context.Context, conditions []Condition, rest Point, x string) []*big.Rat {
	var brackets [][2]*big.Rat
	for _, c := range conditions {
		e := c.Expr.Substitute(rest)
		if e.Err() != nil || e.IsZero() {
			continue
		}
		_, powers := factors(e)
		for _, f := range functions(e) {
			// Absolute values and maxima change their formula at a root.
			kink := f.args[0]
			if f.kind == sym.FuncMax {
				kink = kink.Sub(f.args[1])
			}
			if (f.kind == sym.FuncMax || f.kind == sym.FuncAbs) && !kink.IsZero() {
				_, more := factors(kink)
				powers = append(powers, more...)
			}
		}
		for _, f := range powers {
			if poly, ok := integerPolynomial(f.Base, x); ok && poly.Degree() <= maxCriticalDegree {
				for _, part := range poly.SquareFree() {
					brackets = append(brackets, realRoots(ctx, part.Poly)...)
				}
			}
		}
	}
	if len(brackets) == 0 {
		return nil
	}
	slices.SortFunc(brackets, func(a, b [2]*big.Rat) int { return a[0].Cmp(b[0]) })
	var values []*big.Rat
	below := new(big.Rat).Sub(brackets[0][0], big.NewRat(3, 1))
	above := new(big.Rat).Add(brackets[len(brackets)-1][1], big.NewRat(3, 1))
	for _, b := range append(brackets, [2]*big.Rat{above, above}) {
		if margin := new(big.Rat).Sub(b[0], below); margin.Sign() > 0 {
			margin.Quo(margin, big.NewRat(8, 1))
			values = append(values, simplest(new(big.Rat).Add(below, margin), new(big.Rat).Sub(b[0], margin)))
		}
		below = b[1]
	}
	for _, b := range brackets {
		values = append(values, simplest(b[0], b[1]))
	}
	return values
}

// realRoots brackets the real roots of a square-free p, so narrowly that a
// rational root is the simplest number in its bracket.
func realRoots(ctx context.Context, p zpoly.Poly) (brackets [][2]*big.Rat) {
	if p[0].Sign() == 0 {
		p, brackets = p[1:], [][2]*big.Rat{{new(big.Rat), new(big.Rat)}}
	}
	if p.Degree() == 0 {
		return brackets
	}
	lead := p[p.Degree()]
	finder := roots.New(func(prec uint) ([]roots.Coefficient, error) {
		c, ar := make([]roots.Coefficient, p.Degree()), ball.Precision(prec)
		for k := range c {
			c[k].Mid, c[k].Radius = ar.Big(ar.Rat(new(big.Rat).SetFrac(p[k], lead)))
		}
		return c, nil
	})
	// Without discs there are merely fewer values to try.
	discs, _ := finder.Isolate(ctx, uint(64+lead.BitLen()+p[0].BitLen()), maxCriticalBits)
	for _, d := range discs {
		if d.Im.Sign() == 0 {
			mid, _ := d.Re.Rat(nil)
			radius, _ := d.Radius.Rat(nil)
			brackets = append(brackets, [2]*big.Rat{new(big.Rat).Sub(mid, radius), new(big.Rat).Add(mid, radius)})
		}
	}
	return brackets
}

// simplest returns the fraction of least denominator in [lo, hi], by continued
// fractions.
func simplest(lo, hi *big.Rat) *big.Rat {
	if hi.Sign() < 0 {
		x := simplest(new(big.Rat).Neg(hi), new(big.Rat).Neg(lo))
		return x.Neg(x)
	}
	if lo.Sign() <= 0 {
		return new(big.Rat)
	}
	whole := new(big.Rat).SetInt(new(big.Int).Quo(lo.Num(), lo.Denom()))
	if lo.IsInt() {
		return whole
	}
	if next := new(big.Rat).Add(whole, big.NewRat(1, 1)); next.Cmp(hi) <= 0 {
		return next
	}
	a, b := new(big.Rat).Sub(hi, whole), new(big.Rat).Sub(lo, whole)
	x := simplest(a.Inv(a), b.Inv(b))
	return x.Add(whole, x.Inv(x))
}
