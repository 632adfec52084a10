package spectrum

import (
	"errors"
	"maps"
	"slices"

	"github.com/polyjump/polyjump/sym"
)

// Eigenvectors
//
// Row i of a generator's matrix A is the image of monomial i, so a polynomial is a row
// vector v and its image is v A. Let l be an eigenvalue and N = A - l. The generalised
// eigenspace of l holds the v that some power of N sends to zero. This file finds a basis
// u_1, u_2, ... of it in which each u_j N is a combination of the earlier ones, and
// jordan.go turns that into chains.
//
// A is block lower triangular. A vector u_j starts in a block B that has the eigenvalue,
// and is completed in the blocks below, from the top down. At each of them the part r of
// u_j N that lies there is made to vanish, as far as it can. For a factor g of the block's
// characteristic polynomial with g(l) != 0, write g(x) = g(l) + (x - l) h(x). Adding
// r h(B)/g(l) to u_j turns r into r g(B)/g(l). After all such factors, what is left lies
// in the block's own generalised eigenspace, by the theorem of Cayley and Hamilton. So it
// is zero, or else the start of a combination of earlier u_k, which u_j N may keep.
//
// No system is solved by elimination, and the only divisors are the g(l), which are
// products of differences of eigenvalues. The same factors give the starts: their product
// at B sends any vector into the block's generalised eigenspace.

// A triangular is a matrix with its blocks, each fed only by itself and earlier ones.
type triangular struct {
	matrix Matrix
	blocks []Block
	member []int // the block of each row
	work   int
}

var errSharedRoot = errors.New("two factors of the characteristic polynomial have a root in common that could not be split off")

// A basisVector is some u_j.
type basisVector struct {
	vector
	pivot int32  // where it is 1, and the later ones of its block are 0
	image vector // u_j N, by the numbers k of the u_k
}

// An eigenspace is the generalised eigenspace of the root of a field, as far as it is known.
type eigenspace struct {
	*triangular
	*field
	minusRoot element
	basis     []basisVector
	started   map[int][]int32 // the numbers of the basis vectors that start in each block
	locals    map[int]*local
}

// A local is a block's characteristic polynomial, taken apart at the eigenvalue.
type local struct {
	dimension int // the multiplicity of the eigenvalue
	others    []*coprime
}

// A coprime is a monic factor g with g(l) != 0, whose coefficients are in the field.
type coprime struct {
	g, h    []element
	value   element // g(l)
	inverse element // of that, once it is needed
}

// deflate divides g by x - l.
func (s *eigenspace) deflate(g []element) *coprime {
	root := s.root()
	h := slices.Clone(g)
	for k := len(h) - 2; k >= 0; k-- {
		h[k] = s.addProduct(h[k], root, h[k+1])
	}
	return &coprime{g: g, h: h[1:], value: h[0]}
}

func scalars(p Poly) []element {
	c := make([]element, len(p))
	for k := range p {
		c[k] = scalar(p[k])
	}
	return c
}

// split takes a quadratic apart if its roots lie in a quadratic field, as those of all
// the blocks that one pair of factors gives do. Each difference of eigenvalues is then a
// divisor of its own, and can cancel.
func (s *eigenspace) split(g Poly) [][]element {
	if g.Degree() != 2 || s.modulus.Degree() != 2 {
		return [][]element{scalars(g)}
	}
	ratio, rest := squarePart(g.spread().Quo(s.modulus.spread()))
	if !rest.Equal(sym.Int(1)) {
		return [][]element{scalars(g)}
	}
	var factors [][]element
	for _, r := range []sym.Expr{ratio, ratio.Neg()} {
		root := linear(s.modulus.mean()).times(r).addProduct(scalar(g.mean()), scalar(sym.Int(1)))
		factors = append(factors, []element{root.times(sym.Int(-1)), scalar(sym.Int(1))})
	}
	return factors
}

// local returns the characteristic polynomial of a block.
func (s *eigenspace) local(block int) *local {
	if l, ok := s.locals[block]; ok {
		return l
	}
	l := &local{}
	add := func(g []element, times int) {
		if len(g) > 1 && times > 0 {
			l.others = append(l.others, slices.Repeat([]*coprime{s.deflate(g)}, times)...)
		}
	}
	for _, f := range s.blocks[block].Factors {
		cofactor, times := f.Poly.divideOut(s.modulus)
		for _, g := range s.split(cofactor) {
			add(g, f.Multiplicity)
		}
		if times > 0 {
			l.dimension += times * f.Multiplicity
			add(s.deflate(scalars(s.modulus)).h, times*f.Multiplicity) // the conjugates of l
		}
	}
	s.locals[block] = l
	return l
}

// addImage adds v A to sum, in the columns that are wanted.
func (s *eigenspace) addImage(sum, v vector, wanted func(block int) bool) {
	for _, i := range v.places() {
		for _, e := range s.matrix[i] {
			if wanted(s.member[e.Col]) {
				s.addAt(sum, e.Col, scalar(e.Value), v[i])
			}
		}
	}
}

