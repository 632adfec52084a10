package montecarlo

import (
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/stochastic/sde"
)

// This file reads off the coefficients what kind of noise a factor has.

// isGeometric reports whether the noise of factor i is proportional to it.
func isGeometric(m *sde.Model, i int) bool {
	own := m.Covariation[i][i]
	if len(own) == 0 || slices.ContainsFunc(own, func(t sde.Term) bool { return !isSquare(m, t, i) }) {
		return false
	}
	for j := range m.Factors {
		if _, ok := over(m.Covariation[i][j], i); !ok {
			return false
		}
	}
	return true
}

// isSquare reports whether a term is the square of factor i, times what a step holds constant.
func isSquare(m *sde.Model, t sde.Term, i int) bool {
	_, moving := splitTerm(m, t)
	return slices.Equal(moving, []int{i, i})
}

// over returns p divided by a factor, if it is a multiple of it.
func over(p sde.Poly, factor int) (sde.Poly, bool) {
	quotient := make(sde.Poly, len(p))
	for k, t := range p {
		at := slices.Index(t.Factors, factor)
		if at < 0 {
			return nil, false
		}
		quotient[k] = sde.Term{Coef: t.Coef, Factors: slices.Delete(slices.Clone(t.Factors), at, at+1)}
	}
	return quotient, true
}

// A dependence says what a factor's variance depends on. Elimination goes in
// this order, so that a factor with an edge leads its own column, where the edge
// is a root of the variance, and the factors that it drives follow.
type dependence int

const (
	onNothing dependence = iota // in the logarithm, for a geometric factor
	onItself
	onItselfAndOthers
	onOthers
)

func dependenceOf(m *sde.Model, i int) dependence {
	var itself, others bool
	for _, t := range m.Covariation[i][i] {
		for j := range m.Factors {
			if slices.ContainsFunc(t.Factors, func(v int) bool { return reads(m, v, j) }) {
				itself = itself || j == i
				others = others || j != i
			}
		}
	}
	switch {
	case itself && others:
		return onItselfAndOthers
	case others:
		return onOthers
	case itself && !isGeometric(m, i):
		return onItself
	}
	return onNothing
}

// mixingRate returns the rate at which the noise alone makes factor i forget its
// value: the coefficient of x_i² in its variance. It is zero for a geometric
// factor, whose step is exact.
func mixingRate(m *sde.Model, i int, held []float64) float64 {
	if isGeometric(m, i) {
		return 0
	}
	coef := 0.0
	for _, t := range m.Covariation[i][i] {
		if isSquare(m, t, i) {
			steady, _ := splitTerm(m, t)
			coef += steady.At(held)
		}
	}
	return math.Abs(coef)
}
