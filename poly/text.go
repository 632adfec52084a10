package poly

import (
	"cmp"
	"math/big"
	"slices"
	"strings"

	"github.com/polyjump/polyjump/internal/algebra/infix"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// String returns p in the variables x1, x2, ...
func (p Poly[T]) String() string { return p.Format(nil) }

// Format returns p as a formula in the named variables, such as
// "1 - 2*x + 1/2*x*y", with its terms in order.
func (p Poly[T]) Format(names []string) string {
	if p.lost {
		return "invalid(" + errNoRing.Error() + ")"
	}
	var b strings.Builder
	for i, t := range p.terms {
		text := p.ring.Format(t.coef)
		if t.power.Degree() != 0 {
			text = formatTerm(text, t.power.Format(names))
		}
		if rest, negative := strings.CutPrefix(text, "-"); i > 0 && negative {
			text = " - " + rest
		} else if i > 0 {
			text = " + " + text
		}
		b.WriteString(text)
	}
	return cmp.Or(b.String(), "0")
}

func formatTerm(coef, power string) string {
	switch {
	case coef == "1":
		return power
	case coef == "-1":
		return "-" + power
	case isSum(coef):
		return "(" + coef + ")*" + power
	}
	return coef + "*" + power
}

// isSum reports whether a formula has a spaced operator outside all brackets.
func isSum(formula string) bool {
	depth := 0
	for _, r := range formula {
		switch {
		case r == '(' || r == '[':
			depth++
		case r == ')' || r == ']':
			depth--
		case r == ' ' && depth == 0:
			return true
		}
	}
	return false
}

// Parse reads a polynomial in the named variables, such as "(x - 0.1)^2*y/3".
// The arithmetic is exact, and each coefficient is rounded into r once. Divisors
// must be numbers, and exponents whole numbers. For coefficients with symbols in
// them, use Parse and Collect of package sym.
func Parse[T any](r Ring[T], names []string, text string) (Poly[T], error) {
	if r == nil {
		return Poly[T]{lost: true}, errNoRing
	}
	tree, err := infix.Parse(text)
	if err != nil {
		return Poly[T]{}, err
	}
	p, err := expand(tree, names)
	if err != nil {
		return Poly[T]{}, err
	}
	out := Zero(r, len(names))
	for _, t := range p.terms {
		c, err := r.Rat(t.coef)
		if err != nil {
			return Poly[T]{}, err
		}
		out = out.with(t.power, c)
	}
	return out, nil
}

type exact = Poly[*big.Rat]

func expand(n *infix.Node, names []string) (p exact, err error) {
	args := make([]exact, len(n.Args))
	for i, arg := range n.Args {
		args[i], err = expand(arg, names)
		if err != nil {
			return p, err
		}
	}
	switch n.Op {
	case infix.Number:
		return Const(Rational{}, 0, n.Value), nil
	case infix.Name:
		if i := slices.Index(names, n.Text); i >= 0 {
			return Var(Rational{}, 0, i), nil
		}
		return p, n.Errorf("unknown variable %s", n.Text)
	case infix.Call:
		if i := slices.Index(names, n.Source); i >= 0 {
			return Var(Rational{}, 0, i), nil
		}
		return p, n.Errorf("%s is not a polynomial", n.Source)
	case infix.Sum:
		return sumOf(p, args, func(q exact) exact { return q }), nil
	case infix.Neg:
		return args[0].Neg(), nil
	case infix.Inverse:
		if args[0].Degree() != 0 {
			return p, n.Errorf("a divisor must be a number other than zero")
		}
		return Const(Rational{}, 0, new(big.Rat).Inv(args[0].Coef(nil))), nil
	case infix.Power:
		k := args[1].Coef(nil)
		if args[1].Degree() > 0 || !k.IsInt() || k.Sign() < 0 {
			return p, n.Args[1].Errorf("an exponent must be a whole number")
		}
		p, err = exactPower(args[0], k.Num())
	case infix.Product:
		p, err = exactProduct(args)
	}
	if err != nil {
		return p, n.Errorf("%w", err)
	}
	return p, nil
}

func exactPower(p exact, k *big.Int) (exact, error) {
	switch {
	case k.Cmp(big.NewInt(limit.Degree)) > 0:
		return p, limit.ErrDegree
	case k.Int64()*bitLen(p) > limit.Bits:
		return p, limit.ErrBits
	case limit.PowerWork(p.Len(), p.degrees(), int(k.Int64()))*(1+float64(k.Int64()*bitLen(p))/1000) > limit.Products:
		return p, limit.ErrWork // long numbers count for more
	}
	return p.Pow(int(k.Int64()))
}

func exactProduct(factors []exact) (p exact, err error) {
	p = factors[0]
	for _, q := range factors[1:] {
		if bitLen(p)+bitLen(q) > limit.Bits {
			return p, limit.ErrBits
		}
		p, err = p.mulWithin(q)
		if err != nil {
			return p, err
		}
	}
	return p, nil
}

// bitLen returns the length of the longest numerator or denominator.
func bitLen(p exact) int64 {
	n := 0
	for _, t := range p.terms {
		n = max(n, t.coef.Num().BitLen(), t.coef.Denom().BitLen())
	}
	return int64(n)
}
