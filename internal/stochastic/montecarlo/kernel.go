package montecarlo

import (
	"math"

	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// evaluate sets dst to e's operation on the values of its arguments, none of
// which is dst. A NaN among them always reaches dst, unless e is a step of the
// scheme or a guarded product.
func (e *Expr) evaluate(dst []float64, args [][]float64) {
	switch e.op {
	case opConst:
		fill(dst, e.value)
	case opSum:
		combine(dst, e.value, e.weights, args)
	case opMartingale:
		for i := range dst {
			dst[i] = martingale(args[0][i], args[1][i], args[2][i], args[3][i])
		}
	case opMul, opGuardedMul, opDiv, opRatio, opPow, opMax, opMin:
		binary(e.op, dst, args[0], args[1])
	case opEdge:
		redoEdge(dst, args, e.weights[0], e.weights[1], e.weights[2])
	case opClamp:
		clamp(dst, args[0], e.weights[0], e.weights[1])
	default:
		unary(e.op, dst, args[0])
	}
}

func fill(dst []float64, c float64) {
	for i := range dst {
		dst[i] = c
	}
}

// combine sets dst to c + Σ w[k]·x[k].
func combine(dst []float64, c float64, w []float64, x [][]float64) {
	if len(w) == 1 {
		affine(dst, x[0], w[0], c)
		return
	}
	blend(dst, x[0], x[1], w[0], w[1], c)
	for k := 2; k < len(w); k++ {
		blend(dst, dst, x[k], 1, w[k], 0)
	}
}

func clamp(dst, x []float64, lo, hi float64) {
	x = x[:len(dst)]
	done := clampWide(dst, x, lo, hi)
	dst = dst[done:]
	for i, x := range x[done:] {
		// Few values are outside, so this is faster than min and max.
		switch {
		case x < lo:
			x = lo
		case x > hi:
			x = hi
		}
		dst[i] = x
	}
}

func binary(o op, dst, x, y []float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	switch o {
	case opMul:
		multiply(dst, x, y)
	case opGuardedMul:
		multiply(dst, x, y)
		for i, product := range dst {
			if math.IsNaN(product) && (x[i] == 0 || y[i] == 0) {
				dst[i] = 0
			}
		}
	case opDiv:
		for i := range dst {
			dst[i] = x[i] / y[i]
		}
	case opRatio:
		for i := range dst {
			dst[i] = x[i] / y[i]
			if math.Abs(y[i]) < negligible {
				dst[i] = 0
			}
		}
	case opPow:
		for i := range dst {
			dst[i] = math.Pow(x[i], y[i])
		}
	case opMax:
		for i := range dst {
			dst[i] = max(x[i], y[i])
		}
	case opMin:
		for i := range dst {
			dst[i] = min(x[i], y[i])
		}
	}
}

// negligible is the size below which a variance counts as zero, so that its
// reciprocal cannot overflow.
const negligible = 1e-280

func unary(o op, dst, x []float64) {
	x = x[:len(dst)]
	var f func(float64) float64
	switch o {
	case opExp:
		exponentiate(dst, x)
		return
	case opSqrt:
		for i := range dst {
			dst[i] = math.Sqrt(x[i])
		}
		return
	case opLog:
		f = math.Log
	case opSin:
		f = math.Sin
	case opCos:
		f = math.Cos
	case opNormalCDF:
		f = ball.NormalCDF
	case opAbs:
		f = math.Abs
	case opPositive:
		f = func(x float64) float64 { return indicator(x, x > 0) }
	case opNonNegative:
		f = func(x float64) float64 { return indicator(x, x >= 0) }
	case opGrowth:
		f = growth
	}
	for i := range dst {
		dst[i] = f(x[i])
	}
}

func indicator(x float64, holds bool) float64 {
	switch {
	case math.IsNaN(x):
		return x
	case holds:
		return 1
	}
	return 0
}
