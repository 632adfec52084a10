package dag

import (
	"math/big"
	"strconv"
	"strings"
)

// negated returns -n if n is a negative constant or a product that starts with one.
func negated(n *Node) *Node {
	switch {
	case n.Op == OpConst && n.Rat.Sign() < 0:
		return Neg(n)
	case n.Op == OpMul && n.Args[0].Op == OpConst && n.Args[0].Rat.Sign() < 0:
		return Mul(append([]*Node{Int(-1)}, n.Args...)...)
	}
	return nil
}

// minimum recognises what [Min] builds: -max(-a, -b).
func minimum(n *Node) (a, b *Node, ok bool) {
	inner := negated(n)
	if inner == nil || inner.Op != OpMax {
		return nil, nil, false
	}
	var args [2]*Node
	for i, arg := range inner.Args {
		args[i] = negated(arg)
		if arg.Op == OpConst {
			args[i] = Neg(arg)
		}
	}
	return args[0], args[1], args[0] != nil && args[1] != nil
}

// sum writes terms. A graph keeps the constant first, where it reads well only before
// a minus: 1 - x, but x - 1 and x + 1.
func (p *printer) sum(terms []*Node) {
	if c := terms[0]; c.Op == OpConst && (c.Rat.Sign() < 0 || subtracted(terms[1]) == nil) {
		terms = append(terms[1:len(terms):len(terms)], c)
	}
	p.print(terms[0], sum)
	for _, term := range terms[1:] {
		if positive := subtracted(term); positive != nil {
			p.write(" - ")
			p.print(positive, product)
		} else {
			p.write(" + ")
			p.print(term, product)
		}
	}
}

// subtracted returns -n if n prints with a minus in front.
func subtracted(n *Node) *Node {
	if _, _, ok := minimum(n); ok {
		return nil
	}
	return negated(n)
}

// product writes a minimum, or the factors of n with its divisors last.
func (p *printer) product(n *Node) {
	if a, b, ok := minimum(n); ok {
		p.call("min", a, b)
		return
	}
	if positive := negated(n); positive != nil {
		p.write("-")
		p.print(positive, product)
		return
	}
	var above, below []*Node
	for _, f := range n.Args {
		f = bare(f)
		switch {
		case f.Op == OpPowInt && f.K < 0:
			below = append(below, PowInt(f.Args[0], -f.K))
		case f.Op == OpConst && precedenceOf(f) == product:
			above = append(above, Const(new(big.Rat).SetInt(f.Rat.Num())))
			below = append(below, Const(new(big.Rat).SetInt(f.Rat.Denom())))
		default:
			above = append(above, f)
		}
	}
	written := false
	for _, f := range above {
		if f.IsOne() {
			continue
		}
		if written {
			p.write("*")
		}
		p.print(f, product)
		written = true
	}
	if !written {
		p.write("1")
	}
	for _, f := range below {
		p.write("/")
		p.print(f, power)
	}
}

func (p *printer) power(base, exponent *Node) {
	p.print(base, atom)
	p.write("^")
	p.print(exponent, atom)
}

// comparison writes the indicator that a difference is positive.
func (p *printer) comparison(difference *Node, closed bool) {
	left, right := difference, Int(0)
	if positive := negated(difference); positive != nil {
		left, right = right, positive
	} else if difference.Op == OpAdd && len(difference.Args) == 2 {
		a, b := difference.Args[0], difference.Args[1]
		if positive := negated(b); positive != nil {
			left, right = a, positive
		} else if a.Op == OpConst {
			left = b
			right = Neg(a)
		}
	}
	p.write("(")
	p.print(left, sum)
	if closed {
		p.write(" >= ")
	} else {
		p.write(" > ")
	}
	p.print(right, sum)
	p.write(")")
}

// rationalText writes r exactly: as a decimal if it is one, and else as a fraction.
func rationalText(r *big.Rat) string {
	const maxZeros = 8 // before an exponent is easier to read
	places, finite := r.FloatPrec()
	if !finite {
		return r.RatString()
	}
	text := r.FloatString(places)
	unsigned := strings.TrimPrefix(text, "-")
	all := strings.Replace(unsigned, ".", "", 1)
	digits := strings.Trim(all, "0")
	if len(all)-len(digits) <= maxZeros {
		return text
	}
	exponent := len(strings.TrimLeft(all, "0")) - places - 1
	mantissa := strings.TrimSuffix(digits[:1]+"."+digits[1:], ".")
	return text[:len(text)-len(unsigned)] + mantissa + "e" + strconv.Itoa(exponent)
}
