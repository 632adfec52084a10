package gaussian

import (
	"fmt"
	"slices"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// A system is a Gaussian model, with the equations of its transitions.
type system struct {
	model *sde.Model
	// place is the index in Y of each factor. It is -1 for a clock: a factor without noise
	// on which coefficients may depend.
	place       []int
	logarithmic []bool // Y has the logarithm of the factor over its initial value
	n           int    // the size of Y
	// field moves the model's factors, of which it uses only the clocks, and then the
	// entries of Φ, m and the lower triangle of C.
	field  []sde.Poly
	slopes []entry // of A
	// steady says that every clock is given by the timeline.
	steady bool
}

// An entry is a term of A, b or Q.
type entry struct {
	sde.Term        // in the clocks
	row, column int // the column is -1 for b
}

// newSystem returns the system of an unfolded model, which has so many factors of its own.
func newSystem(m *sde.Model, own int) (*system, error) {
	if m.Jumping() {
		return nil, sde.Unsuited("the factors jump, so they are not Gaussian")
	}
	if own > limit.GaussianFactors {
		return nil, sde.Unsuited(fmt.Sprintf("the payoff reaches %d factors, and the limit for Gaussian ones is %d", own, limit.GaussianFactors))
	}
	// Factors without noise that enter linearly are best taken as part of Y.
	chosen := slices.Repeat([]bool{true}, len(m.Factors))
	clear(chosen[own:])
	if s, err := withClocks(m, chosen); err == nil {
		s.steady = true
		return s, nil
	}
	return withClocks(m, m.Random())
}

func (s *system) phi(i, j int) int { return len(s.place) + i*s.n + j }
func (s *system) mean(i int) int   { return s.phi(s.n, i) }

func (s *system) covariance(i, j int) int {
	return s.mean(s.n) + max(i, j)*(max(i, j)+1)/2 + min(i, j)
}

// withClocks returns the system whose Y is made of the chosen factors.
func withClocks(m *sde.Model, chosen []bool) (*system, error) {
	s := &system{model: m, place: make([]int, len(chosen)), logarithmic: make([]bool, len(chosen))}
	for i := range chosen {
		s.place[i] = -1
		if chosen[i] {
			s.place[i] = s.n
			s.n++
			s.logarithmic[i] = m.Covariation[i][i].Has(i)
		}
	}
	// Every term is checked before the field, which may be large, is built.
	var drifts, noises []entry
	for i, f := range m.Factors {
		row := s.place[i]
		if row < 0 {
			continue
		}
		notGaussian := sde.Unsuited("neither " + f.Name + " nor its logarithm is Gaussian")
		for _, t := range f.Drift {
			clocks, column, ok := s.reduce(t, i)
			if !ok {
				return nil, notGaussian
			}
			drifts = append(drifts, entry{clocks, row, column})
		}
		for j, p := range m.Covariation[i][:i+1] {
			for _, t := range p {
				clocks, column, ok := s.reduce(t, i, j)
				if !ok || column >= 0 || s.place[j] < 0 {
					return nil, notGaussian
				}
				noises = append(noises, entry{clocks, row, s.place[j]})
				if i == j && s.logarithmic[i] {
					clocks.Coef /= -2
					drifts = append(drifts, entry{clocks, row, -1})
				}
			}
		}
	}

	s.field = make([]sde.Poly, s.covariance(s.n, 0))
	add := func(to int, t sde.Term, times ...int) {
		s.field[to] = append(s.field[to], sde.Term{Coef: t.Coef, Factors: slices.Concat(t.Factors, times)})
	}
	for i, f := range m.Factors {
		if s.place[i] < 0 {
			s.field[i] = f.Drift
		}
	}
	for _, q := range noises {
		add(s.covariance(q.row, q.column), q.Term)
	}
	for _, a := range drifts {
		if a.column < 0 {
			add(s.mean(a.row), a.Term)
			continue
		}
		s.slopes = append(s.slopes, a)
		add(s.mean(a.row), a.Term, s.mean(a.column))
		add(s.covariance(a.row, a.row), a.Term, s.covariance(a.column, a.row))
		for j := range s.n {
			add(s.phi(a.row, j), a.Term, s.phi(a.column, j))
			add(s.covariance(a.row, j), a.Term, s.covariance(a.column, j))
		}
	}
	return s, nil
}

// reduce divides a term by those of the given factors that are logarithmic. What is left
// must be a term in the clocks, times at most one entry of Y, whose index it returns.
func (s *system) reduce(t sde.Term, divisors ...int) (clocks sde.Term, index int, ok bool) {
	factors := slices.Clone(t.Factors)
	for _, i := range divisors {
		if s.logarithmic[i] {
			k := slices.Index(factors, i)
			if k < 0 {
				return clocks, 0, false
			}
			factors = slices.Delete(factors, k, k+1)
		}
	}
	clocks.Coef = t.Coef
	index = -1
	for _, i := range factors {
		switch {
		case s.place[i] < 0:
			clocks.Factors = append(clocks.Factors, i)
		case index >= 0 || s.logarithmic[i]:
			return clocks, 0, false
		default:
			index = s.place[i]
		}
	}
	return clocks, index, true
}
