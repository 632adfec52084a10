package basis

import (
	"fmt"
	"iter"
	"math"
	"math/bits"
	"slices"
	"sort"

	"github.com/polyjump/polyjump/poly"
)

const maxVars = 1_000_000

// A Basis is the ordered list of the monomials up to some degree. The zero value
// is the basis {1} in no variables.
type Basis struct{ vars, degree int }

// New returns the basis of degree n in d variables. Its size must fit in an int.
func New(d, n int) (Basis, error) {
	switch {
	case d < 0 || n < 0:
		return Basis{}, fmt.Errorf("there is no basis of degree %d in %d variables", n, d)
	case d > maxVars:
		return Basis{}, fmt.Errorf("%d variables exceed the limit of %d", d, maxVars)
	}
	if _, ok := count(d, n); !ok {
		return Basis{}, fmt.Errorf("the basis of degree %d in %d variables exceeds the limit of %d monomials", n, d, math.MaxInt)
	}
	return Basis{d, n}, nil
}

// count returns C(n + d, d), the number of monomials of degree at most n in d
// variables, and whether that fits in an int. It is zero for n = -1.
func count(d, n int) (int, bool) {
	if n < 0 {
		return 0, true
	}
	c := uint64(1)
	for i := uint64(1); i <= uint64(min(d, n)); i++ {
		hi, lo := bits.Mul64(c, uint64(max(d, n))+i)
		if hi >= i {
			return 0, false
		}
		c, _ = bits.Div64(hi, lo, i)
		if c > math.MaxInt {
			return 0, false
		}
	}
	return int(c), true
}

// upTo is count within a basis, where nothing overflows.
func upTo(d, n int) int {
	c, _ := count(d, n)
	return c
}

// Vars returns the number of variables, d.
func (b Basis) Vars() int { return b.vars }

// Degree returns the highest degree, n.
func (b Basis) Degree() int { return b.degree }

// Len returns the number of monomials, C(n + d, d).
func (b Basis) Len() int { return upTo(b.vars, b.degree) }

// Rank returns the position of m, from zero, and whether m is in the basis.
//
// Let s_j be the degree of m in the variables from j on, counted from zero. The
// monomials before m have a lower s_0, or the same s_0 and a lower s_1, and so on.
// So the rank is the sum over j of the number of monomials in d - j variables of
// degree below s_j, which is C(s_j + d - j - 1, d - j).
func (b Basis) Rank(m poly.Monomial) (int, bool) {
	rank, s := 0, 0
	for j, e := range slices.Backward(m) {
		if e < 0 || e > b.degree-s || e > 0 && j >= b.vars {
			return 0, false
		}
		s += e
		rank += upTo(b.vars-j, s-1)
	}
	return rank, true
}

// Unrank returns the monomial at position i, and whether there is one. It inverts
// the sum of [Basis.Rank] by taking each s_j as large as fits.
func (b Basis) Unrank(i int) (poly.Monomial, bool) {
	if i < 0 || i >= b.Len() {
		return nil, false
	}
	m, s := make(poly.Monomial, b.vars), b.degree
	for j := range m {
		s = sort.Search(s, func(s int) bool { return upTo(b.vars-j, s) > i })
		i -= upTo(b.vars-j, s-1)
		m[j] = s
		if j > 0 {
			m[j-1] -= s
		}
	}
	return m, true
}

// All yields each position and its monomial, in order. The monomials are the
// caller's to keep.
func (b Basis) All() iter.Seq2[int, poly.Monomial] {
	return func(yield func(int, poly.Monomial) bool) {
		m := make(poly.Monomial, b.vars)
		for i := range b.Len() {
			if i > 0 {
				advance(m)
			}
			if !yield(i, slices.Clone(m)) {
				return
			}
		}
	}
}

// advance turns m into its successor. One unit moves right from the last other
// variable that has any, and the exponent of the final variable joins it. If
// there is no such variable, the next degree starts.
func advance(m poly.Monomial) {
	j := len(m) - 1
	final := m[j]
	m[j] = 0
	for j > 0 && m[j-1] == 0 {
		j--
	}
	m[j] = final + 1
	if j > 0 {
		m[j-1]--
	}
}
