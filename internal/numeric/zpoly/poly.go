package zpoly

import "math/big"

// A Poly lists its coefficients from the constant one up. The last is not
// zero, so the zero polynomial is empty. No function modifies its arguments.
type Poly []*big.Int

// Clear returns d x and d, the least common denominator of x.
func Clear(x []*big.Rat) (scaled []*big.Int, d *big.Int) {
	d = big.NewInt(1)
	var g big.Int
	for _, r := range x {
		if !r.IsInt() {
			g.GCD(nil, nil, d, r.Denom())
			d.Mul(d, g.Quo(r.Denom(), &g))
		}
	}
	scaled = make([]*big.Int, len(x))
	for i, r := range x {
		scaled[i] = new(big.Int).Mul(r.Num(), g.Quo(d, r.Denom()))
	}
	return scaled, d
}

// FromRats returns a positive multiple of the polynomial with coefficients c.
func FromRats(c []*big.Rat) Poly {
	scaled, _ := Clear(c)
	return Poly(scaled).trim().primitive()
}

// Degree returns the degree of p, which is -1 for zero.
func (p Poly) Degree() int { return len(p) - 1 }

func (p Poly) lead() *big.Int { return p[len(p)-1] }

func (p Poly) trim() Poly {
	for len(p) > 0 && p.lead().Sign() == 0 {
		p = p[:len(p)-1]
	}
	return p
}

func (p Poly) scale(c *big.Int) Poly {
	q := make(Poly, len(p))
	for k, a := range p {
		q[k] = new(big.Int).Mul(a, c)
	}
	return q
}

func (p Poly) clone() Poly { return p.scale(big.NewInt(1)) }

// primitive divides p by the positive common divisor of its coefficients.
func (p Poly) primitive() Poly {
	g := new(big.Int)
	for _, a := range p {
		g.GCD(nil, nil, g, a)
	}
	q := make(Poly, len(p))
	for k, a := range p {
		q[k] = new(big.Int).Quo(a, g)
	}
	return q
}

func (p Poly) derivative() Poly {
	var q Poly
	for k := 1; k < len(p); k++ {
		q = append(q, new(big.Int).Mul(p[k], big.NewInt(int64(k))))
	}
	return q
}

// subShifted subtracts c x^shift q from p in place.
func (p Poly) subShifted(c *big.Int, shift int, q Poly) {
	var t big.Int
	for j, b := range q {
		p[shift+j].Sub(p[shift+j], t.Mul(c, b))
	}
}

// Divide returns p/q, if that is a polynomial over the integers. q is not zero.
func (p Poly) Divide(q Poly) (Poly, bool) {
	rest := p.clone()
	quotient := make(Poly, max(len(p)-q.Degree(), 0))
	for k := len(quotient) - 1; k >= 0; k-- {
		c, r := new(big.Int).QuoRem(rest[k+q.Degree()], q.lead(), new(big.Int))
		if r.Sign() != 0 {
			return nil, false
		}
		quotient[k] = c
		rest.subShifted(c, k, q)
	}
	return quotient, len(rest.trim()) == 0
}

// signAt returns the sign of p(x).
func (p Poly) signAt(x *big.Rat) int {
	sum, power := new(big.Int), big.NewInt(1)
	var t big.Int
	for k := len(p) - 1; k >= 0; k-- {
		sum.Add(sum.Mul(sum, x.Num()), t.Mul(p[k], power))
		power.Mul(power, x.Denom())
	}
	return sum.Sign()
}
