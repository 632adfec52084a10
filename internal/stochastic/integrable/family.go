package integrable

import (
	"slices"

	"github.com/polyjump/polyjump/internal/stochastic/growth"
)

// A family is a set of functions V = exp(form) that grows until G V of each is at most a
// multiple of 1 plus the sum of all. That sum is then a Lyapunov function.
type family struct {
	*dynamics
	held    []bool // the factors that count as bounded
	members []form
}

// maxMembers is the size at which a family is given up.
const maxMembers = 64

// bounds reports whether exp(f) is at most a Lyapunov function, while the held factors are
// bounded.
func (d *dynamics) bounds(f form, held []bool) bool {
	v := &family{dynamics: d, held: held}
	if !v.cover(f) {
		return false
	}
	for k := 0; k < len(v.members); k++ {
		if !v.coverImage(v.members[k]) {
			return false
		}
	}
	return true
}

// cover adds members whose sum is at least a multiple of exp(f), and reports whether it
// could. Itô's formula needs them smooth, so a power is raised to 2, or to 1 if its factor is
// never negative. Where the factor is small, the function without it then makes up.
func (v *family) cover(f form) bool {
	f = slices.DeleteFunc(slices.Clone(f), v.isBoundedAbove)
	for k, e := range f {
		least := 2.0
		if v.factors[e.factor].Lo >= 0 && e.coef <= 1 {
			least = 1
		}
		switch {
		case e.kind == level:
		case e.coef < 0:
			if v.factors[e.factor].Lo < 0 || v.model.Factors[e.factor].Initial == 0 {
				return false
			}
		case e.kind == logSize || e.coef < least:
			without := slices.Delete(slices.Clone(f), k, k+1)
			return v.cover(without) && v.cover(without.plus(form{{e.as(logMagnitude), max(e.coef, least)}}))
		}
	}
	if len(f) > 0 && !slices.ContainsFunc(v.members, func(g form) bool { return slices.Equal(f, g) }) {
		v.members = append(v.members, f)
	}
	return len(v.members) <= maxMembers
}

// isBoundedAbove reports whether the exponential of an entry is. One that falls as its
// factor grows is not counted, since a discount factor may be what keeps a product small.
func (v *family) isBoundedAbove(e entry) bool {
	r := v.factors[e.factor]
	if e.kind == level || e.coef > 0 {
		return v.held[e.factor] || isBounded(r)
	}
	return isPositive(r.Lo)
}

// coverImage covers each summand of G V that may be positive, for the member V = exp(f).
// If the summand is V^θ U with θ < 1, Young's inequality bounds it by V + U^(1/(1-θ)).
func (v *family) coverImage(f form) bool {
	image := v.rate(f).times(sum{{coef: growth.Point(1), form: f}}).undamped()
	for _, s := range image {
		if s.isNonPositive() {
			continue
		}
		if !s.isKnown() {
			return false
		}
		outweighs := func(t summand) bool {
			return t.odd == 0 && isNegative(t.coef.Hi) && (isBetween(nil, s.form, t.form) || isBetween(f, s.form, t.form))
		}
		if slices.ContainsFunc(image, outweighs) {
			continue
		}
		share := 1.0
		for _, e := range f {
			share = min(share, max(s.form.coef(e.variable)/e.coef, 0))
		}
		needed := s.form
		if share < 1 {
			needed = s.form.plus(f.times(-share)).times(1 / (1 - share))
		}
		if !v.cover(needed) {
			return false
		}
	}
	return true
}

// isBetween reports whether f = from + θ (to - from) for a θ strictly between 0 and 1. Then
// exp(f) is at most a multiple of exp(from), plus as small a one of exp(to) as one likes.
func isBetween(from, f, to form) bool {
	step, whole := f.plus(from.times(-1)), to.plus(from.times(-1))
	if len(step) == 0 || len(whole) == 0 {
		return false
	}
	share := step.coef(whole[0].variable) / whole[0].coef
	return 0 < share && share*strictly < 1 && len(step.plus(whole.times(-share))) == 0
}
