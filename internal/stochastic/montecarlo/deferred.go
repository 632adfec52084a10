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
	has := func(p sde.Poly) bool { return p.Has(i) || inFormula(m, p, i) }
	for j, f := range m.Factors {
		if has(f.Drift) || slices.ContainsFunc(m.Covariation[j], has) {
			return false
		}
	}
	for _, jump := range m.Jumps {
		moved := slices.ContainsFunc(slices.Concat(jump.Sizes...), func(t sde.SizeTerm) bool { return has(sde.Poly{t.Term}) })
		if moved || has(jump.Intensity) {
			return false
		}
	}
	return !finite(m.Factors[i].Lower.At) && !finite(m.Factors[i].Upper.At)
}

// canDefer reports whether a column moves only passive factors, in a constant direction.
func canDefer(m *sde.Model, c column) bool {
	for i, u := range c.direction {
		if c.proportion[i] != nil || u.op != opConst || u.value != 0 && !isPassive(m, i) {
			return false
		}
	}
	return true
}

// withFactors returns a model with some more factors, which start at 0 and stay there.
func withFactors(m *sde.Model, more int) *sde.Model {
	if more == 0 {
		return m
	}
	free := sde.Factor{Name: "a variance", Lower: sde.End{At: math.Inf(-1)}, Upper: sde.End{At: math.Inf(1)}}
	// The formulas come after the factors, and so move up.
	term := func(t sde.Term) sde.Term {
		t.Factors = slices.Clone(t.Factors)
		for k, v := range t.Factors {
			if v >= len(m.Factors) {
				t.Factors[k] += more
			}
		}
		return t
	}
	poly := func(p sde.Poly) (moved sde.Poly) {
		for _, t := range p {
			moved = append(moved, term(t))
		}
		return moved
	}
	wider := *m
	wider.Factors = slices.Concat(m.Factors, slices.Repeat([]sde.Factor{free}, more))
	wider.Covariation = make([][]sde.Poly, len(wider.Factors))
	for i, f := range wider.Factors {
		wider.Factors[i].Drift = poly(f.Drift)
		wider.Covariation[i] = make([]sde.Poly, len(wider.Factors))
	}
	for i, row := range m.Covariation {
		for j, p := range row {
			wider.Covariation[i][j] = poly(p)
		}
	}
	wider.Jumps = slices.Clone(m.Jumps)
	for k := range wider.Jumps {
		jump := &wider.Jumps[k]
		jump.Intensity = poly(jump.Intensity)
		jump.Sizes = slices.Clone(jump.Sizes)
		for i, size := range jump.Sizes {
			jump.Sizes[i] = slices.Clone(size)
			for j, t := range size {
				jump.Sizes[i][j].Term = term(t.Term)
			}
		}
	}
	return &wider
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
