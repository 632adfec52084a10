package zpoly

import "math/big"

// GCD returns the greatest common divisor of two non-zero polynomials over the
// rationals, with coprime coefficients of which the leading one is positive.
//
// Modulo a prime that does not divide the leading coefficients the divisor can
// only grow. Images of the least degree seen are combined until the result
// divides both p and q, which proves it right. See von zur Gathen and Gerhard,
// Modern Computer Algebra, chapter 6.
func GCD(p, q Poly) Poly {
	lead := new(big.Int).GCD(nil, nil, p.lead(), q.lead())
	var l *lift
	var g Poly
	for f := range fields() {
		a, b := f.reduce(p...), f.reduce(q...)
		if a[len(a)-1] == 0 || b[len(b)-1] == 0 {
			continue
		}
		image := f.gcd(a, b)
		if len(image) == 1 {
			return Poly{big.NewInt(1)}
		}
		if l == nil || len(image) < len(l.values) {
			l = newLift(len(image))
		} else if len(image) > len(l.values) {
			continue
		}
		scaled := make([]uint64, len(image))
		f.addMultiple(scaled, f.mul(f.reduce(lead)[0], f.inverse(image[len(image)-1])), image, 1)
		if l.add(f, scaled) {
			continue
		}
		g = l.values.primitive()
		_, dividesP := p.Divide(g)
		if _, dividesQ := q.Divide(g); dividesP && dividesQ {
			break
		}
	}
	return g
}

// gcd is Euclid's algorithm. It overwrites a and b.
func (f field) gcd(a, b []uint64) []uint64 {
	for len(b) > 0 {
		inverse := f.neg(f.inverse(b[len(b)-1]))
		for len(a) >= len(b) {
			f.addMultiple(a[len(a)-len(b):], f.mul(a[len(a)-1], inverse), b, 1)
			for len(a) > 0 && a[len(a)-1] == 0 {
				a = a[:len(a)-1]
			}
		}
		a, b = b, a
	}
	return a
}

// A Power is a polynomial that divides another Multiplicity times.
type Power struct {
	Poly         Poly
	Multiplicity int
}

// SquareFree returns coprime polynomials with simple roots whose powers
// multiply to p, up to a constant. They are monic if p is.
//
// The divisor that p shares with p' has every root of p once less, so their
// quotient has every root once. Each round takes one more copy of the roots from
// the shared part; those that it no longer has are of the round's multiplicity.
func (p Poly) SquareFree() []Power {
	if p.Degree() < 1 {
		return nil
	}
	var powers []Power
	repeated := GCD(p, p.derivative())
	distinct, _ := p.Divide(repeated)
	for m := 1; distinct.Degree() > 0; m++ {
		again := GCD(distinct, repeated)
		if last, _ := distinct.Divide(again); last.Degree() > 0 {
			powers = append(powers, Power{last, m})
		}
		distinct = again
		repeated, _ = repeated.Divide(again)
	}
	return powers
}
