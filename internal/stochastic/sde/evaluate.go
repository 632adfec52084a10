package sde

import (
	"math"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// Evaluate returns the function's value where factor i is x[d][i] at date d, and
// leaves that of every step in values. Outside the function's domain it is NaN. In a
// product zero wins, so that an indicator can guard what is undefined or infinite. But
// an exponential that underflows guards nothing: times one that overflows, it is NaN.
func (f Function) Evaluate(x [][]float64, values []float64) float64 {
	for i := range f.Steps {
		s := &f.Steps[i]
		switch s.Op {
		case dag.OpConst:
			values[i] = f.Constants[s.K]
		case dag.OpState:
			values[i] = x[s.Date][s.K]
		default:
			values[i] = s.Apply(values)
		}
	}
	return values[f.Last()]
}

// Apply returns the result of an operation, given the values of the earlier steps.
// It is NaN for an operation that is none of those that [Step] lists.
func (s *Step) Apply(values []float64) float64 {
	if len(s.Args) == 0 {
		return math.NaN()
	}
	a := values[s.Args[0]]
	switch s.Op {
	case dag.OpAdd:
		for _, j := range s.Args[1:] {
			a += values[j]
		}
		return a
	case dag.OpMul:
		for _, j := range s.Args[1:] {
			if s.K == 0 && (a == 0 || values[j] == 0) {
				return 0
			}
			a *= values[j]
		}
		return a
	case dag.OpMax:
		return max(a, values[s.Args[1]])
	case dag.OpPow:
		return math.Pow(a, values[s.Args[1]])
	case dag.OpPowInt:
		return powInt(a, s.K)
	case dag.OpStep:
		return step(a, s.K)
	case dag.OpExp:
		return math.Exp(a)
	case dag.OpLog:
		return math.Log(a)
	case dag.OpSqrt:
		return math.Sqrt(a)
	case dag.OpSin:
		return math.Sin(a)
	case dag.OpCos:
		return math.Cos(a)
	case dag.OpNormalCDF:
		return ball.NormalCDF(a)
	case dag.OpAbs:
		return math.Abs(a)
	}
	return math.NaN()
}

func powInt(a float64, k int) float64 {
	if k < 0 {
		return 1 / powInt(a, -k)
	}
	power := 1.0
	for ; k > 0; k /= 2 {
		if k%2 == 1 {
			power *= a
		}
		a *= a
	}
	return power
}

func step(a float64, atZero int) float64 {
	switch {
	case a > 0:
		return 1
	case a < 0:
		return 0
	case a == 0:
		return float64(atZero)
	}
	return math.NaN()
}

// At returns the size of a jump from the state x with the marks z.
func (s Size) At(x, z []float64) (size float64) {
	for _, t := range s {
		value := t.At(x)
		for _, m := range t.Marks {
			value *= powInt(z[m.Mark], m.Power)
			if m.Rate != 0 {
				value *= math.Exp(m.Rate * z[m.Mark])
			}
		}
		size += value
	}
	return size
}
