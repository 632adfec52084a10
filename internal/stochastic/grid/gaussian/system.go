package gaussian

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/polyjump/polyjump/internal/numeric/ball"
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
	field []sde.Poly
	norm  float64 // of A, if there are no clocks
}

func newSystem(m *sde.Model) (*system, error) {
	if m.Jumping() {
		return nil, sde.Unsuited("the factors jump, so they are not Gaussian")
	}
	if n := len(m.Factors); n > limit.GaussianFactors {
		return nil, sde.Unsuited(fmt.Sprintf("the payoff reaches %d factors, and the limit for Gaussian ones is %d", n, limit.GaussianFactors))
	}
	// Factors without noise that enter linearly are best taken as part of Y.
	if s, err := withClocks(m, slices.Repeat([]bool{true}, len(m.Factors))); err == nil {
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
	type entry struct {
		sde.Term        // in the clocks
		row, column int // of A or Q; the column is -1 for b
	}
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
	rowSums := make([]float64, s.n)
	for _, a := range drifts {
		if a.column < 0 {
			add(s.mean(a.row), a.Term)
			continue
		}
		rowSums[a.row] += math.Abs(a.Coef)
		s.norm = max(s.norm, rowSums[a.row])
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

// A transition takes Y to phi Y + mean, plus a normal variable with a covariance.
type transition struct {
	phi, mean, covariance *mat.Dense
	accuracy              float64 // relative
}

// maxDoublings is where the rounding of a mode that does not decay would begin to look
// like decay.
const maxDoublings = 44

// advance returns the transition over a time, which may be infinite, and moves the clocks.
func (s *system) advance(ctx context.Context, clocks []float64, time float64) (transition, error) {
	const unsettled = sde.Unsuited("the factors do not settle to a stationary normal law")
	stationary, constant := math.IsInf(time, 1), s.n == len(s.place)
	h, doublings := time, 0
	switch {
	case stationary && (!constant || s.norm == 0):
		return transition{}, unsettled
	case stationary:
		h = 0.5 / s.norm
		doublings = maxDoublings
	case constant:
		for ; h*s.norm > 0.5; doublings++ {
			h /= 2
		}
	}

	x := make([]float64, len(s.field))
	copy(x, clocks)
	for i := range s.n {
		x[s.phi(i, i)] = 1
	}
	steps, err := (&sde.Piece{To: h}).Flow(ctx, s.field, x)
	copy(clocks, x)
	if err != nil || s.n == 0 {
		return transition{accuracy: 4 * ball.Unit * float64(steps)}, err
	}
	t := transition{
		phi:        mat.NewDense(s.n, s.n, x[s.phi(0, 0):s.mean(0)]),
		mean:       mat.NewDense(s.n, 1, x[s.mean(0):s.mean(s.n)]),
		covariance: mat.NewDense(s.n, s.n, nil),
		accuracy:   4 * ball.Unit * float64(steps),
	}
	t.covariance.Apply(func(i, j int, _ float64) float64 { return x[s.covariance(i, j)] }, t.covariance)
	for range doublings {
		if mat.Norm(t.phi, 1) == 0 {
			return t, nil
		}
		t.double()
	}
	if stationary {
		return t, unsettled
	}
	return t, nil
}

// double makes the transition that of twice the time. Its error doubles too, until all
// modes have decayed.
func (t *transition) double() {
	t.accuracy = t.accuracy*(1+min(1, mat.Norm(t.phi, 1))) + ball.Unit
	var moved, half, spread, square mat.Dense
	moved.Mul(t.phi, t.mean)
	t.mean.Add(t.mean, &moved)
	half.Mul(t.phi, t.covariance)
	spread.Mul(&half, t.phi.T())
	t.covariance.Add(t.covariance, &spread)
	square.Mul(t.phi, t.phi)
	t.phi = &square
}
