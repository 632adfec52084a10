package basis

import (
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/support/limit"
	"github.com/polyjump/polyjump/poly"
)

// A Weighted is the ordered list of the monomials up to some weighted degree, in
// which each exponent counts as often as its variable's weight. They come in the
// order that they have in a [Basis]. With the weights 1 and 2, those of degree 3 are
//
//	1, x, y, x^2, x*y, x^3.
//
// A Weighted is immutable. The zero value is the basis {1} in no variables.
type Weighted struct {
	weights []int
	degree  int
	last    int // the position of the last monomial
}

// NewWeighted returns the basis of weighted degree n, up to 1000, in variables of
// the given positive weights. Its size must fit in an int.
func NewWeighted(weights []int, n int) (Weighted, error) {
	switch {
	case n < 0:
		return Weighted{}, fmt.Errorf("there is no basis of degree %d", n)
	case len(weights) > maxVars:
		return Weighted{}, fmt.Errorf("%d variables exceed the limit of %d", len(weights), maxVars)
	case len(weights) > 0 && slices.Min(weights) < 1:
		return Weighted{}, fmt.Errorf("the weight %d is not positive", slices.Min(weights))
	}
	if err := limit.CheckDegree(n); err != nil {
		return Weighted{}, err
	}
	size, ok := countWeighted(weights, n)
	if !ok {
		return Weighted{}, fmt.Errorf("the basis of degree %d in %d variables exceeds the limit of %d monomials", n, len(weights), math.MaxInt)
	}
	return Weighted{slices.Clone(weights), n, size - 1}, nil
}

// countWeighted returns the number of monomials of weighted degree at most n, and
// whether that fits in an int. It takes in one variable at a time: a monomial
// either lacks the new variable, or is that times a monomial of a lower degree.
func countWeighted(weights []int, n int) (int, bool) {
	upTo := slices.Repeat([]int{1}, n+1)
	for _, w := range weights {
		for k := w; k <= n; k++ {
			if upTo[k] > math.MaxInt-upTo[k-w] {
				return 0, false
			}
			upTo[k] += upTo[k-w]
		}
	}
	return upTo[n], true
}

// Vars returns the number of variables.
func (b Weighted) Vars() int { return len(b.weights) }

// Weights returns the weight of each variable.
func (b Weighted) Weights() []int { return slices.Clone(b.weights) }

// Degree returns the highest weighted degree.
func (b Weighted) Degree() int { return b.degree }

// Len returns the number of monomials.
func (b Weighted) Len() int { return b.last + 1 }

// All yields each position and its monomial, in order. The monomials are the
// caller's to keep.
func (b Weighted) All() iter.Seq2[int, poly.Monomial] {
	return func(yield func(int, poly.Monomial) bool) {
		for i, m := range b.Scan() {
			if !yield(i, slices.Clone(m)) {
				return
			}
		}
	}
}

// Scan is like [Weighted.All] without an allocation for each monomial. It yields one
// slice again and again, which the caller must neither keep nor change.
func (b Weighted) Scan() iter.Seq2[int, poly.Monomial] {
	return func(yield func(int, poly.Monomial) bool) {
		m := make(poly.Monomial, b.Vars())
		position := 0
		// fill yields each way to give the variables from j on a plain degree, within the
		// weighted degree room. Their exponents are zero before and after.
		var fill func(j, degree, room int) bool
		fill = func(j, degree, room int) bool {
			if degree == 0 {
				position++
				return yield(position-1, m)
			}
			for ; j < len(m) && degree <= room; j++ {
				least := 1
				if j == len(m)-1 {
					least = degree
				}
				for e := min(degree, room/b.weights[j]); e >= least; e-- {
					m[j] = e
					if !fill(j+1, degree-e, room-e*b.weights[j]) {
						return false
					}
				}
				m[j] = 0
			}
			return true
		}
		for degree := range b.degree + 1 {
			if !fill(0, degree, b.degree) {
				return
			}
		}
	}
}

// contains reports whether m is in the basis.
func (b Weighted) contains(m poly.Monomial) bool {
	room := b.degree
	for j, e := range m {
		if e == 0 {
			continue
		}
		if e < 0 || j >= b.Vars() || e > room/b.weights[j] {
			return false
		}
		room -= e * b.weights[j]
	}
	return true
}

// Rank returns the position of m, from zero, and whether m is in the basis. It
// takes about d n^2 steps for d variables and the degree n, whatever the size.
//
// The monomials before m are those of a lower plain degree, and for each j those of
// the same that agree with m before variable j and have more of that one. These are
// x_j^(m_j + 1) times any monomial in the variables from j on that fits what is left.
func (b Weighted) Rank(m poly.Monomial) (int, bool) {
	if !b.contains(m) {
		return 0, false
	}
	degree, room := m.Degree(), b.degree
	counts := b.counts(degree)
	rank := 0
	for k := range degree {
		rank += counts[k][room]
	}
	for j := 0; degree > 0; j++ {
		w := b.weights[j]
		rank += counts.multiples(w, m[j]+1, degree, room)
		degree -= m[j]
		room -= m[j] * w
		counts.remove(w)
	}
	return rank, true
}

// Unrank returns the monomial at position i, and whether there is one. It inverts
// the sum of [Weighted.Rank], at the same cost.
func (b Weighted) Unrank(i int) (poly.Monomial, bool) {
	if i < 0 || i > b.last {
		return nil, false
	}
	degree, room := 0, b.degree
	counts := b.counts(b.degree)
	for ; i >= counts[degree][room]; degree++ {
		i -= counts[degree][room]
	}
	m := make(poly.Monomial, b.Vars())
	for j := 0; degree > 0; j++ {
		w := b.weights[j]
		for i < counts.multiples(w, m[j]+1, degree, room) {
			m[j]++
		}
		i -= counts.multiples(w, m[j]+1, degree, room)
		degree -= m[j]
		room -= m[j] * w
		counts.remove(w)
	}
	return m, true
}

// A countTable holds at [k][r] the number of monomials, in some of the variables,
// whose plain degree is k and whose weighted degree is at most r.
type countTable [][]int

// counts returns the table of all variables up to a plain degree, by the recurrence
// of countWeighted.
func (b Weighted) counts(degree int) countTable {
	c := countTable{slices.Repeat([]int{1}, b.degree+1)}
	for range degree {
		c = append(c, make([]int, b.degree+1))
	}
	for _, w := range b.weights {
		for k := 1; k < len(c); k++ {
			for r := w; r <= b.degree; r++ {
				c[k][r] += c[k-1][r-w]
			}
		}
	}
	return c
}

// remove takes a variable of weight w out of the table, by the recurrence run backwards.
func (c countTable) remove(w int) {
	for k := len(c) - 1; k > 0; k-- {
		for r := w; r < len(c[k]); r++ {
			c[k][r] -= c[k-1][r-w]
		}
	}
}

// multiples returns how many of the monomials counted at [degree][room] hold a
// variable of weight w at least e times.
func (c countTable) multiples(w, e, degree, room int) int {
	if e > degree || e > room/w {
		return 0
	}
	return c[degree-e][room-e*w]
}
