package quadrature

import (
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/numeric/quad"
	"github.com/polyjump/polyjump/internal/stochastic/growth"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// A program is a payoff at a current point. The level of a step is the innermost
// variable that it reads, so moving a variable runs only the steps of its level.
type program struct {
	sde.Function
	accuracy float64 // of the constants, relative
	level    []int   // of each step; -1 for a constant
	at       [][]int // the steps of each level

	x            []float64 // the current point
	values, errs []float64 // of each step there, and their rounding errors
	extreme      []bool    // whether a step of each level came near the limits of float64
	logs         []logarithm

	rows     [][quad.Points]float64 // the values at many points of the innermost variable
	constant []int                  // the steps of other levels that those rows need
}

// largeExponent is where an exponential may make a product overflow or underflow.
const largeExponent = 300

// smallNormalCDF is about exp(-largeExponent).
const smallNormalCDF = 1e-130

func newProgram(f sde.Function, variables int, accuracy float64) *program {
	n := len(f.Steps)
	p := &program{
		Function: f, accuracy: accuracy,
		level: make([]int, n), at: make([][]int, variables),
		x: make([]float64, variables), extreme: make([]bool, variables),
		values: make([]float64, n), errs: make([]float64, n), rows: make([][quad.Points]float64, n),
	}
	for i, s := range f.Steps {
		p.level[i] = -1
		for _, j := range s.Args {
			p.level[i] = max(p.level[i], p.level[j])
		}
		switch {
		case s.Op == dag.OpState:
			p.level[i] = s.K
		case s.Op == dag.OpConst:
			p.values[i] = f.Constants[s.K]
			p.errs[i] = accuracy * math.Abs(p.values[i])
		case p.level[i] < 0:
			p.values[i] = s.Apply(p.values)
			p.errs[i] = p.rounding(i)
		}
		if k := p.level[i]; k >= 0 {
			p.at[k] = append(p.at[k], i)
		}
	}
	p.constant = []int{f.Last()}
	for _, i := range p.at[variables-1] {
		p.constant = append(p.constant, f.Steps[i].Args...)
	}
	slices.Sort(p.constant)
	p.constant = slices.DeleteFunc(slices.Compact(p.constant), func(i int) bool { return p.level[i] == variables-1 })
	return p
}

// move sets a variable, and runs the steps of its level up to the last one given.
func (p *program) move(level int, x float64, last int) {
	p.x[level] = x
	extreme := level > 0 && p.extreme[level-1]
	for _, i := range p.at[level] {
		if i > last {
			break
		}
		s := &p.Steps[i]
		if s.Op == dag.OpState {
			p.values[i] = x
			continue
		}
		v := s.Apply(p.values)
		p.values[i] = v
		extreme = extreme || math.IsInf(v, 0) || s.Op == dag.OpExp && math.Abs(p.values[s.Args[0]]) > largeExponent ||
			s.Op == dag.OpNormalCDF && v < smallNormalCDF ||
			math.Abs(v) < growth.Tiny && p.underflowed(s)
	}
	p.extreme[level] = extreme
}

// underflowed reports whether a step whose value is tiny or zero may have lost digits.
func (p *program) underflowed(s *sde.Step) bool {
	return (s.Op == dag.OpMul || s.Op == dag.OpPowInt || s.Op == dag.OpPow) &&
		!slices.ContainsFunc(s.Args, func(j int) bool { return p.values[j] == 0 })
}

// spread prepares for calls of moveAll at the current outer variables.
func (p *program) spread() {
	for _, i := range p.constant {
		for k := range p.rows[i] {
			p.rows[i][k] = p.values[i]
		}
	}
}

// moveAll returns the payoff at many values of the innermost variable. It is NaN where
// float64 may not do.
func (p *program) moveAll(x []float64) *[quad.Points]float64 {
	level := len(p.at) - 1
	var extreme [quad.Points]bool
	for _, i := range p.at[level] {
		s, row := &p.Steps[i], &p.rows[i]
		if s.Op == dag.OpState {
			copy(row[:], x)
			continue
		}
		*row = p.rows[s.Args[0]]
		switch s.Op {
		case dag.OpAdd:
			for _, j := range s.Args[1:] {
				for k, b := range &p.rows[j] {
					row[k] += b
				}
			}
		case dag.OpMul:
			for _, j := range s.Args[1:] {
				for k, b := range &p.rows[j] {
					row[k] *= b
				}
			}
		case dag.OpMax:
			for k, b := range &p.rows[s.Args[1]] {
				row[k] = max(row[k], b)
			}
		case dag.OpExp:
			for k, a := range row {
				row[k] = math.Exp(a)
				extreme[k] = extreme[k] || math.Abs(a) > largeExponent
			}
		default:
			for k := range row {
				for _, j := range s.Args {
					p.values[j] = p.rows[j][k]
				}
				row[k] = s.Apply(p.values)
				extreme[k] = extreme[k] || s.Op == dag.OpNormalCDF && row[k] < smallNormalCDF
			}
		}
	}
	payoff := &p.rows[p.Last()]
	for k := range payoff {
		if extreme[k] || level > 0 && p.extreme[level-1] {
			payoff[k] = math.NaN()
		}
	}
	return payoff
}

// weighted returns the payoff times exp(logWeight), and its error, where the innermost
// variable is x. The same number in logarithms serves if x has overflowed.
func (p *program) weighted(x float64, logX logarithm, logWeight float64) (value, err float64) {
	level, last := len(p.at)-1, p.Last()
	if math.IsInf(logWeight, -1) {
		return 0, 0
	}
	p.move(level, x, last)
	if !p.extreme[level] && ball.Finite(x) {
		p.measure(level, ball.Unit*math.Abs(x), last)
		return weigh(p.values[last], logWeight), weigh(min(p.errs[last], math.MaxFloat64), logWeight)
	}
	largest := p.runLogarithms(level, logX)
	value = p.logs[last].sign * math.Exp(p.logs[last].size+logWeight)
	if value == 0 {
		return 0, 0
	}
	return value, math.Abs(value) * min(1, (8*ball.Unit+2*p.accuracy)*largest)
}

// weigh returns x exp(logWeight), also where the second factor alone would underflow.
func weigh(x, logWeight float64) float64 {
	switch {
	case x == 0:
		return 0
	case logWeight > -2*largeExponent:
		return x * math.Exp(logWeight)
	}
	return math.Copysign(math.Exp(math.Log(math.Abs(x))+logWeight), x)
}
