package moment

import (
	"github.com/polyjump/polyjump/internal/algebra/monomial"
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
func (s *stage) multinomial(base *polynomial, k, count int) (*polynomial, error) {
	n := base.set.Len()
	factors := int(float64(count)*monomial.MeanTerms(n, k)) + 1
	// Terms may hold several variables. A monomial holds each of those once at most.
	variables := min(factors*len(base.set.List().Powers)/n, count*s.space.Width()) + 2*s.space.Width()
	if max(factors, variables) > monomial.MaxPowers {
		return nil, monomial.ErrPowers
	}
	if err := memory.Check(float64(16*count + 4*factors + 4*variables)); err != nil {
		return nil, err
	}

	// The table has (c_j)^e / e! at 2(jk + e - 1), and after it k! times that, which a
	// product takes for its first factor.
	table, factorial := make([]*dag.Node, 0, 2*n*k), dag.Int(1)
	for e := range k {
		factorial = dag.Mul(factorial, dag.Int(e+1))
	}
	for j := range n {
		c, plain, first := dag.Element(base.vector(), j), dag.Int(1), factorial
		for e := range k {
			ratio := dag.Quo(c, dag.Int(e+1))
			plain = dag.Mul(plain, ratio)
			first = dag.Mul(first, ratio)
			table = append(table, plain, first)
		}
	}

	start, index := memory.Make[int32](count + 1)[:1], memory.Make[int32](factors)[:0]
	monomials := monomial.NewList(count, variables)
	powers := make([]monomial.Monomial, n*k) // (m_j)^e at jk + e - 1
	for at := range powers {
		powers[at] = base.set.At(at / k)
		if at%k > 0 {
			powers[at] = monomial.AppendProduct(nil, powers[at], powers[at-1])
		}
	}
	// share gives what is left of the exponent to the terms from j on. The terms before
	// have made the product products[len(taken)], with the entries taken of the table.
	products := make([]monomial.Monomial, k+1)
	var share func(taken []int32, j, left int)
	share = func(taken []int32, j, left int) {
		depth := len(taken)
		for ; j < n; j++ {
			for e := left; e == left || e > 0 && j < n-1; e-- {
				at := j*k + e - 1
				more := append(taken, int32(2*at+1-min(depth, 1)))
				if e < left {
					products[depth+1] = monomial.AppendProduct(products[depth+1][:0], products[depth], powers[at])
					share(more, j+1, left-e)
					continue
				}
				monomials.Append(products[depth], powers[at])
				index = append(index, more...)
				start = append(start, int32(len(index)))
			}
		}
	}
	share(make([]int32, 0, k), 0, k)
	return &polynomial{set: s.space.Distinct(monomials), packed: dag.Products(dag.Pack(table...), start, index)}, nil
}
