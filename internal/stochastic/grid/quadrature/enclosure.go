package quadrature

import (
	"math"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/stochastic/growth"
)

// A jet encloses a step and its slope on an interval.
type jet struct{ value, slope growth.Range }

// An enclosure encloses the steps of one level on intervals where no earlier decider
// changes its sign, so that the values at one point tell which branches are taken.
type enclosure struct {
	*program
	jets     []jet
	branches []float64 // the steps at that point
}

// fix takes the branches from the point x, and the outer steps from the current point.
func (e *enclosure) fix(d decider, x float64) {
	e.move(d.level, x, d.last())
	e.branches = append(e.branches[:0], e.values...)
	if e.extreme[d.level] {
		e.runLogarithms(d.level, logarithmOf(x))
		for _, i := range e.at[d.level] {
			e.branches[i] = e.logs[i].float()
		}
	}
	for i, v := range e.values[:d.last()+1] {
		e.jets[i] = jet{value: growth.Point(v)}
	}
}

// on returns the jet of a decider on an interval.
func (e *enclosure) on(d decider, lo, hi float64) jet {
	for _, i := range e.at[d.level] {
		if i > d.last() {
			break
		}
		if e.Steps[i].Op == dag.OpState {
			e.jets[i] = jet{growth.Range{Lo: lo, Hi: hi}, growth.Point(1)}
		} else {
			e.jets[i] = e.apply(i)
		}
	}
	if d.b < 0 {
		return e.jets[d.a]
	}
	a, b := e.jets[d.a], e.jets[d.b]
	return jet{a.value.Add(b.value.Neg()), a.slope.Add(b.slope.Neg())}
}

func (a jet) mul(b jet) jet {
	return jet{a.value.Mul(b.value), a.slope.Mul(b.value).Add(a.value.Mul(b.slope))}
}

func (a jet) pow(p float64) jet {
	return jet{a.value.Pow(p), a.slope.Mul(a.value.Pow(p - 1)).Mul(growth.Point(p))}
}

func (a jet) exp() jet {
	value := a.value.Exp()
	return jet{value, a.slope.Mul(value)}
}

func (a jet) log() jet { return jet{a.value.Log(), a.slope.Mul(a.value.Pow(-1))} }

// signed returns the jet of a step that is known to keep its sign.
func (e *enclosure) signed(i int) jet {
	a := e.jets[i]
	switch sign := e.branches[i]; {
	case sign > 0:
		a.value = growth.Range{Lo: max(a.value.Lo, growth.Tiny), Hi: max(a.value.Hi, growth.Tiny)}
	case sign < 0:
		a.value = growth.Range{Lo: min(a.value.Lo, -growth.Tiny), Hi: min(a.value.Hi, -growth.Tiny)}
	}
	return a
}

// larger returns the operand that a maximum takes.
func (e *enclosure) larger(args []int) int {
	if e.branches[args[1]] > e.branches[args[0]] {
		return args[1]
	}
	return args[0]
}

func (e *enclosure) apply(i int) jet {
	s := &e.Steps[i]
	a := e.jets[s.Args[0]]
	switch s.Op {
	case dag.OpAdd:
		for _, j := range s.Args[1:] {
			a = jet{a.value.Add(e.jets[j].value), a.slope.Add(e.jets[j].slope)}
		}
	case dag.OpMul:
		for _, j := range s.Args[1:] {
			a = a.mul(e.jets[j])
		}
	case dag.OpMax:
		return e.jets[e.larger(s.Args)]
	case dag.OpStep:
		return jet{value: growth.Point(math.Round(e.branches[i]))}
	case dag.OpAbs:
		return e.signed(s.Args[0]).mul(jet{value: growth.Point(math.Copysign(1, e.branches[s.Args[0]]))})
	case dag.OpPowInt:
		if s.K < 0 {
			a = e.signed(s.Args[0])
		}
		return a.pow(float64(s.K))
	case dag.OpSqrt:
		return e.signed(s.Args[0]).pow(0.5)
	case dag.OpPow:
		b := e.jets[s.Args[1]]
		if b.slope == (growth.Range{}) {
			return e.signed(s.Args[0]).pow(b.value.Lo)
		}
		return e.signed(s.Args[0]).log().mul(b).exp()
	case dag.OpExp:
		return a.exp()
	case dag.OpLog:
		return e.signed(s.Args[0]).log()
	case dag.OpNormalCDF:
		density := a.value.Pow(2).Mul(growth.Point(-0.5)).Exp().Mul(growth.Point(ball.NormalDensity(0)))
		return jet{a.value.NormalCDF(), a.slope.Mul(density)}
	case dag.OpSin:
		return jet{a.value.Sin(), a.slope.Mul(a.value.Cos())}
	case dag.OpCos:
		return jet{a.value.Cos(), a.slope.Mul(a.value.Sin()).Neg()}
	}
	return a
}

// monotoneRatio follows on, and reports whether the decider is the sum of two parts
// whose ratio is monotone, so that it has at most one zero. For two exponentials that
// nearly cancel, the slope of the sum would show that only on very short intervals.
func (e *enclosure) monotoneRatio(d decider) bool {
	parts := []int{d.a, d.b}
	if d.b >= 0 && e.jets[d.b] == (jet{}) {
		parts = parts[:1]
	} else if d.b >= 0 && e.jets[d.a] == (jet{}) {
		parts = parts[1:]
	}
	if len(parts) == 1 || d.b < 0 {
		s := &e.Steps[parts[0]]
		if s.Op != dag.OpAdd || len(s.Args) != 2 {
			return false
		}
		parts = s.Args
	}
	a, b := parts[0], parts[1]
	return e.jets[a].value.Signed() && e.jets[b].value.Signed() && e.rate(a, d).Add(e.rate(b, d).Neg()).Signed()
}

// rate encloses the slope of the logarithm of a step.
func (e *enclosure) rate(i int, d decider) (sum growth.Range) {
	switch s := &e.Steps[i]; {
	case e.level[i] < d.level:
		return sum
	case s.Op == dag.OpExp:
		return e.jets[s.Args[0]].slope
	case s.Op == dag.OpMax:
		return e.rate(e.larger(s.Args), d)
	case s.Op == dag.OpMul && len(s.Args) == 2 && min(e.level[s.Args[0]], e.level[s.Args[1]]) < d.level:
		return e.rate(s.Args[0], d).Add(e.rate(s.Args[1], d))
	}
	return e.jets[i].log().slope
}
