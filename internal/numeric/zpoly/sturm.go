package zpoly

import (
	"math/big"
	"slices"
)

// Signs returns the signs, out of -1, 0 and 1 and in that order, that p takes
// on the open interval from lo to hi > lo. A nil end is infinite.
func (p Poly) Signs(lo, hi *big.Rat) []int {
	if len(p) == 0 {
		return []int{0}
	}
	signs := []int{p.signBeside(lo, 1)}
	for _, factor := range p.SquareFree() {
		if factor.Poly.countRoots(lo, hi) == 0 {
			continue
		}
		if factor.Multiplicity%2 == 1 {
			return []int{-1, 0, 1}
		}
		signs = []int{signs[0], 0}
	}
	slices.Sort(signs)
	return signs
}

// signBeside returns the sign of a non-zero p just above x (side 1) or just
// below it (side -1). A nil x is the end of the line that has such a side.
func (p Poly) signBeside(x *big.Rat, side int) int {
	if x == nil {
		if p.Degree()%2 == 1 {
			return -side * p.lead().Sign()
		}
		return p.lead().Sign()
	}
	if s := p.signAt(x); s != 0 {
		return s
	}
	return side * p.derivative().signBeside(x, side)
}

// countRoots counts the roots of p between lo and hi by Sturm's theorem: as
// many changes of sign are lost along p, p' and the negated remainders.
func (p Poly) countRoots(lo, hi *big.Rat) int {
	count := 0
	for a, b := p, p.derivative(); len(b) > 0; a, b = b, a.negatedRemainder(b) {
		if a.signBeside(lo, 1) != b.signBeside(lo, 1) {
			count++
		}
		if a.signBeside(hi, -1) != b.signBeside(hi, -1) {
			count--
		}
	}
	return count
}

// negatedRemainder returns a negative multiple of p modulo q.
func (p Poly) negatedRemainder(q Poly) Poly {
	q = q.scale(big.NewInt(int64(q.lead().Sign())))
	for len(p) >= len(q) {
		c := p.lead()
		p = p.scale(q.lead())
		p.subShifted(c, len(p)-len(q), q)
		p = p.trim()
	}
	return p.scale(big.NewInt(-1)).primitive()
}
