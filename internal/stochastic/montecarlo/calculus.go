package montecarlo

import (
	"math"

	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// This file works on rational functions of the state: expressions made of
// constants, State, sums, products and ratios.

// substitute returns the function that puts state[i] in place of State(i).
func substitute(state []*Expr) func(*Expr) *Expr {
	return fold(func(e *Expr, args []*Expr) *Expr {
		if e.op == opState {
			return state[e.index]
		}
		return e.with(args)
	})
}

// along returns the derivative in a direction, f ↦ Σ direction[i]·∂f/∂x_i.
func along(direction []*Expr) func(*Expr) *Expr {
	return fold(func(e *Expr, d []*Expr) *Expr {
		switch e.op {
		case opState:
			return direction[e.index]
		case opSum:
			linear := Expr{op: opSum, weights: e.weights}
			return linear.with(d)
		case opMul:
			return Add(Mul(d[0], e.args[1]), Mul(e.args[0], d[1]))
		case opRatio:
			return ratio(Sub(d[0], Mul(e, d[1])), e.args[1])
		}
		return Const(0)
	})
}

// probes is the number of points at which a simplifier compares values.
const probes = 6

// simplifier returns the function that replaces each part of an expression that
// is constant, up to rounding, by its value. A rational function that takes one
// value at several points in general position is constant, so no algebra is
// needed. Some points have the size of the initial state, and others are far
// from it, so that no term is overlooked for being small today.
func simplifier(initial []float64) func(*Expr) *Expr {
	const tolerance = 1e-11
	points := make([][]float64, len(initial))
	var random stream
	for i, x := range initial {
		size := math.Abs(x)
		if size == 0 {
			size = 1e-3
		}
		for _, scale := range [probes]float64{size, size, 1, 1, 1, 100 * max(1, size)} {
			points[i] = append(points[i], scale*(0.25+random.Uniform()))
		}
	}
	values := fold(func(e *Expr, args [][]float64) []float64 {
		if e.op == opState {
			return points[e.index]
		}
		v := make([]float64, probes)
		e.evaluate(v, args)
		return v
	})
	return fold(func(e *Expr, args []*Expr) *Expr {
		if len(args) == 0 {
			return e
		}
		e = e.with(args)
		v := values(e)
		cancels, constant := e.op == opSum, true
		for p, y := range v {
			constant = constant && math.Abs(y-v[0]) <= tolerance*math.Abs(v[0])
			size := 0.0
			for k, w := range e.weights {
				size += math.Abs(w * values(e.args[k])[p])
			}
			cancels = cancels && math.Abs(y) <= tolerance*size
		}
		switch {
		case !finite(v...):
			return e
		case cancels:
			return Const(0)
		case constant:
			return Const(v[0])
		}
		return e
	})
}

// finite reports whether no x is infinite or NaN.
func finite(x ...float64) bool {
	for _, x := range x {
		if !ball.Finite(x) {
			return false
		}
	}
	return true
}