// polynomialAt returns v p(B), for a monic p and a vector v within the block B.
func (s *eigenspace) polynomialAt(block int, v vector, p []element) vector {
	sum := v
	for _, c := range slices.Backward(p[:len(p)-1]) {
		next := s.scaled(c, v)
		s.addImage(next, sum, func(b int) bool { return b == block })
		sum = next
	}
	return sum
}

// shifted returns v (B - l), likewise.
func (s *eigenspace) shifted(block int, v vector) vector {
	return s.polynomialAt(block, v, []element{s.minusRoot, scalar(sym.Int(1))})
}

// part returns the elements of v that lie in a block.
func (s *eigenspace) part(block int, v vector) vector {
	part := vector{}
	for _, i := range s.blocks[block].Rows {
		if x, ok := v[i]; ok {
			part[i] = x
		}
	}
	return part
}

// eliminate subtracts from v the basis vectors that start in a block, until it is zero at
// their pivots. It notes their multiples.
func (s *eigenspace) eliminate(block int, v, multiples vector) {
	for _, j := range s.started[block] {
		if x, ok := v[s.basis[j].pivot]; ok {
			multiples[j] = x
			s.addMultiple(v, x.times(sym.Int(-1)), s.basis[j].vector)
		}
	}
}

// fresh returns what the known basis vectors leave of a vector within a block.
func (s *eigenspace) fresh(block int, v vector) vector {
	v = maps.Clone(v)
	s.eliminate(block, v, vector{})
	return s.part(block, v)
}

// addBlock finds the basis vectors that start in a block. The earlier blocks are done.
func (s *eigenspace) addBlock(block int) {
	l := s.local(block)
	missing := func() bool { return len(s.started[block]) < l.dimension && s.err == nil }
	for _, i := range s.blocks[block].Rows {
		if !missing() {
			return
		}
		v := vector{i: scalar(sym.Int(1))}
		for _, c := range l.others {
			v = s.polynomialAt(block, v, c.g)
		}
		// The last of v, v N, v N^2, ... that is new has its image among the known vectors.
		var powers []vector
		for v = s.fresh(block, v); len(v) > 0 && s.err == nil; v = s.fresh(block, s.shifted(block, v)) {
			if len(powers) == l.dimension {
				s.fail(errSharedRoot)
			}
			powers = append(powers, v)
			if l.dimension == 1 {
				break
			}
		}
		for _, v := range slices.Backward(powers) {
			s.complete(block, s.fresh(block, v))
		}
	}
	if missing() {
		s.fail(errSharedRoot)
	}
}

// complete adds the basis vector that starts in a block with a multiple of start.
func (s *eigenspace) complete(top int, start vector) {
	if s.err != nil {
		return
	}
	u := basisVector{pivot: start.places()[0], image: vector{}}
	first := start[u.pivot]
	delete(start, u.pivot)
	u.vector = s.scaled(s.inverse(first), start)
	u.vector[u.pivot] = scalar(sym.Int(1))
	residual := vector{} // u N, less the combination u.image
	if len(s.started[top]) > 0 {
		residual = s.shifted(top, u.vector)
	}
	s.addImage(residual, u.vector, func(b int) bool { return b < top })
	s.eliminate(top, residual, u.image)
	for block := top - 1; block >= 0 && s.err == nil; block-- {
		if !slices.ContainsFunc(s.blocks[block].Rows, func(i int32) bool { return residual[i] != nil }) {
			continue
		}
		x, rest := s.solve(block, s.part(block, residual))
		maps.Copy(u.vector, x)
		for _, i := range s.blocks[block].Rows {
			delete(residual, i)
		}
		maps.Copy(residual, rest)
		s.addImage(residual, x, func(b int) bool { return b < block })
		s.eliminate(block, residual, u.image)
	}
	s.started[top] = append(s.started[top], int32(len(s.basis)))
	s.basis = append(s.basis, u)
}

// solve returns x and rest = r + x (B - l), where rest lies in the generalised eigenspace
// of the block B.
func (s *eigenspace) solve(block int, r vector) (x, rest vector) {
	l, one := s.local(block), scalar(sym.Int(1))
	if len(s.started[block]) != l.dimension {
		s.fail(errSharedRoot)
	}
	x = vector{}
	for k, c := range l.others {
		if len(r) == 0 {
			break
		}
		if c.inverse == nil {
			c.inverse = s.inverse(c.value)
		}
		step := s.scaled(c.inverse, s.polynomialAt(block, r, c.h))
		s.addMultiple(x, one, step)
		if k == len(l.others)-1 && l.dimension == 0 {
			return x, nil
		}
		s.addMultiple(r, one, s.shifted(block, step))
	}
	return x, r
}
