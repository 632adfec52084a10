package sym

import "slices"

// A usage tells how an atom occurs in the monomials of a polynomial.
type usage struct {
	atom      *atom
	low, high int // its exponents, counting 0 for a term without it
	terms     int // that hold it
	highest   int // the terms in which it has the exponent high
}

func (u usage) span() int { return u.high - u.low }

// A census lists the usage of each atom of a polynomial, in their order. It takes
// one pass, and answers what would otherwise take a pass for each atom.
type census []usage

func (p polynomial) census() census {
	c := make(census, 0, min(len(p)+2, 8+len(p)/2, 64))
	for i := range p {
		at := 0
		for _, f := range p[i].mono {
			var found bool
			at, found = c.search(f.atom, at)
			if !found {
				c = slices.Insert(c, at, usage{atom: f.atom, low: f.n, high: f.n})
			}
			u := &c[at]
			u.terms++
			u.low = min(u.low, f.n)
			if f.n > u.high {
				u.high = f.n
				u.highest = 0
			}
			if f.n == u.high {
				u.highest++
			}
			at++
		}
	}
	for i := range c {
		u := &c[i]
		if u.terms == len(p) {
			continue
		}
		u.low = min(u.low, 0)
		if u.high < 0 {
			u.high = 0
			u.highest = len(p) - u.terms
		}
	}
	return c
}

// search returns the place of x, which is not before from, and whether it is there.
func (c census) search(x *atom, from int) (int, bool) {
	if from < len(c) && c[from].atom == x {
		return from, true
	}
	for to := len(c); from < to; {
		middle := (from + to) / 2
		switch order := c[middle].atom.compare(x); {
		case order == 0:
			return middle, true
		case order < 0:
			from = middle + 1
		default:
			to = middle
		}
	}
	return from, false
}

// distinctAtoms visits each atom of p once, exponentials too, but not those within atoms.
func (p polynomial) distinctAtoms(visit func(*atom)) {
	for _, u := range p.census() {
		visit(u.atom)
	}
	for i := range p {
		if exp := p[i].exp; exp != nil && (i == 0 || compareExponentials(exp, p[i-1].exp) != 0) {
			visit(exp)
		}
	}
}
