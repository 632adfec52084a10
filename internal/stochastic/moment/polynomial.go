package moment

import (
	"github.com/polyjump/polyjump/internal/algebra/monomial"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/support/limit"
	"github.com/polyjump/polyjump/internal/support/memory"
)

// A polynomial has its monomials now and its coefficients when the graph runs.
// They are separate nodes while that is cheap, and one vector once a product of
// sums has made them many.
type polynomial struct {
	set     *monomial.Set
	scalars []*dag.Node
	packed  *dag.Node
}

func (p *polynomial) vector() *dag.Node {
	if p.packed == nil {
		p.packed = dag.Pack(p.scalars...)
	}
	return p.packed
}

// isMonomial reports whether p is one monomial with the coefficient 1.
func (p *polynomial) isMonomial() bool { return len(p.scalars) == 1 && p.scalars[0].IsOne() }

func (s *stage) single(coefficient *dag.Node, m monomial.Monomial) *polynomial {
	p := &polynomial{set: s.space.NewSet(), scalars: []*dag.Node{coefficient}}
	p.set.Add(m)
	return p
}

// lower multiplies a term out.
func (s *stage) lower(t *term) (p *polynomial, err error) {
	if p, ok := s.polys[t]; ok {
		return p, nil
	}
	args := make([]*polynomial, len(t.args))
	for i, a := range t.args {
		args[i], err = s.lower(a)
		if err != nil {
			return nil, err
		}
	}
	switch t.op {
	case dag.OpConst:
		p = s.single(t.constant, nil)
	case dag.OpVar:
		p = s.single(dag.Int(1), monomial.Variable(t.k))
	case dag.OpAdd:
		p = s.sum(args)
	case dag.OpPowInt:
		p, err = s.power(t.args[0], t.k)
	case dag.OpMul:
		p = args[0]
		for i := 1; i < len(args) && err == nil; i++ {
			p, err = s.times(p, args[i], 0)
		}
	default:
		return nil, t.op.Unsupported("a polynomial")
	}
	s.polys[t] = p
	return p, err
}

func (s *stage) sum(parts []*polynomial) *polynomial {
	p := &polynomial{set: s.space.NewSet()}
	index := make([][]int32, len(parts))
	separate := true
	for k, part := range parts {
		index[k] = make([]int32, part.set.Len())
		for i := range index[k] {
			index[k][i] = p.set.Add(part.set.At(i))
		}
		separate = separate && part.scalars != nil
	}
	if !separate {
		vectors := make([]*dag.Node, len(parts))
		for k, part := range parts {
			vectors[k] = part.vector()
		}
		p.packed = dag.Scatter(p.set.Len(), vectors, index)
		return p
	}
	terms := make([][]*dag.Node, p.set.Len())
	for k, part := range parts {
		for i, at := range index[k] {
			terms[at] = append(terms[at], part.scalars[i])
		}
	}
	for _, like := range terms {
		p.scalars = append(p.scalars, dag.Add(like...))
	}
	return p
}

// productsPerMonomial bounds the table of a product by the limit on monomials.
const productsPerMonomial = 16

// products adds to a set the products of two others, and returns where they lie.
func (s *stage) products(into, a, b *monomial.Set) ([]int32, error) {
	n := a.Len() * b.Len()
	if n/productsPerMonomial > s.limit {
		return nil, &limit.SizeError{Limit: s.limit}
	}
	if err := memory.Check(4 * float64(n)); err != nil {
		return nil, err
	}
	index, err := into.AddProducts(memory.Make[int32](n)[:0], a, b, s.limit)
	if err != nil {
		return nil, err
	}
	return index, s.x.Context().Err()
}

// times returns a product, which is known to have at least so many monomials.
func (s *stage) times(a, b *polynomial, least int) (*polynomial, error) {
	if a.set.Len() < b.set.Len() {
		a, b = b, a
	}
	p := &polynomial{set: s.space.NewSet()}
	least = max(least, a.set.Len())
	if err := p.set.Afford(least, max(s.limit, least)); err != nil {
		return nil, err
	}
	p.set.Reserve(least)
	index, err := s.products(p.set, a.set, b.set)
	if err != nil {
		return nil, err
	}
	switch {
	case b.isMonomial():
		p.scalars, p.packed = a.scalars, a.packed
	case len(b.scalars) == 1 && a.scalars != nil:
		for _, c := range a.scalars {
			p.scalars = append(p.scalars, dag.Mul(c, b.scalars[0]))
		}
	default:
		p.packed = dag.Convolve(p.set.Len(), a.vector(), b.vector(), index)
	}
	return p, nil
}

// leastMonomialBytes is what a monomial takes on its way through a flow, without its entries.
const leastMonomialBytes = 160

// power multiplies by the base again and again. For a sparse base that is
// cheaper than squaring, and the lower powers are usually wanted too.
func (s *stage) power(t *term, k int) (*polynomial, error) {
	base := s.polys[t]
	n := independent(base.set)
	count, err := monomial.CountPower(n, k, s.limit)
	if err != nil {
		return nil, err
	}
	if err := memory.Check(leastMonomialBytes * float64(count)); err != nil {
		return nil, err
	}
	if n == base.set.Len() && count >= multinomialTerms && k <= multinomialDegree {
		return s.multinomial(base, k, count)
	}
	powers := s.powers[t]
	if powers == nil {
		powers = []*polynomial{base}
	}
	for len(powers) < k {
		least, _ := monomial.CountPower(n, len(powers)+1, s.limit)
		next, err := s.times(powers[len(powers)-1], base, least)
		if err != nil {
			return nil, err
		}
		powers = append(powers, next)
	}
	s.powers[t] = powers
	return powers[k-1], nil
}

// independent returns a number of the set's monomials that are affinely
// independent: the constant, and each that brings in a new variable.
func independent(set *monomial.Set) (count int) {
	seen := make([]bool, set.Width())
	for i := range set.Len() {
		fresh := len(set.At(i)) == 0
		for _, p := range set.At(i) {
			if !seen[p.Var] {
				seen[p.Var] = true
				fresh = true
			}
		}
		if fresh {
			count++
		}
	}
	return count
}
