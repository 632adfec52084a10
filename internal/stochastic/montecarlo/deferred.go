package montecarlo

import (
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// A factor is passive if it has no bounds and nothing depends on it, like the logarithm
// of a price. Let a column move only passive factors, in a constant direction. Given
// the rest of the path, its motion between two dates is normal, and the variance is the
// integral of the column's own. So the column can be deferred: a further factor gathers
// that integral, and one variate at each date does for all the steps before it. The law
// of the paths is the same, but they depend on far fewer variates, and two grids differ
// much less.

// isPassive reports whether factor i is passive.
func isPassive(m *sde.Model, i int) bool {
	has := func(p sde.Poly) bool { return p.Has(i) }
	for j, f := range m.Factors {
		if has(f.Drift) || slices.ContainsFunc(m.Covariation[j], has) {
			return false
		}
	}
	for _, jump := range m.Jumps {
		moved := slices.ContainsFunc(slices.Concat(jump.Sizes...), func(t sde.SizeTerm) bool { return slices.Contains(t.Factors, i) })
		if moved || has(jump.Intensity) {
			return false
		}
	}
	return !finite(m.Factors[i].Lower.At) && !finite(m.Factors[i].Upper.At)
}

// canDefer reports whether a column moves only passive factors, in a constant direction.
func canDefer(m *sde.Model, c column) bool {
	for i, u := range c.direction {
		if c.proportion[i] != 0 || u.op != opConst || u.value != 0 && !isPassive(m, i) {
			return false
		}
	}
	return true
}

// withFactors returns a model with some more factors, which start at 0 and stay there.
func withFactors(m *sde.Model, more int) *sde.Model {
	free := sde.Factor{Name: "a variance", Lower: sde.End{At: math.Inf(-1)}, Upper: sde.End{At: math.Inf(1)}}
	wider := &sde.Model{Factors: slices.Concat(m.Factors, slices.Repeat([]sde.Factor{free}, more)), Jumps: m.Jumps, Marks: m.Marks}
	wider.Covariation = make([][]sde.Poly, len(wider.Factors))
	for i := range wider.Covariation {
		wider.Covariation[i] = make([]sde.Poly, len(wider.Factors))
		if i < len(m.Covariation) {
			copy(wider.Covariation[i], m.Covariation[i])
		}
	}
	return wider
}

// gather returns the state after the deferred columns have gathered their variances for
// a time h. Those are the last factors.
func (s *scheme) gather(x []*Expr, h float64) []*Expr {
	here, next := substitute(x), slices.Clone(x)
	variances := next[len(x)-len(s.deferred):]
	for k, c := range s.deferred {
		variances[k] = Add(variances[k], Scale(h, Max(here(c.variance), Const(0))))
	}
	return next
}

// compileRelease returns the stage that turns the gathered variances into motion.
func (s *scheme) compileRelease() stage {
	start := stateOf(s.model)
	next := slices.Clone(start)
	variances := next[len(next)-len(s.deferred):]
	var pivots []int
	for k, c := range s.deferred {
		motion := Mul(Sqrt(variances[k]), &Expr{op: opNormal, index: k})
		for i, u := range c.direction {
			if !u.isZero() {
				next[i] = Add(next[i], Scale(u.value, motion))
			}
		}
		variances[k] = Const(0)
		pivots = append(pivots, c.pivot)
	}
	return stage{program: compileUpdate(start, next), pivots: pivots}
}
