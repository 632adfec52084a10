package montecarlo

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// A drift is split into an affine part, which is solved exactly, and the rest.
type drift struct {
	factors   []sde.Factor
	affine    *mat.Dense // acts on (x, 1)
	nonlinear []sde.Poly
}

func newDrift(m *sde.Model) drift {
	n := len(m.Factors)
	d := drift{m.Factors, mat.NewDense(n+1, n+1, nil), make([]sde.Poly, n)}
	for i, f := range m.Factors {
		row := d.affine.RawRowView(i)
		for _, t := range f.Drift {
			switch {
			case len(t.Factors) == 0:
				row[n] += t.Coef
			case len(t.Factors) == 1:
				row[t.Factors[0]] += t.Coef
			case t.Coef != 0:
				d.nonlinear[i] = append(d.nonlinear[i], t)
			}
		}
	}
	return d
}

// flow returns the state after a time h of the affine drift.
func (d drift) flow(x []*Expr, h float64) ([]*Expr, error) {
	change := expm1(d.affine, h)
	if !finite(change.RawMatrix().Data...) {
		return nil, errors.New("the drift overflows within one step")
	}
	next := slices.Clone(x)
	for i, f := range d.factors {
		row := change.RawRowView(i)
		if !slices.ContainsFunc(row, func(a float64) bool { return a != 0 }) {
			continue
		}
		row[i]++
		terms := []*Expr{Const(row[len(x)])}
		stays := isHalfLine(f) && row[len(x)] >= 0
		for j, a := range row[:len(x)] {
			terms = append(terms, Scale(a, x[j]))
			stays = stays && (a == 0 || a > 0 && isHalfLine(d.factors[j]))
		}
		next[i] = Add(terms...)
		if !stays {
			next[i] = confine(f, next[i])
		}
	}
	return next, nil
}

// midpoint returns the state after a time h of the nonlinear drift, by the
// midpoint rule. That is exact when its factors have no nonlinear drift
// themselves.
func (d drift) midpoint(x []*Expr, h float64) []*Expr {
	half, next := slices.Clone(x), slices.Clone(x)
	for i, p := range d.nonlinear {
		half[i] = Add(x[i], Scale(h/2, polyAt(p, x)))
	}
	for i, p := range d.nonlinear {
		if p != nil {
			next[i] = confine(d.factors[i], Add(x[i], Scale(h, polyAt(p, half))))
		}
	}
	return next
}

// feedbackRates returns, for each factor, how fast the affine drift acts back
// on a shock to it, directly or through up to three others: the largest of
// |(A^k)_ii|^(1/k). It does not depend on the units of the factors.
func (d drift) feedbackRates() []float64 {
	rates := make([]float64, len(d.factors))
	power := mat.DenseCopyOf(d.affine)
	for k := 1.0; k <= 4; k++ {
		for i := range rates {
			if r := math.Pow(math.Abs(power.At(i, i)), 1/k); finite(r) {
				rates[i] = max(rates[i], r)
			}
		}
		power.Mul(power, d.affine)
	}
	return rates
}

// expm1 returns e^(h·a) - I, by a Taylor series and squaring. Leaving out the
// identity keeps the digits of slow rates beside stiff ones, and structural
// zeros stay zero.
func expm1(a *mat.Dense, h float64) *mat.Dense {
	_, squarings := math.Frexp(8 * h * mat.Norm(a, 1))
	squarings = max(squarings, 0)
	var scaled, term, sum mat.Dense
	scaled.Scale(math.Ldexp(h, -squarings), a)
	term.CloneFrom(&scaled)
	sum.CloneFrom(&scaled)
	for k := 2.0; k <= 16; k++ {
		term.Mul(&term, &scaled)
		term.Scale(1/k, &term)
		sum.Add(&sum, &term)
	}
	for range squarings {
		term.Mul(&sum, &sum)
		sum.Add(&sum, &sum)
		sum.Add(&sum, &term)
	}
	return &sum
}
