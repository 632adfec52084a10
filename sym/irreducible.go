package sym

import "math/big"

// Most polynomials have no factors, and a search for them in vain is long. The tests
// here rule factors out cheaply. They take a primitive polynomial with its census.

// inEveryFactor reports that an atom occurs in each factor of p. One without it would
// divide every coefficient of p in that atom, so it is enough that the first or the
// last coefficient is a single term.
func (p polynomial) inEveryFactor(u usage) bool { return u.highest == 1 || u.terms == len(p)-1 }

// isIrreducible reports that p has degree one in an atom that each factor must hold.
func (p polynomial) isIrreducible(c census) bool {
	for _, u := range c {
		if u.high == 1 && p.inEveryFactor(u) {
			return true
		}
	}
	return false
}

// absentFromFactors returns tests for the atoms that a factor of p may lack. An atom of
// degree one is in one factor only, so it is the only one that needs to be tried.
func (p polynomial) absentFromFactors(c census) (tests []func(*atom) bool) {
	var linear usage
	shorter := func(u usage) int { return min(u.terms, len(p)-u.terms) } // of its two coefficients
	for _, u := range c {
		if u.high == 1 && (linear.atom == nil || shorter(u) < shorter(linear)) {
			linear = u
		}
	}
	if p[len(p)-1].exp != nil {
		tests = append(tests, (*atom).isExp)
	}
	if linear.atom != nil {
		return append(tests, is(linear.atom))
	}
	for _, u := range c {
		if !p.inEveryFactor(u) {
			tests = append(tests, is(u.atom))
		}
	}
	return tests
}

const (
	rootPrime  = 61 // is small enough to try every residue as a root
	rootPoints = 8
)

// lacksLinearFactor reports that p, which has no exponential, has no factor u x + v in
// atom number x of its census. Give the other atoms values modulo a prime. If the
// leading coefficient in x is not zero there, then neither is u, and -v/u is a root. A
// polynomial without such a factor has no root at a third of the points or more.
func (p polynomial) lacksLinearFactor(c census, x int) bool {
	values, image := make([]int, len(c)), make([]int, c[x].high+1)
	state := uint64(1)
	for range rootPoints {
		for i := range values {
			state = state*6364136223846793005 + 1442695040888963407 // Knuth's generator for MMIX
			values[i] = 1 + int(state>>33)%(rootPrime-1)
		}
		clear(image)
		for i := range p {
			product, degree, at := p[i].coef.residue(), 0, 0
			for _, f := range p[i].mono {
				at, _ = c.search(f.atom, at)
				if at == x {
					degree = f.n
				} else {
					product = product * powerResidue(values[at], f.n) % rootPrime
				}
				at++
			}
			image[degree] = (image[degree] + product) % rootPrime
		}
		if image[len(image)-1] != 0 && !hasRoot(image) {
			return true
		}
	}
	return false
}

// residue returns the integer x modulo rootPrime, with either sign.
func (x number) residue() int {
	if x.big != nil {
		return int(new(big.Int).Rem(x.big.Num(), big.NewInt(rootPrime)).Int64())
	}
	return int(x.n % rootPrime)
}

func powerResidue(x, n int) int {
	power := 1
	for ; n > 1; n /= 2 {
		if n%2 == 1 {
			power = power * x % rootPrime
		}
		x = x * x % rootPrime
	}
	return power * x % rootPrime
}

// hasRoot takes the coefficients of a polynomial modulo rootPrime, the constant first.
func hasRoot(coefficients []int) bool {
	for x := range rootPrime {
		value := 0
		for k := len(coefficients) - 1; k >= 0; k-- {
			value = (value*x + coefficients[k]) % rootPrime
		}
		if value == 0 {
			return true
		}
	}
	return false
}
