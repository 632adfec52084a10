package riccati

import (
	"fmt"
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/stochastic/transform"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// A system is the Riccati equations of some variables, each a random factor or a
// product of two. With n variables, the state is ψ_0, ..., ψ_(n-1) and then φ.
type system struct {
	model     *transform.Model
	variables [][]int
	initial   []float64 // of the variables, and then 1
	rows      [][]entry // the right sides
	jumps     []*jump
	timed     bool // whether anything depends on the factors without noise
	followed  bool // whether a right side reads one that the timeline does not give
	scalar    bool // whether each equation stands alone and is constant on each piece, and so has a closed form
}

// An entry is a term of a right side. It is a coefficient times ψ_i ψ_j, or times ψ_i if
// j is none, or times the value of the jump j if i is none.
type entry struct {
	i, j int
	coefficient
}

const none = -1

// A coefficient is a number, plus a polynomial in the factors without noise.
type coefficient struct {
	value float64
	timed sde.Poly
}

func (c *coefficient) add(value float64, factors []int) {
	if len(factors) == 0 {
		c.value += value
	} else {
		c.timed = append(c.timed, sde.Term{Coef: value, Factors: factors})
	}
}

func (c *coefficient) at(state []float64) float64 {
	if c.timed == nil {
		return c.value
	}
	return c.value + c.timed.At(state)
}

const errNotAffine = sde.Unsuited("the model is not affine, even in logarithms and squares of its factors")

// A builder applies the generator to variables, and adds those that turn up.
type builder struct {
	*system
	random   []bool
	constant []entry // the right side of φ
	err      error
}

// newSystem returns the smallest system that has some variables.
func newSystem(m *transform.Model, variables [][]int) (*system, error) {
	b := &builder{system: &system{model: m}, random: m.Random()}
	for _, v := range variables {
		b.index(v)
	}
	var sources []int // of the system's jumps, in the model
	for p := 0; p < len(b.variables) && b.err == nil; p++ {
		b.addDrift(p)
		for q := range p + 1 {
			b.addCovariation(q, p)
		}
		for j, source := range m.Jumps {
			if !slices.ContainsFunc(b.variables[p], func(i int) bool { return source.Sizes[i] != nil }) {
				continue
			}
			if len(b.variables[p]) > 1 {
				return nil, errNotAffine
			}
			if !slices.Contains(sources, j) {
				b.add(none, len(sources), 1, source.Intensity)
				sources = append(sources, j)
			}
		}
	}
	if b.err != nil {
		return nil, b.err
	}
	b.rows = append(b.rows, b.constant)
	b.initial = append(b.initial, 1)
	for _, j := range sources {
		jump, err := b.newJump(j)
		if err != nil {
			return nil, err
		}
		b.jumps = append(b.jumps, jump)
	}
	b.scalar = b.standsAlone() && !b.followed && m.Timeline.Steady()
	return b.system, nil
}

// find returns the position of a variable, or -1.
func (s *system) find(factors []int) int {
	return slices.IndexFunc(s.variables, func(v []int) bool { return slices.Equal(v, factors) })
}

// index returns the position of a variable, which it adds if it is new.
func (b *builder) index(factors []int) int {
	if p := b.find(factors); p >= 0 {
		return p
	}
	if len(factors) > 2 {
		b.err = errNotAffine
	} else if len(b.variables) == limit.RiccatiEquations {
		b.err = sde.Unsuited(fmt.Sprintf("the transform needs more equations than the limit of %d", limit.RiccatiEquations))
	}
	initial := 1.0
	for _, i := range factors {
		initial *= b.model.Factors[i].Initial
	}
	b.variables = append(b.variables, slices.Clone(factors))
	b.initial = append(b.initial, initial)
	b.rows = append(b.rows, nil)
	return len(b.variables) - 1
}

// addDrift adds the drift of a variable, which for a product is Itô's formula.
func (b *builder) addDrift(p int) {
	v := b.variables[p]
	for k, i := range v {
		b.add(p, none, 1, b.model.Factors[i].Drift, others(v, k)...)
	}
	if len(v) == 2 {
		b.add(p, none, 1, b.model.Covariation[v[0]][v[1]])
	}
}

// addCovariation adds the covariation of two variables.
func (b *builder) addCovariation(p, q int) {
	share := 1.0
	if p == q {
		share = 0.5
	}
	for k, i := range b.variables[p] {
		for l, j := range b.variables[q] {
			b.add(p, q, share, b.model.Covariation[i][j], slices.Concat(others(b.variables[p], k), others(b.variables[q], l))...)
		}
	}
}

// others returns the factors of a variable but the k-th.
func others(v []int, k int) []int {
	if len(v) == 1 {
		return nil
	}
	return v[1-k : 2-k]
}

// add distributes a multiple of a polynomial, times some more factors, over the rows of
// the variables that occur in it, as the coefficient of the entries (i, j).
func (b *builder) add(i, j int, multiple float64, p sde.Poly, more ...int) {
	var storage [4]int
	for _, t := range p {
		random := append(storage[:0], more...)
		var timed []int
		for _, f := range t.Factors {
			if b.random[f] {
				random = append(random, f)
			} else {
				timed = append(timed, f)
				b.timed = true
				b.followed = b.followed || !b.model.Given(f)
			}
		}
		row := &b.constant
		if len(random) > 0 {
			slices.Sort(random)
			index := b.index(random)
			row = &b.rows[index]
		}
		if n := len(*row); n == 0 || (*row)[n-1].i != i || (*row)[n-1].j != j {
			*row = append(*row, entry{i: i, j: j})
		}
		(*row)[len(*row)-1].add(multiple*t.Coef, timed)
	}
}

// moves reports whether ψ_p changes in time.
func (s *system) moves(p int) bool { return p != none && len(s.rows[p]) > 0 }

// standsAlone reports whether each ψ that moves has a scalar equation, and
// φ is linear in them.
func (s *system) standsAlone() bool {
	if slices.ContainsFunc(s.jumps, func(j *jump) bool { return j.moves }) {
		return false
	}
	for p, row := range s.rows {
		for _, e := range row {
			switch {
			case e.i == none:
			case p == len(s.variables):
				if s.moves(e.i) && s.moves(e.j) {
					return false
				}
			case e.i != p && s.moves(e.i), e.j != p && s.moves(e.j):
				return false
			}
		}
	}
	return true
}

// sizes returns a rough size of each variable over some years, and then 1. They turn
// errors in the ψ into errors of the transform.
func (s *system) sizes(years float64, state []float64) []float64 {
	n := len(s.variables)
	sizes := make([]float64, n+1)
	for p, x := range s.initial {
		sizes[p] = math.Abs(x)
	}
	spans := slices.Repeat([]float64{min(years, 100)}, n) // how long each remembers
	for p, row := range s.rows[:n] {
		for _, e := range row {
			if rate := e.at(state); e.i == p && e.j == none && rate < 0 {
				spans[p] = min(years, -1/rate)
			}
		}
	}
	for range 3 {
		next := make([]float64, n+1)
		for p, row := range s.rows {
			for _, e := range row {
				rate := math.Abs(e.at(state)) * sizes[p]
				switch {
				case e.i == none:
					for _, q := range s.jumps[e.j].variables {
						next[q.index] += q.typical * max(rate*spans[q.index], min(1, 1e6*rate))
					}
				case e.j == none && e.i != p:
					next[e.i] += rate * spans[e.i]
				case e.i == e.j:
					next[e.i] += math.Sqrt(2 * rate * spans[e.i])
				}
			}
		}
		for p, x := range s.initial {
			sizes[p] = math.Abs(x) + next[p]
		}
	}
	return sizes
}
