package spectrum

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/zpoly"
	"github.com/polyjump/polyjump/sym"
)

// A Poly is a polynomial in one unnamed variable, from the constant
// coefficient up. The last coefficient is not zero.
type Poly []sym.Expr

// linear returns x - root.
func linear(root sym.Expr) Poly { return Poly{root.Neg(), sym.Int(1)} }

// Degree returns the degree of p, which is -1 for zero.
func (p Poly) Degree() int { return len(p) - 1 }

// At returns p(x). With a symbol for x it gives p in a form to print.
func (p Poly) At(x sym.Expr) sym.Expr {
	if isSymbol(x) { // Horner's rule would copy each coefficient many times
		powers := make([]sym.Expr, len(p))
		for k := range powers {
			powers[k] = x.PowInt(k)
		}
		return sym.Dot(p, powers)
	}
	var sum sym.Expr
	for _, c := range slices.Backward(p) {
		sum = sum.Mul(x).Add(c)
	}
	return sum
}

// compare orders polynomials, and is 0 for those with the same normal form.
func (p Poly) compare(q Poly) int {
	if len(p) != len(q) {
		return len(p) - len(q)
	}
	return slices.CompareFunc(p, q, sym.Compare)
}

// firstEqual returns for each polynomial the index of the first with its normal form.
func firstEqual(polys []Poly) []int {
	order := make([]int, len(polys))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Or(polys[i].compare(polys[j]), i-j) })
	first := make([]int, len(polys))
	for k, i := range order {
		first[i] = i
		if k > 0 && polys[i].compare(polys[order[k-1]]) == 0 {
			first[i] = first[order[k-1]]
		}
	}
	return first
}

func (p Poly) err() error {
	for _, c := range p {
		if err := c.Err(); err != nil {
			return err
		}
	}
	return nil
}

// each applies f to every coefficient.
func (p Poly) each(f func(k int, c sym.Expr) sym.Expr) Poly {
	q := make(Poly, len(p))
	for k, c := range p {
		q[k] = f(k, c)
	}
	return q.trim()
}

func (p Poly) trim() Poly {
	for len(p) > 0 && p[len(p)-1].IsZero() {
		p = p[:len(p)-1]
	}
	return p
}

func (p Poly) times(x sym.Expr) Poly {
	return p.each(func(_ int, c sym.Expr) sym.Expr { return c.Mul(x) })
}

func (p Poly) monic() Poly {
	return p.each(func(_ int, c sym.Expr) sym.Expr { return c.Quo(p[len(p)-1]) })
}

func (p Poly) substitute(values map[string]sym.Expr) Poly {
	return p.each(func(_ int, c sym.Expr) sym.Expr { return c.Substitute(values) })
}

func (p Poly) derivative() Poly {
	return p[1:].each(func(k int, c sym.Expr) sym.Expr { return c.Mul(sym.Int(int64(k + 1))) })
}

// stretch multiplies the roots of p by s.
func (p Poly) stretch(s sym.Expr) Poly {
	return p.each(func(k int, c sym.Expr) sym.Expr { return c.Mul(s.PowInt(p.Degree() - k)) })
}

// shift adds s to the roots of p.
func (p Poly) shift(s sym.Expr) Poly {
	q := slices.Clone(p)
	for i := 0; i < p.Degree() && !s.IsZero(); i++ {
		for k := p.Degree() - 1; k >= i; k-- {
			q[k] = q[k].Sub(s.Mul(q[k+1]))
		}
	}
	return q
}

// mean returns the mean of the roots of a monic p.
func (p Poly) mean() sym.Expr { return p[p.Degree()-1].Quo(sym.Int(int64(-p.Degree()))) }

// spread returns the square of the distance from the mean to either root of a monic quadratic.
func (p Poly) spread() sym.Expr { return p.mean().Mul(p.mean()).Sub(p[0]) }

// subProduct returns p - a b.
func (p Poly) subProduct(a, b Poly) Poly {
	return p.addProduct(a.times(sym.Int(-1)), b)
}

// addProduct returns p + a b.
func (p Poly) addProduct(a, b Poly) Poly {
	sum := make(Poly, max(len(p), len(a)+len(b)-1))
	var left, right []sym.Expr
	for k := range sum {
		left, right = left[:0], right[:0]
		if k < len(p) {
			left, right = append(left, p[k]), append(right, sym.Int(1))
		}
		for i := max(0, k-len(b)+1); i <= min(k, len(a)-1); i++ {
			left, right = append(left, a[i]), append(right, b[k-i])
		}
		sum[k] = sym.Dot(left, right)
	}
	return sum.trim()
}

func (p Poly) mul(q Poly) Poly { return Poly(nil).addProduct(p, q) }

// divide returns the quotient and remainder of p by a non-zero q.
func (p Poly) divide(q Poly) (quotient, rest Poly) {
	n := q.Degree()
	if len(p) <= n {
		return nil, p
	}
	rest = slices.Clone(p)
	quotient = make(Poly, len(p)-n)
	for k := len(quotient) - 1; k >= 0; k-- {
		quotient[k] = rest[k+n].Quo(q[n])
		for j, c := range q[:n] {
			rest[k+j] = rest[k+j].Sub(quotient[k].Mul(c))
		}
	}
	return quotient, rest[:n].trim()
}

// divideOut divides p by q as often as it goes.
func (p Poly) divideOut(q Poly) (cofactor Poly, times int) {
	for len(p) >= len(q) {
		quotient, rest := p.divide(q)
		if len(rest) > 0 {
			break
		}
		p, times = quotient, times+1
	}
	return p, times
}

// inverse returns the inverse of p modulo a coprime q.
func (p Poly) inverse(q Poly) Poly {
	inverse, _ := p.euclid(q, func(Poly, Poly) bool { return true })
	return inverse
}

// euclid returns the monic greatest common divisor of p and q, and the s for which s p is
// that modulo q. It asks before each product, and returns nils if it may not go on.
func (p Poly) euclid(q Poly, afford func(a, b Poly) bool) (s, common Poly) {
	s, t := Poly{sym.Int(1)}, Poly(nil)
	for len(p) != 1 && len(q) > 0 {
		if !afford(p, q) {
			return nil, nil
		}
		quotient, rest := p.divide(q)
		if !afford(quotient, t) {
			return nil, nil
		}
		p, q, s, t = q, rest, t, s.subProduct(quotient, t)
	}
	if !afford(s, p) {
		return nil, nil
	}
	return s.times(sym.Int(1).Quo(p[len(p)-1])), p.monic()
}

// gcd returns the monic greatest common divisor of two non-zero polynomials.
func gcd(p, q Poly) Poly {
	if a, b := p.rats(), q.rats(); a != nil && b != nil {
		return fromInts(zpoly.GCD(zpoly.FromRats(a), zpoly.FromRats(b))).monic()
	}
	for len(q) > 0 {
		q = q.monic()
		_, rest := p.divide(q)
		p, q = q, rest
	}
	return p
}

// rats returns the coefficients if all are rational, or else nil.
func (p Poly) rats() []*big.Rat {
	c := make([]*big.Rat, len(p))
	for k := range p {
		var ok bool
		c[k], ok = p[k].Rat()
		if !ok {
			return nil
		}
	}
	return c
}

func fromInts(p zpoly.Poly) Poly {
	return make(Poly, len(p)).each(func(k int, _ sym.Expr) sym.Expr { return integer(p[k]) })
}

func integer(n *big.Int) sym.Expr { return sym.Rat(new(big.Rat).SetInt(n)) }
