package transform

import (
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/shape"
)

// A term is the product of a curve, of some variables, of the exponential of a form, and
// of a wave: the cosine of a form plus so many quarter turns.
type term struct {
	curve
	weight   []variable // ascending, each as often as its power says
	exponent form
	wave     form
	quarters int
}

// maxTerms bounds the terms into which a product is multiplied out.
const maxTerms = 256

func constantTerm(c *shape.Node) term { return term{curve: curve{f: c}} }

// isMonomial reports whether a term is a constant times its weight.
func (t term) isMonomial() bool { return t.axis == nil && t.exponent == nil && t.wave == nil }

// like reports whether two terms differ in their functions only.
func (t term) like(u term) bool {
	return slices.Equal(t.weight, u.weight) && slices.Equal(t.exponent, u.exponent) &&
		slices.Equal(t.wave, u.wave) && t.quarters == u.quarters && (t.axis == nil) == (u.axis == nil)
}

// sum returns the terms of a + b.
func sum(a, b []term) []term {
	out := slices.Clone(a)
next:
	for _, t := range b {
		for i, u := range out {
			if !t.like(u) {
				continue
			}
			if both := combine(shape.Add, u.curve, t.curve); both.f != nil {
				out[i].curve = both
				continue next
			}
		}
		if t.f != zero {
			out = append(out, t)
		}
	}
	return out
}

// product returns the terms of a·b, if it has some.
func product(a, b []term) (out []term, ok bool) {
	if min(len(a), len(b)) > 1 && len(a)*len(b) > maxTerms {
		return nil, false
	}
	for _, t := range a {
		for _, u := range b {
			v := term{
				curve:    combine(shape.Mul, t.curve, u.curve),
				weight:   slices.Concat(t.weight, u.weight),
				exponent: t.exponent.plus(1, u.exponent),
			}
			if v.f == nil {
				return nil, false
			}
			slices.SortFunc(v.weight, variable.compare)
			if t.wave != nil && u.wave != nil {
				// cos x cos y = (cos(x - y) + cos(x + y))/2
				v.f = multiple(0.5, v.f)
				out = append(out, v.withWave(t.wave.plus(-1, u.wave), t.quarters-u.quarters))
			}
			out = append(out, v.withWave(t.wave.plus(1, u.wave), t.quarters+u.quarters))
		}
	}
	return sum(nil, out), true
}

// cosines are those of whole quarter turns.
var cosines = [4]float64{1, 0, -1, 0}

func (t term) withWave(wave form, quarters int) term {
	t.wave = wave
	t.quarters = quarters & 3
	if wave == nil {
		t.f = multiple(cosines[t.quarters], t.f)
		t.quarters = 0
	}
	return t
}

// timesExp returns f exp(x). If f has an exponential for a factor, the two become one, since
// each alone may be beyond float64, as in exp(-2400) exp(2000 u).
func timesExp(f, x *shape.Node) *shape.Node {
	switch {
	case f.Op == shape.Exp:
		return node(shape.Exp, node(shape.Add, f.A, x), nil)
	case f.Op == shape.Mul && f.A.Op == shape.Exp:
		return node(shape.Mul, timesExp(f.A, x), f.B)
	case f.Op == shape.Mul && f.B.Op == shape.Exp:
		return node(shape.Mul, f.A, timesExp(f.B, x))
	}
	return node(shape.Mul, f, node(shape.Exp, x, nil))
}

// absorb moves into the term's function whatever else in it lies along an axis, which
// must be the curve's own if that has one.
func (t term) absorb(axis form) term {
	t.axis = axis
	if rate, ok := t.exponent.along(axis); ok {
		t.f = timesExp(t.f, multiple(rate, argument))
		t.exponent = nil
	}
	if frequency, ok := t.wave.along(axis); ok && t.wave != nil {
		op := [...]shape.Op{shape.Cos, shape.Sin}[t.quarters%2]
		sign := [...]float64{1, -1, -1, 1}[t.quarters]
		t.f = node(shape.Mul, multiple(sign, t.f), node(op, multiple(frequency, argument), nil))
		t = t.withWave(nil, 0)
	}
	if len(axis) == 1 {
		rest := without(t.weight, func(v variable) bool { return v == axis[0].variable })
		for range len(t.weight) - len(rest) {
			t.f = node(shape.Mul, t.f, argument)
		}
		t.weight = rest
	}
	return t
}

// direction returns an axis that the term depends on, or nil for a constant.
func (t term) direction() form {
	switch {
	case t.axis != nil:
		return t.axis
	case t.exponent != nil:
		return t.exponent.unit()
	case t.wave != nil:
		return t.wave.unit()
	case t.weight != nil:
		return form{{t.weight[0], 1}}
	}
	return nil
}

// onOneAxis returns a sum of terms as a curve, if each is one along the same axis.
func onOneAxis(terms []term) curve {
	total := curve{f: zero}
	for _, t := range terms {
		if axis := t.direction(); axis != nil {
			t = t.absorb(axis)
		}
		if t.exponent != nil || t.wave != nil || t.weight != nil {
			return curve{}
		}
		total = combine(shape.Add, total, t.curve)
	}
	return total
}
