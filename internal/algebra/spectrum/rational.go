package spectrum

import (
	"math/big"

	"github.com/polyjump/polyjump/internal/numeric/zpoly"
	"github.com/polyjump/polyjump/sym"
)

// rationalProduct returns a b modulo a monic m, if all coefficients are rational and
// neither a nor b is zero. It works in integers over one denominator, and so takes a
// greatest common divisor for each coefficient of the result and not for each product.
func rationalProduct(a, b, m Poly) (product Poly, ok bool) {
	left, right, modulus := a.rats(), b.rats(), m.rats()
	if left == nil || right == nil || modulus == nil {
		return nil, false
	}
	x, belowX := zpoly.Clear(left)
	y, belowY := zpoly.Clear(right)
	z, lead := zpoly.Clear(modulus)
	below := new(big.Int).Mul(belowX, belowY)

	var term big.Int
	above := make([]big.Int, len(x)+len(y)-1)
	for i := range x {
		for j := range y {
			above[i+j].Add(&above[i+j], term.Mul(x[i], y[j]))
		}
	}
	// Each step multiplies through by the leading coefficient of z, and cancels the top.
	for len(above) >= len(z) {
		top, shift := &above[len(above)-1], len(above)-len(z)
		above = above[:len(above)-1]
		below.Mul(below, lead)
		for k := range above {
			above[k].Mul(&above[k], lead)
			if k >= shift {
				above[k].Sub(&above[k], term.Mul(top, z[k-shift]))
			}
		}
	}
	return make(Poly, len(above)).each(func(k int, _ sym.Expr) sym.Expr {
		return sym.Rat(new(big.Rat).SetFrac(&above[k], below))
	}), true
}
