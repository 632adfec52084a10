package riccati

import (
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/numeric/cplx"
)

// A compiled channel is a sum of brackets. Their operands are the ψ, φ, the values of
// the jumps, and 1.
type compiled []bracket

// A bracket is a linear combination of operands, times an operand or, if that is none,
// times a multiple of itself.
type bracket struct {
	slopes   []slope
	operand  int
	multiple float64
}

// compile gathers the entries of a channel that have a factor in common.
func (s *system) compile(channel []entry) compiled {
	c := s.squares(channel)
	squared := c != nil
	unit := len(s.rows) + len(s.jumps)
	for _, e := range channel {
		inner, outer := e.i, e.j
		switch {
		case e.i == none:
			inner, outer = len(s.rows)+e.j, unit
		case e.j == none:
			outer = unit
		case squared:
			continue
		}
		k := slices.IndexFunc(c, func(b bracket) bool { return b.operand == outer })
		if k < 0 {
			k = len(c)
			c = append(c, bracket{operand: outer})
		}
		c[k].slopes = append(c[k].slopes, slope{inner, e.coefficient})
	}
	return c
}

// squares returns the quadratic part of a channel as a sum of squares, or nil unless that
// is much shorter. It is if many variables share a few Brownian motions. The squares
// are those of Cholesky's method.
func (s *system) squares(channel []entry) (c compiled) {
	if s.timed {
		return nil
	}
	n := len(s.variables)
	q := make([]float64, n*n)
	entries := 0
	for _, e := range channel {
		if e.i != none && e.j != none {
			q[e.i*n+e.j] += e.value / 2
			q[e.j*n+e.i] += e.value / 2
			entries++
		}
	}
	original := slices.Clone(q)
	for p := range n {
		// Where the diagonal has been used up, so must the row be.
		row := slices.Clone(q[p*n : (p+1)*n])
		remains := false
		for j, x := range row {
			remains = remains || math.Abs(x) > 16*ball.Unit*math.Sqrt(math.Abs(original[p*n+p]*original[j*n+j]))
		}
		if !remains {
			continue
		}
		if math.Abs(row[p]) <= 1e-3*math.Abs(original[p*n+p]) || 2*n*(len(c)+1) > entries {
			return nil
		}
		b := bracket{operand: none, multiple: 1 / row[p]}
		for i, x := range row[p:] {
			b.slopes = append(b.slopes, slope{p + i, coefficient{value: x}})
		}
		c = append(c, b)
		for i, x := range row {
			for j, y := range row {
				q[i*n+j] -= x * y / row[p]
			}
		}
	}
	return c
}

func (c compiled) at(operands []complex128, state []float64) (sum complex128) {
	for k := range c {
		b := &c[k]
		inner := combine(b.slopes, operands, state)
		if b.operand == none {
			sum += cplx.Scale(b.multiple, inner*inner)
		} else {
			sum += operands[b.operand] * inner
		}
	}
	return sum
}
