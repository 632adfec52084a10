package moment

import (
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/support/memory"
)

// The multinomial theorem pays from so many terms on, and its factorials stay
// within float64 up to this degree.
const (
	multinomialTerms  = 4000
	multinomialDegree = 100
)

// multinomial returns the power k of a sum of independent terms c_j m_j, which has
// count monomials. No two products coincide, so each is written down directly:
//
//	k! times the product over j of (c_j m_j)^e_j / e_j!,  for e_1 + ... + e_n = k.
func (s *stage) multinomial(base *polynomial, k, count int) *polynomial {
	n := base.set.Len()
	splits, monomials := memory.Make[uint16](count * n)[:0], memory.Make[uint16](count * s.space.Width())[:0]
	split, exponents := make([]uint16, n), make([]uint16, s.space.Width())
	take := func(j int, more uint16) { // more may be negative, modulo 2^16
		split[j] += more
		for v, e := range base.set.At(j) {
			exponents[v] += more * e
		}
	}
	var share func(j int, left uint16)
	share = func(j int, left uint16) {
		take(j, left)
		splits = append(splits, split...)
		monomials = append(monomials, exponents...)
		for j < n-1 && split[j] > 0 {
			take(j, ^uint16(0))
			share(j+1, left-split[j])
		}
		take(j, -split[j])
	}
	share(0, uint16(k))

	tables, factorial := make([]*dag.Node, n), dag.Int(1)
	for e := range k {
		factorial = dag.Mul(factorial, dag.Int(e+1))
	}
	for j := range tables {
		c, column := dag.Element(base.vector(), j), []*dag.Node{dag.Int(1)}
		if j == 0 {
			column[0] = factorial
		}
		for e := range k {
			column = append(column, dag.Mul(column[e], dag.Quo(c, dag.Int(e+1))))
		}
		tables[j] = dag.Pack(column...)
	}
	return &polynomial{set: s.space.Distinct(monomials), packed: dag.Products(count, splits, dag.Span(0, n), tables)}
}
