package quadrature

import (
	"math"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// measure follows move, and bounds the steps' errors given that of the variable.
func (p *program) measure(level int, err float64, last int) {
	for _, i := range p.at[level] {
		switch {
		case i > last:
			return
		case p.Steps[i].Op == dag.OpState:
			p.errs[i] = err
		default:
			p.errs[i] = p.rounding(i)
		}
	}
}

// rounding returns the error of a step to first order, given those of its arguments. A
// step function has none, since the place of its jump has an error of its own.
func (p *program) rounding(i int) float64 {
	s := &p.Steps[i]
	v := math.Abs(p.values[i])
	a, err := math.Abs(p.values[s.Args[0]]), p.errs[s.Args[0]]
	switch s.Op {
	case dag.OpAdd:
		for _, j := range s.Args[1:] {
			a += math.Abs(p.values[j])
			err += p.errs[j]
		}
		return err + ball.Unit*a
	case dag.OpMul:
		for _, j := range s.Args[1:] {
			b := math.Abs(p.values[j])
			if a+err == 0 || b+p.errs[j] == 0 {
				return 0
			}
			err = err*(b+p.errs[j]) + a*(p.errs[j]+ball.Unit*b)
			a *= b
		}
		return err
	case dag.OpMax:
		if j := s.Args[1]; p.values[j] == p.values[i] {
			return p.errs[j]
		}
		return err
	case dag.OpStep:
		return 0
	case dag.OpPowInt:
		err = powerError(a, err, v, float64(s.K))
	case dag.OpSqrt:
		err = powerError(a, err, v, 0.5)
	case dag.OpPow:
		err = powerError(a, err, v, p.values[s.Args[1]])
		if a > 0 {
			err += v * math.Abs(math.Log(a)) * p.errs[s.Args[1]]
		}
	case dag.OpExp:
		err *= v
	case dag.OpLog:
		err /= a
	case dag.OpNormalCDF:
		err = min((err+2*ball.Unit*a)*ball.NormalDensity(max(a-err, 0)), 1)
	case dag.OpSin, dag.OpCos:
		err = min(err, 2)
	}
	return err + 2*ball.Unit*v
}

// powerError returns the error of v = a^power, given that of a.
func powerError(a, err, v, power float64) float64 {
	if a <= err && power > 0 {
		return math.Pow(a+err, power)
	}
	return math.Abs(power) * v * (err/a + ball.Unit)
}
