package montecarlo

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// A gauge measures a function g of the state, and its noise. With the covariation a, that
// has the variance rate σ² = ∇g·a∇g. Noise that moves g moves the state along a∇g on
// average, so σ changes with g at the slope s = (a∇g·∇σ²)/(2σ³).
type gauge struct {
	function, variance, skew *Expr    // g, σ², and s·σ³
	value, all               *program // the first of them, and all three
	tilt                     *program // see [tiltOf]
	ceiling                  float64  // what g cannot exceed
}

func newGauge(s *scheme, g *Expr) *gauge {
	m := s.model
	n := len(m.Factors)
	x := variablesAt(m, stateOf(m))
	gradient, response := make([]*Expr, n), make([]*Expr, n)
	for i := range gradient {
		gradient[i] = along(unit(n, i))(g)
	}
	for i := range response {
		var terms []*Expr
		for j, slope := range gradient {
			terms = append(terms, Mul(polyAt(m.Covariation[i][j], x), slope))
		}
		response[i] = Add(terms...)
	}
	variance := along(response)(g)
	skew := Scale(0.5, along(response)(variance))
	return &gauge{
		function: g, variance: variance, skew: skew, ceiling: rangeOf(m, g)[1],
		value: compile([]*Expr{g}), all: compile([]*Expr{g, variance, skew}), tilt: compile([]*Expr{tiltOf(s, g)}),
	}
}

// rangeOf returns bounds on a function of the state, as far as its outer operations show them.
func rangeOf(m *sde.Model, g *Expr) [2]float64 {
	return fold(func(e *Expr, args [][2]float64) [2]float64 {
		switch e.op {
		case opState:
			lo, hi := extremes(m.Factors[e.index])
			return [2]float64{lo, hi}
		case opClamp:
			return [2]float64{e.weights[0], e.weights[1]}
		case opExp:
			return [2]float64{math.Exp(args[0][0]), math.Exp(args[0][1])}
		case opSqrt, opAbs:
			return [2]float64{0, math.Inf(1)}
		case opMul:
			if e.args[0] == e.args[1] {
				return [2]float64{0, math.Inf(1)}
			}
		case opPositive, opNonNegative:
			return [2]float64{0, 1}
		case opMax:
			return [2]float64{max(args[0][0], args[1][0]), max(args[0][1], args[1][1])}
		case opMin:
			return [2]float64{min(args[0][0], args[1][0]), min(args[0][1], args[1][1])}
		case opConst, opSum:
			sum := [2]float64{e.value, e.value}
			for k, weight := range e.weights {
				sum[0] += min(weight*args[k][0], weight*args[k][1])
				sum[1] += max(weight*args[k][0], weight*args[k][1])
			}
			return sum
		}
		return [2]float64{math.Inf(-1), math.Inf(1)}
	})(g)
}

// hasKinks reports whether a function has kinks or gaps.
func hasKinks(e *Expr) bool { return holder(opMax, opMin, opAbs, opPositive, opNonNegative)(e) }

// isBrownian reports whether g is a Brownian motion with drift in the coordinate of a
// [crossing] of the length h. It is if σ is affine in g and the drift of g is a multiple of
// σ. That is tested at states in general position.
func (g *gauge) isBrownian(m *sde.Model, h float64) bool {
	if hasKinks(g.function) {
		return false
	}
	x := stateOf(m)
	var drift []*Expr
	for i, f := range m.Factors {
		slope := along(unit(len(x), i))(g.function)
		row := make([]*Expr, len(x))
		for j, a := range m.Covariation[i] {
			row[j] = Scale(0.5, polyAt(a, x))
		}
		drift = append(drift, Mul(polyAt(f.Drift, x), slope), along(row)(slope))
	}
	sigma := Sqrt(g.variance)
	slope := Div(g.skew, Mul(sigma, g.variance))

	states, results := vectors(len(x)), vectors(4)
	var random stream
	for i, f := range m.Factors {
		random.uniforms(states[i])
		size := max(1e-3, math.Abs(f.Initial))
		lo, hi := max(f.Lower.At, f.Initial-size), min(f.Upper.At, f.Initial+size)
		affine(states[i], states[i], hi-lo, lo)
	}
	p := compile([]*Expr{sigma, slope, Sub(sigma, Mul(slope, g.function)), Div(Add(drift...), sigma)})
	new(machine).run(p, lanes, func(v variable) []float64 { return states[v.index] }, results)
	isConstant := func(y []float64, unit float64) bool { return finite(y...) && floats.Max(y)-floats.Min(y) <= 1e-12*unit }
	root := math.Sqrt(h)
	return isConstant(results[1], 1/root) && math.Abs(results[1][0])*root <= 0.7*steepest &&
		isConstant(results[2], floats.Max(results[0])) && isConstant(results[3], 1/root)
}
