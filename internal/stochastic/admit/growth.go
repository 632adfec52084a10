package admit

import (
	"fmt"
	"slices"

	"github.com/polyjump/polyjump/internal/algebra/sign"
	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/poly"
	"github.com/polyjump/polyjump/sym"
)

// LeastGrowth words the least beta for which (beta + G)p >= 0 on the state space,
// given p and Gp, or returns "" if it finds none.
//
// Mapping each factor's range onto (0, inf) and clearing denominators gives two
// polynomials in positive variables. If those of p have no negative coefficient,
// -Gp/p is a weighted mean of the ratios of the coefficients, and so at most the
// largest. For polynomials that are linear in each factor the bound is attained.
// That is the paper's Proposition 4.2.
func (j *Judge) LeastGrowth(p, gp sym.Expr) string {
	if j.model.HoldsTime(gp) {
		return ""
	}
	factors := j.model.Generator.Factors()
	onto, clear, sharp := sign.Point{}, sym.Int(1), true
	for _, name := range factors {
		r, u := j.box[name], sym.Symbol(name)
		degree := max(degreeIn(p, name), degreeIn(gp, name))
		sharp = sharp && degree <= 1
		switch {
		case degree == 0:
		case r.Lo.Finite && r.Hi.Finite:
			onto[name] = r.Lo.At.Add(r.Hi.At.Mul(u)).Quo(u.Add(sym.Int(1)))
			clear = clear.Mul(u.Add(sym.Int(1)).PowInt(degree))
		case r.Lo.Finite:
			onto[name] = r.Lo.At.Add(u)
		case r.Hi.Finite:
			onto[name] = r.Hi.At.Sub(u)
		default:
			return ""
		}
	}
	level, err := sym.Collect(p.Substitute(onto).Mul(clear), factors)
	if err != nil {
		return ""
	}
	drift, err := sym.Collect(gp.Substitute(onto).Mul(clear), factors)
	if err != nil {
		return ""
	}
	for power, c := range drift.Terms() {
		if j.Bind(level.Coef(power)).IsZero() && !j.proves(c, sign.NonNegative) {
			return ""
		}
	}
	text := j.largestRatio(drift, level)
	switch {
	case text == "":
		return ""
	case sharp:
		return "the least beta that keeps it non-negative is " + text
	}
	return "it is non-negative for any beta of at least " + text
}

// largestRatio words the largest of -drift_a/level_a over the coefficients, or
// returns "" if one of level may be negative.
func (j *Judge) largestRatio(drift, level poly.Poly[sym.Expr]) string {
	var ratios []sym.Expr
	for power, c := range level.Terms() {
		if j.Bind(c).IsZero() {
			continue
		} else if !j.proves(c, sign.Positive) {
			return ""
		}
		r := drift.Coef(power).Quo(c).Neg()
		if !slices.ContainsFunc(ratios, func(s sym.Expr) bool { return j.proves(s.Sub(r), sign.NonNegative) }) {
			ratios = append(slices.DeleteFunc(ratios, func(s sym.Expr) bool { return j.proves(r.Sub(s), sign.NonNegative) }), r)
		}
	}
	if ratios == nil {
		return ""
	}
	largest := ratios[0]
	for _, r := range ratios[1:] {
		largest = sym.Max(largest, r)
	}
	switch value, known := j.number(largest); {
	case !known:
		return largest.String()
	case len(largest.Symbols()) > 0:
		return fmt.Sprintf("%v = %.10g", largest, value+0)
	default:
		return fmt.Sprintf("%.10g", value+0)
	}
}

// proves reports whether a function of the parameters is shown to have a sign.
func (j *Judge) proves(a sym.Expr, relation sign.Set) bool {
	a = j.Bind(a)
	return a.Err() == nil && sign.Prove(j.ctx, sign.Condition{Expr: a, Relation: relation}, j.box, nil)
}

// number returns the value of a function of the parameters.
func (j *Judge) number(a sym.Expr) (float64, bool) {
	a = j.Bind(a)
	if a.Err() != nil || len(a.Symbols()) > 0 {
		return 0, false
	}
	ar := ball.Precision(192)
	x, err := sign.Enclose(ar, a)
	mid, _ := ar.Approx(x)
	return mid, err == nil
}

func degreeIn(a sym.Expr, name string) int {
	if !slices.Contains(a.Symbols(), name) {
		return 0
	}
	p, _ := sym.Collect(a, []string{name})
	return p.Degree()
}
