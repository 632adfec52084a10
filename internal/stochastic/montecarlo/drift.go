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
	model             *sde.Model
	affine, nonlinear []sde.Poly
}

func newDrift(m *sde.Model) drift {
	n := len(m.Factors)
	d := drift{m, make([]sde.Poly, n), make([]sde.Poly, n)}
	for i, f := range m.Factors {
		for _, t := range f.Drift {
			switch _, moving := splitTerm(m, t); {
			case len(moving) == 0 || len(moving) == 1 && moving[0] < n:
				d.affine[i] = append(d.affine[i], t)
			case t.Coef != 0:
				d.nonlinear[i] = append(d.nonlinear[i], t)
			}
		}
	}
	return d
}

// matrix returns the affine drift at some held values. It acts on (x, 1).
func (d drift) matrix(held []float64) *mat.Dense {
	n := len(d.affine)
	a := mat.NewDense(n+1, n+1, nil)
	for i, p := range d.affine {
		for _, t := range p {
			steady, moving := splitTerm(d.model, t)
			column := n
			if len(moving) > 0 {
				column = moving[0]
			}
			a.RawRowView(i)[column] += steady.At(held)
		}
	}
	return a
}

// flow returns the state after a time h of the affine drift.
func (d drift) flow(x []*Expr, h float64, held []float64) ([]*Expr, error) {
	change := expm1(d.matrix(held), h)
	if !finite(change.RawMatrix().Data...) {
		return nil, errors.New("the drift overflows within one step")
	}
	next := slices.Clone(x)
	for i, f := range d.model.Factors {
		row := change.RawRowView(i)
		if !slices.ContainsFunc(row, func(a float64) bool { return a != 0 }) {
			continue
		}
		row[i]++
		terms := []*Expr{Const(row[len(x)])}
		stays := isHalfLine(f) && row[len(x)] >= 0
		for j, a := range row[:len(x)] {
			terms = append(terms, Scale(a, x[j]))
			stays = stays && (a == 0 || a > 0 && isHalfLine(d.model.Factors[j]))
		}
		next[i] = Add(terms...)
		if !stays {
			next[i] = confine(f, next[i])
		}
	}
	return next, nil
}

// midpoint returns the state after a time h of the nonlinear drift f, by the midpoint
// rule. That is exact when its factors have no nonlinear drift themselves, as in a
// polynomial model.
//
// Where f_i depends on x_i, the rule would blow up once h·∂f_i/∂x_i is below -2. Then the
// step is that of f_i made linear in x_i, with only the others at their midpoints. This is
// the exponential Rosenbrock-Euler method, which has the order two as well.
func (d drift) midpoint(x []*Expr, h float64) []*Expr {
	m := d.model
	half, next := slices.Clone(x), slices.Clone(x)
	start := variablesAt(m, x)
	feedback := make([]*Expr, len(x))
	for i, p := range d.nonlinear {
		if p != nil {
			f := polyAt(p, start)
			feedback[i] = along(unit(len(x), i))(f)
			half[i] = Add(x[i], Mul(Const(h/2), apply(opGrowth, Scale(h/2, feedback[i])), f))
		}
	}
	for i, p := range d.nonlinear {
		if p == nil {
			continue
		}
		middle := slices.Clone(half)
		middle[i] = x[i]
		change := Mul(Const(h), apply(opGrowth, Scale(h, feedback[i])), polyAt(p, variablesAt(m, middle)))
		next[i] = confine(m.Factors[i], Add(x[i], change))
	}
	return next
}

// feedbackRates returns, for each factor, how fast the drift acts back on a shock to it.
// For the affine part that is directly or through up to three others: the largest of
// |(A^k)_ii|^(1/k), which does not depend on the units of the factors. The rest counts
// as it is at the initial state.
func (d drift) feedbackRates(held []float64) []float64 {
	m := d.model
	rates := make([]float64, len(m.Factors))
	a := d.matrix(held)
	power := mat.DenseCopyOf(a)
	for k := 1.0; k <= 4; k++ {
		for i := range rates {
			if r := math.Pow(math.Abs(power.At(i, i)), 1/k); finite(r) {
				rates[i] = max(rates[i], r)
			}
		}
		power.Mul(power, a)
	}
	for i, p := range d.nonlinear {
		if p == nil {
			continue
		}
		slope := along(unit(len(rates), i))(polyAt(p, variablesAt(m, stateOf(m))))
		if r := math.Abs(hold(held)(substitute(initialOf(m))(slope)).value); finite(r) {
			rates[i] = max(rates[i], r)
		}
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
