package sign

import (
	"math/big"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/zpoly"
	"github.com/polyjump/polyjump/sym"
)

// bySturm decides a rational polynomial in one symbol with rational ends.
func (p *prover) bySturm(e sym.Expr, r region) Set {
	symbols := e.Symbols()
	if len(symbols) != 1 {
		return Unknown
	}
	x, i := symbols[0], r.box[symbols[0]]
	poly, ok := integerPolynomial(e, x)
	if !ok {
		return Unknown
	}
	var ends [2]*big.Rat
	var s Set
	for k, end := range []End{i.Lo, i.Hi} {
		if at, ok := end.At.Rat(); ok && end.Finite {
			ends[k] = at
			if end.Closed {
				s |= constantSign(e.Substitute(Point{x: end.At}))
			}
		}
	}
	if ends[0] != nil && ends[1] != nil && ends[0].Cmp(ends[1]) >= 0 {
		return Unknown
	}
	p.steps -= len(poly) * len(poly)
	if p.exhausted() {
		return Unknown
	}
	for _, sign := range poly.Signs(ends[0], ends[1]) {
		s |= single(sign)
	}
	return s
}

// integerPolynomial returns a positive multiple of e, if that is a polynomial
// in x with rational coefficients.
func integerPolynomial(e sym.Expr, x string) (zpoly.Poly, bool) {
	c, ok := coefficients(e, x)
	rats := make([]*big.Rat, len(c))
	for k := 0; ok && k < len(c); k++ {
		rats[k], ok = c[k].Rat()
	}
	if !ok {
		return nil, false
	}
	return zpoly.FromRats(rats), true
}

// byBernstein eliminates one symbol x. It writes e in a basis of polynomials
// that are positive within the range of x, and bounds the coefficients: the
// powers of the distance to a single end, or the products s^k (1 - s)^(n-k) with
// x = lo + s (hi - lo). For degree one these are the values at the ends.
//
// With u = s/(1 - s), a polynomial of degree n in s is (1 - s)^n times one in u, whose
// coefficients are those sought. Reversing, shifting by one and reversing again finds them.
func (p *prover) byBernstein(e sym.Expr, r region) Set {
	symbols := e.Symbols()
	order := slices.DeleteFunc(r.box.Order(symbols), func(x string) bool { return !slices.Contains(symbols, x) })
	if len(order) == 0 {
		return Unknown
	}
	x := order[len(order)-1]
	c, ok := coefficients(e, x)
	p.steps -= len(c) * e.Size() / 4
	if !ok || p.exhausted() {
		return Unknown
	}
	i, n := r.box[x], len(c)-1
	step := Unknown // the signs of the variable whose powers the c[k] multiply
	switch {
	case i.Lo.Finite && i.Hi.Finite:
		c = substituteLine(c, i.Lo.At, i.Hi.At.Sub(i.Lo.At))
		slices.Reverse(c)
		c = substituteLine(c, sym.Int(1), sym.Int(1))
		slices.Reverse(c)
		step = i.Lo.inside()
	case i.Lo.Finite:
		c = substituteLine(c, i.Lo.At, sym.Int(1))
		step = i.Lo.inside()
	case i.Hi.Finite:
		c = substituteLine(c, i.Hi.At, sym.Int(-1))
		step = i.Hi.inside()
	}
	for k := 1; k <= n && step == Unknown; k += 2 {
		if !c[k].IsZero() {
			return Unknown
		}
	}
	if len(i.symbols()) > 0 {
		r.box = r.box.with(x, Interval{}) // or ranges that mention each other would never end
	}
	sum, strict := Zero, r.strict
	var last Set
	for k := range c {
		r.strict = strict && (!r.settled(sum) || sum == Zero || k == n && i.Hi.Closed)
		last = p.signs(c[k], r)
		sum = sum.add(last.mul(step.pow(k)))
		if sum == Unknown {
			return Unknown
		}
		r.strict = strict
	}
	if i.Lo.Finite && i.Hi.Finite && i.Hi.Closed {
		sum |= last
	}
	return sum
}

// substituteLine returns the coefficients of c(a + b u) in u.
func substituteLine(c []sym.Expr, a, b sym.Expr) []sym.Expr {
	c = slices.Clone(c)
	for i := range c {
		for k := len(c) - 2; k >= i && !a.IsZero(); k-- {
			c[k] = c[k].Add(a.Mul(c[k+1]))
		}
		c[i] = c[i].Mul(b.PowInt(i))
	}
	return c
}

// byDiscriminant uses that a y^2 + b y + c keeps the sign of a and c for all
// real y if b^2 <= 4 a c, where y is a power of a symbol. Applied to one symbol
// after another it decides quadratic forms.
func (p *prover) byDiscriminant(e sym.Expr, r region) Set {
	s := Unknown
	for _, x := range e.Symbols() {
		all, ok := coefficients(e, x)
		n := len(all) - 1
		if !ok || n%2 == 1 || n == 0 || r.settled(s) {
			continue
		}
		a, b, c := all[n], all[n/2], all[0]
		if slices.ContainsFunc(slices.Concat(all[1:n/2], all[n/2+1:n]), func(c sym.Expr) bool { return !c.IsZero() }) {
			continue
		}
		p.steps -= (a.Size()*c.Size() + b.Size()*b.Size()) / 4
		if p.exhausted() {
			break
		}
		switch d := p.signs(b.Mul(b).Sub(a.Mul(c).Mul(sym.Int(4))), r); {
		case d == Negative:
			s &= p.signs(a, r) & NonZero
		case d.within(NonPositive):
			if lead := p.signs(a, r); lead&Zero == 0 {
				s &= lead | Zero
			} else {
				s &= lead | p.signs(c, r)
			}
		}
	}
	return s
}
