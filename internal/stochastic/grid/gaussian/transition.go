package gaussian

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// A transition takes Y to phi Y + mean, plus a normal variable with a covariance.
type transition struct {
	phi, mean, covariance *mat.Dense
	accuracy              float64 // relative
}

// maxDoublings is where the rounding of a mode that does not decay would begin to look
// like decay.
const maxDoublings = 44

// cross returns the transition over some pieces, and moves the clocks.
func (s *system) cross(ctx context.Context, clocks []float64, pieces []sde.Piece) (transition, error) {
	whole, err := s.advance(ctx, clocks, pieces[0])
	for k := 1; k < len(pieces) && err == nil; k++ {
		var next transition
		next, err = s.advance(ctx, clocks, pieces[k])
		whole.accuracy += next.accuracy + ball.Unit
		if err == nil && s.n > 0 {
			whole.extend(next)
		}
	}
	return whole, err
}

// norm returns that of A.
func (s *system) norm(clocks []float64) (norm float64) {
	rowSums := make([]float64, s.n)
	for _, a := range s.slopes {
		rowSums[a.row] += math.Abs(a.At(clocks))
		norm = max(norm, rowSums[a.row])
	}
	return norm
}

// advance returns the transition over a piece, which may be infinite, and moves the clocks.
func (s *system) advance(ctx context.Context, clocks []float64, p sde.Piece) (transition, error) {
	const unsettled = sde.Unsuited("the factors do not settle to a stationary normal law")
	stationary, constant := math.IsInf(p.To, 1), s.steady && p.Steady()
	p.Set(p.From, clocks)
	norm, h, doublings := s.norm(clocks), p.To-p.From, 0
	switch {
	case stationary && (!constant || norm == 0):
		return transition{}, unsettled
	case stationary:
		h = 0.5 / norm
		doublings = maxDoublings
	case constant:
		for ; h*norm > 0.5; doublings++ {
			h /= 2
		}
	}
	if constant {
		p.From, p.To = 0, h
	}

	x := make([]float64, len(s.field))
	copy(x, clocks)
	for i := range s.n {
		x[s.phi(i, i)] = 1
	}
	steps, err := p.Flow(ctx, s.field, x)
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
	t.extend(*t)
}

// extend makes the transition that of itself and then the next.
func (t *transition) extend(next transition) {
	var moved, half, spread, product mat.Dense
	moved.Mul(next.phi, t.mean)
	t.mean.Add(next.mean, &moved)
	half.Mul(next.phi, t.covariance)
	spread.Mul(&half, next.phi.T())
	t.covariance.Add(next.covariance, &spread)
	product.Mul(next.phi, t.phi)
	t.phi = &product
}
