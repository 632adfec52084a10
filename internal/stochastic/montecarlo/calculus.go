package montecarlo

import (
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// This file differentiates and simplifies functions of the state.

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
		case opRatio, opDiv:
			return ratio(Sub(d[0], Mul(e, d[1])), e.args[1])
		}
		if !slices.ContainsFunc(d, func(a *Expr) bool { return !a.isZero() }) {
			return Const(0)
		}
		return chainRule(e, d)
	})
}

// chainRule returns the derivative of an operation of a formula, given those of its
// arguments. It is that of one side at a kink, and 0 at a gap or where it would be infinite.
func chainRule(e *Expr, d []*Expr) *Expr {
	x := e.args[0]
	switch e.op {
	case opGuardedMul:
		return Add(guardedMul(d[0], e.args[1]), guardedMul(x, d[1]))
	case opPow:
		return Add(Mul(e.args[1], ratio(e, x), d[0]), guardedMul(Mul(e, d[1]), Log(x)))
	case opMax:
		return Add(d[1], Mul(Positive(Sub(x, e.args[1])), Sub(d[0], d[1])))
	case opSqrt:
		return ratio(d[0], Scale(2, e))
	case opExp:
		return Mul(e, d[0])
	case opLog:
		return ratio(d[0], x)
	case opSin:
		return Mul(Cos(x), d[0])
	case opCos:
		return Scale(-1, Mul(Sin(x), d[0]))
	case opNormalCDF:
		return Mul(Const(1/math.Sqrt(2*math.Pi)), Exp(Scale(-0.5, Mul(x, x))), d[0])
	case opAbs:
		return Mul(ratio(x, e), d[0])
	case opClamp:
		return d[0]
	}
	return Const(0)
}

// guardedMul returns a product that is 0 if either factor is.
func guardedMul(x, y *Expr) *Expr {
	if x.isZero() || y.isZero() {
		return Const(0)
	}
	return apply(opGuardedMul, x, y)
}

// unit returns the direction of one of n factors.
func unit(n, factor int) []*Expr {
	direction := slices.Repeat([]*Expr{Const(0)}, n)
	direction[factor] = Const(1)
	return direction
}

// holder returns the function that tells whether an expression has one of some operations.
func holder(ops ...op) func(*Expr) bool {
	return fold(func(e *Expr, args []bool) bool { return slices.Contains(ops, e.op) || slices.Contains(args, true) })
}

// probes is the number of points at which a simplifier compares values.
const probes = 6

// simplifier returns the function that replaces each part of an expression that
// is constant, up to rounding, by its value. A rational function that takes one
// value at several points in general position is constant, so no algebra is
// needed. Some points have the size of the initial state, and others are far
// from it, so that no term is overlooked for being small today. Any operation that is not
// rational counts as a further variable.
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
		v := make([]float64, probes)
		switch e.op {
		case opState:
			return points[e.index]
		case opConst, opSum, opMul, opRatio:
			e.evaluate(v, args)
		default:
			for p := range v {
				v[p] = 0.25 + random.Uniform()
			}
		}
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
			for k := 0; cancels && k < len(e.args); k++ {
				size += math.Abs(e.weights[k] * values(e.args[k])[p])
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
