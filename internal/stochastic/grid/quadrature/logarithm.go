package quadrature

import (
	"math"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// A logarithm is the number sign exp(size), which may lie far outside float64. The sign
// is -1, 0 or 1, or NaN for no number.
type logarithm struct{ sign, size float64 }

func logarithmOf(x float64) logarithm {
	if x == 0 || math.IsNaN(x) {
		return logarithm{x, math.Inf(-1)}
	}
	return logarithm{math.Copysign(1, x), math.Log(math.Abs(x))}
}

// float returns the nearest float64 that has the same sign.
func (a logarithm) float() float64 { return a.sign * max(math.Exp(a.size), 0x1p-1020) }

func (a logarithm) neg() logarithm { return logarithm{-a.sign, a.size} }

func (a logarithm) add(b logarithm) logarithm {
	if a.size < b.size {
		a, b = b, a
	}
	switch {
	case b.sign == 0:
		return a
	case a.sign == 0:
		return b
	case math.IsInf(a.size, 0) && a.sign == b.sign:
		return a
	}
	sum := logarithmOf(a.sign + b.sign*math.Exp(b.size-a.size))
	if sum.sign == a.sign {
		sum.size = math.Log1p(a.sign * b.sign * math.Exp(b.size-a.size))
	}
	return sum.mul(logarithm{1, a.size})
}

func (a logarithm) mul(b logarithm) logarithm {
	if a.sign == 0 || b.sign == 0 {
		return logarithmOf(0)
	}
	return logarithm{a.sign * b.sign, a.size + b.size}
}

func (a logarithm) pow(p float64) logarithm {
	switch {
	case p == 0:
		return logarithm{sign: 1}
	case a.sign == 0 && p < 0:
		return logarithmOf(math.NaN())
	}
	return logarithm{math.Pow(a.sign, p), a.size * p}
}

// runLogarithms runs the steps up to a level in logarithms, with x for that level's
// variable. It returns the largest size that it met, which the errors grow with.
func (p *program) runLogarithms(level int, x logarithm) (largest float64) {
	if p.logs == nil {
		p.logs = make([]logarithm, len(p.Steps))
	}
	largest = 1
	for i := range p.Steps {
		s := &p.Steps[i]
		switch {
		case p.level[i] > level:
			continue
		case s.Op == dag.OpConst:
			p.logs[i] = logarithmOf(p.values[i])
		case s.Op == dag.OpState && s.K == level:
			p.logs[i] = x
		case s.Op == dag.OpState:
			p.logs[i] = logarithmOf(p.x[s.K])
		default:
			p.logs[i] = p.applyLogarithms(s)
		}
		// A tiny operand with a poor logarithm does no harm in a sum.
		if size := p.logs[i].size; size > 0 || i == p.Last() && p.logs[i].sign != 0 {
			largest = max(largest, math.Abs(size))
		}
	}
	return largest * (1 + math.Log(largest))
}

func (p *program) applyLogarithms(s *sde.Step) logarithm {
	a := p.logs[s.Args[0]]
	switch s.Op {
	case dag.OpAdd:
		for _, j := range s.Args[1:] {
			a = a.add(p.logs[j])
		}
		return a
	case dag.OpMul:
		for _, j := range s.Args[1:] {
			a = a.mul(p.logs[j])
		}
		return a
	case dag.OpMax:
		b := p.logs[s.Args[1]]
		if a.add(b.neg()).sign < 0 || math.IsNaN(b.sign) {
			return b
		}
		return a
	case dag.OpPowInt:
		return a.pow(float64(s.K))
	case dag.OpSqrt:
		return a.pow(0.5)
	case dag.OpPow:
		if j := s.Args[1]; p.level[j] < 0 {
			return a.pow(p.values[j]) // which keeps a whole exponent whole
		}
		return a.pow(p.logs[s.Args[1]].float())
	case dag.OpExp:
		if math.IsNaN(a.sign) {
			return a
		}
		return logarithm{1, a.float()}
	case dag.OpLog:
		if a.sign > 0 {
			return logarithmOf(a.size)
		}
		return logarithmOf(math.NaN())
	case dag.OpNormalCDF:
		if x := a.float(); x < -37 {
			return logarithm{1, logNormalTail(-x)}
		}
	case dag.OpAbs:
		return logarithm{math.Abs(a.sign), a.size}
	}
	// The other functions are bounded, and take the nearest float64.
	bounded := sde.Step{Op: s.Op, K: s.K, Args: []int{0}}
	return logarithmOf(bounded.Apply([]float64{min(max(a.float(), -math.MaxFloat64), math.MaxFloat64)}))
}

// logNormalTail returns log Φ(-z) where that underflows, by its asymptotic series.
func logNormalTail(z float64) float64 {
	series := 1.0
	for k := 11.0; k > 0; k -= 2 {
		series = 1 - k*series/(z*z)
	}
	return math.Log(ball.NormalDensity(0)*series/z) - z*z/2
}
