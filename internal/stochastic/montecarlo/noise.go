package montecarlo

import (
	"slices"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// A column is one term of the decomposition C = Σ d·u·uᵀ of the covariation:
// the motion dx = u(x) dm along a scalar martingale with d[m] = d(x) dt.
type column struct {
	pivot int // the factor whose stream of normal variates drives it

	// The variance d, and its expansion d + slope·m + curvature·m² along u.
	variance, slope, curvature *Expr

	// For each factor: u, its derivative along u, and uᵀ·∇²u·u.
	direction, derivative, secondDerivative []*Expr

	// proportion[i] is not nil if m is a Brownian motion and u_i is that
	// multiple of x_i. Then factor i has an exact lognormal step, and its
	// direction is left out.
	proportion []*Expr

	// distance is that of the pivot from an edge, or nil. See reachEdge.
	distance *Expr

	// total holds the variance of each factor, if the terms of a step must be
	// kept within it, and is otherwise nil. See capVariances.
	total []*Expr
}

// capVariances prepares for a motion that bends without bound near a singular
// covariation, as in matrix-valued models. Expansions fail there, and a step can
// end where the covariation is not semidefinite. So no term of a step may then
// have more variance than its factor has in all, which changes nothing elsewhere.
func capVariances(m *sde.Model, columns []column) {
	hasPole := poleFinder()
	if !slices.ContainsFunc(columns, func(c column) bool { return slices.ContainsFunc(c.derivative, hasPole) }) {
		return
	}
	total := make([]*Expr, len(m.Factors))
	x := variablesAt(m, stateOf(m))
	for i := range total {
		total[i] = Max(polyAt(m.Covariation[i][i], x), Const(0))
	}
	for k := range columns {
		c := &columns[k]
		c.total = total
		if hasPole(c.variance) && !isGeometric(m, c.pivot) {
			c.variance = Min(c.variance, total[c.pivot])
			c.curvature = Min(c.curvature, ownCurvature(m, c.pivot, x))
		}
	}
}

// ownCurvature returns the size of the coefficient of x_i² in the variance of factor i.
func ownCurvature(m *sde.Model, i int, x []*Expr) *Expr {
	if m.Formulas == nil {
		return Const(mixingRate(m, i, nil))
	}
	derive := along(unit(len(m.Factors), i))
	return Abs(Scale(0.5, derive(derive(polyAt(m.Covariation[i][i], x)))))
}

// newColumn returns the column of a pivot, whose loads are relative for
// geometric factors.
func newColumn(p pivot, geometric []bool, simplify func(*Expr) *Expr) column {
	d, load := p.variance, p.load
	n := len(load)
	c := column{
		pivot: p.factor, variance: d, direction: slices.Clone(load),
		derivative: make([]*Expr, n), secondDerivative: make([]*Expr, n), proportion: make([]*Expr, n),
	}
	u := slices.Clone(load)
	for i := range u {
		if geometric[i] {
			u[i] = Mul(load[i], State(i))
		}
	}
	first := along(u)
	for i := range u {
		c.derivative[i] = simplify(first(u[i]))
	}
	alongDerivative := along(slices.Clone(c.derivative))
	second := func(f *Expr) *Expr { return simplify(Sub(first(simplify(first(f))), alongDerivative(f))) }
	c.slope = simplify(first(d))
	c.curvature = Scale(0.5, second(d))
	moves := holder(opState)
	for i := range u {
		c.direction[i] = u[i]
		c.secondDerivative[i] = second(u[i])
		if geometric[i] && !moves(d) && !moves(load[i]) && !load[i].isZero() {
			c.proportion[i] = load[i]
			c.direction[i], c.derivative[i], c.secondDerivative[i] = Const(0), Const(0), Const(0)
		}
	}
	return c
}

// isConstant reports whether the column shifts and scales factors by a Brownian
// motion, whatever the state. Such columns commute, and their steps are exact.
func (c column) isConstant() bool {
	moves := holder(opState)
	return !moves(c.variance) && !slices.ContainsFunc(c.direction, moves)
}

// diffuse returns the state after a time h of the motion along some columns
// that commute. normal gives a new variate from the stream of a column.
//
// With the martingale's step m, of variance V, Itô's formula gives
//
//	Δx = u·m + u'·(m² - V - slope·h·m/2)/2 + u″·d·h·m/4,
//
// where u' and u″ are the column's derivative and secondDerivative. The second
// term stands for the integral of m dm, which is (m² - [m])/2, and the third for
// that of m² dm/2. The quadratic variation [m] and the last integral are replaced
// by their regressions on m. The moments are then right up to O(h³), as in the
// simplified weak Taylor scheme of Kloeden and Platen, "Numerical Solution of
// Stochastic Differential Equations", chapter 14. Where the motion is along a
// straight line, as it is in affine models and on the simplex, only u·m remains.
func diffuse(factors []sde.Factor, x []*Expr, columns []column, h float64, normal func(column) *Expr) []*Expr {
	here := substitute(x)
	shifts, logs := make([][]*Expr, len(x)), make([][]*Expr, len(x))
	for _, c := range columns {
		d, b, curvature := here(c.variance), here(c.slope), here(c.curvature)
		dh := Scale(h, Max(d, Const(0)))
		if c.distance != nil {
			b, curvature = nearEdge(here(c.distance), d, dh, b, curvature)
		}
		variance := Mul(dh, apply(opGrowth, Scale(h, curvature)))
		m := normal(c)
		if b.isZero() && curvature.isZero() {
			m = Mul(Sqrt(variance), m)
		} else {
			m = apply(opMartingale, variance, ratio(b, d), ratio(curvature, d), m)
		}
		area := Add(Scale(0.5, Mul(m, m)), Scale(-0.5, variance), Scale(-h/4, Mul(b, m)))
		lag := Scale(0.25, Mul(dh, m))
		for i, p := range c.proportion {
			if p != nil {
				logs[i] = append(logs[i], Mul(p, m), Mul(Const(-0.5), p, p, variance))
			}
			if c.direction[i].isZero() {
				continue
			}
			for _, t := range []struct{ coef, noise, variance *Expr }{
				{c.direction[i], m, variance},
				{c.derivative[i], area, Mul(Const(0.5), variance, variance)},
				{c.secondDerivative[i], lag, Mul(Const(1.0/16), dh, dh, variance)},
			} {
				coef := here(t.coef)
				if c.total != nil && coef.op != opConst {
					most := Sqrt(ratio(Scale(h, here(c.total[i])), t.variance))
					coef = Max(Scale(-1, most), Min(coef, most))
				}
				shifts[i] = append(shifts[i], Mul(coef, t.noise))
			}
		}
	}
	next := slices.Clone(x)
	for i, f := range factors {
		if logs[i] != nil {
			next[i] = Mul(next[i], Exp(Add(logs[i]...)))
		}
		if shifts[i] != nil {
			next[i] = Add(append(shifts[i], next[i])...)
		}
		if shifts[i] != nil || logs[i] != nil && !isHalfLine(f) {
			next[i] = confine(f, next[i])
		}
	}
	return next
}
