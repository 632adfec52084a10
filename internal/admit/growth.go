package admit

import (
	"fmt"
	"slices"

	"github.com/polyjump/polyjump/internal/ball"
	"github.com/polyjump/polyjump/internal/sign"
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
	factors := j.model.Generator.Factors()
	onto, clear, sharp := sign.Point{}, sym.Int(1), true
	for _, name := range factors {
		r, u := j.box[name], sym.Symbol(name)
		degree := max(degreeIn(p, name), degreeIn(gp, name))
		switch sharp = sharp && degree <= 1; {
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
		if v, ok := j.number(c); !ok || v < 0 && j.Bind(level.Coef(power)).IsZero() {
			return ""
		}
	}
	least, value, found := j.largestRatio(drift, level)
	if !found {
		return ""
	}
	text := fmt.Sprintf("%.10g", value+0)
	if len(least.Symbols()) > 0 {
		text = fmt.Sprintf("%v = %s", least, text)
	}
	if sharp {
		return "the least beta for which that holds is " + text
	}
	return "it holds for any beta of at least " + text
}

// largestRatio returns the largest of -drift_a/level_a over the coefficients.
func (j *Judge) largestRatio(drift, level poly.Poly[sym.Expr]) (ratio sym.Expr, value float64, found bool) {
	for power, c := range level.Terms() {
		weight, ok := j.number(c)
		if !ok || weight < 0 {
			return ratio, 0, false
		}
		r := drift.Coef(power).Quo(c).Neg()
		if v, ok := j.number(r); ok && weight > 0 && (!found || v > value) {
			ratio, value, found = r, v, true
		}
	}
	return ratio, value, found
}

// number returns the value of a function of the parameters.
func (j *Judge) number(a sym.Expr) (float64, bool) {
	if a = j.Bind(a); a.Err() != nil || len(a.Symbols()) > 0 {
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
