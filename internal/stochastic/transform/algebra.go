package transform

import (
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/numeric/shape"
	"github.com/polyjump/polyjump/internal/stochastic/sde"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// A value is a part of a payoff, as a sum of terms. If it is evidently a function of one
// form, whole is that function as it was written. It may have only one of the two.
type value struct {
	terms []term
	split bool // whether the terms are there
	whole curve
}

func curveValue(c curve) value {
	return value{terms: sum(nil, []term{{curve: c}}), split: c.f != nil, whole: c}
}

func termsValue(terms ...term) value { return value{terms: terms, split: true} }

func constantValue(c *shape.Node) value { return curveValue(curve{f: c}) }

// An algebra writes a payoff as a sum of terms.
//
// The payoff's constants stay leaves of the terms' functions, so that a new strike need
// only be written there. Those that come to decide a form are pinned: the terms hold
// only while they keep their values, and while the same constants are zero.
type algebra struct {
	leaves      []*shape.Node // by constant
	pinned      []bool
	products    bool // whether a product of two factors may become a variable
	tookProduct bool // one has been read so
	// state returns a factor at a date, and positive tells whether a variable is never negative.
	state    func(factor, date int) value
	positive func(v variable) bool
}

const errPayoff = sde.Unsuited("the payoff is not a sum of terms that each bend along one linear form")

// run returns the terms of a function.
func (a *algebra) run(steps []sde.Step) ([]term, error) {
	values := make([]value, len(steps))
	for i, s := range steps {
		switch {
		case s.Op == dag.OpConst:
			values[i] = constantValue(a.leaves[s.K])
		case s.Op == dag.OpState:
			values[i] = a.state(s.K, s.Date)
		case len(s.Args) == 1:
			values[i] = a.unary(s.Op, s.K, values[s.Args[0]])
		case len(s.Args) > 1:
			values[i] = values[s.Args[0]]
			for _, j := range s.Args[1:] {
				values[i] = a.binary(s.Op, values[i], values[j])
			}
		}
		if !values[i].split {
			return nil, errPayoff
		}
	}
	return values[len(steps)-1].terms, nil
}

// pin returns the value of a constant function, and pins the constants in it.
func (a *algebra) pin(f *shape.Node) float64 {
	seen := map[*shape.Node]bool{}
	var visit func(n *shape.Node)
	visit = func(n *shape.Node) {
		switch {
		case n == nil || seen[n]:
		case n.Op != shape.Const:
			seen[n] = true
			visit(n.A)
			visit(n.B)
		case slices.Contains(a.leaves, n):
			a.pinned[slices.Index(a.leaves, n)] = true
		}
	}
	visit(f)
	c, _ := f.At(0)
	return c
}

// vanishes reports whether a function is a product with the constant 0.
func vanishes(f *shape.Node) bool {
	return f.Op == shape.Const && f.C == 0 || f.Op == shape.Mul && !isLarge(f) && (vanishes(f.A) || vanishes(f.B))
}

// linear returns a value as a constant plus a form, if it is that.
func (a *algebra) linear(v value) (constant *shape.Node, f form, ok bool) {
	for _, t := range v.terms {
		isProduct := a.products && len(t.weight) == 2 && t.weight[0].date == t.weight[1].date
		if !t.isMonomial() || len(t.weight) > 1 && !isProduct || isLarge(t.f) {
			return nil, nil, false
		}
	}
	constant = zero
	for _, t := range v.terms {
		if t.weight == nil {
			constant = node(shape.Add, constant, t.f)
			continue
		}
		x := t.weight[0]
		if len(t.weight) == 2 {
			a.tookProduct = true
			x.second = t.weight[1].first
		}
		f = f.plus(a.pin(t.f), form{{x, 1}})
	}
	return constant, f, true
}

// curve returns a value as a function of one form, if it is that.
func (a *algebra) curve(v value) curve {
	if v.whole.f != nil {
		return v.whole
	}
	if c := onOneAxis(v.terms); c.f != nil {
		return c
	}
	// The monomials may add up to the axis of the other terms.
	monomials := without(v.terms, func(t term) bool { return !t.isMonomial() })
	constant, f, ok := a.linear(termsValue(monomials...))
	if !ok {
		return curve{}
	}
	c := curve{f: constant}
	if f != nil {
		c = curve{node(shape.Add, multiple(f[0].coef, argument), constant), f.unit()}
	}
	return combine(shape.Add, c, onOneAxis(without(v.terms, term.isMonomial)))
}

// apply returns a function of a value that is a curve.
func (a *algebra) apply(v value, f func(*shape.Node) *shape.Node) value {
	c := a.curve(v)
	if c.f == nil {
		return value{}
	}
	return curveValue(curve{f(c.f), c.axis})
}

// withWhole returns terms that also make up a curve. Where some term bends, or there are
// none, the curve is the simpler of the two.
func withWhole(v value, whole curve) value {
	if whole.f != nil && (!v.split || whole.axis == nil || bends(v)) {
		return curveValue(whole)
	}
	v.whole = whole
	return v
}

func bends(v value) bool {
	return slices.ContainsFunc(v.terms, func(t term) bool { return t.axis != nil })
}

func (a *algebra) binary(op dag.Op, x, y value) value {
	if !x.split || !y.split {
		return value{}
	}
	switch op {
	case dag.OpAdd:
		return withWhole(termsValue(sum(x.terms, y.terms)...), combine(shape.Add, x.whole, y.whole))
	case dag.OpMul:
		terms, ok := product(x.terms, y.terms)
		if !ok || bends(x) && len(y.terms) > 1 || bends(y) && len(x.terms) > 1 {
			x.whole, y.whole = a.curve(x), a.curve(y)
		}
		return withWhole(value{terms: terms, split: ok}, combine(shape.Mul, x.whole, y.whole))
	case dag.OpMax:
		if c := combine(shape.Max, a.curve(x), a.curve(y)); c.f != nil {
			return curveValue(c)
		}
		difference := a.binary(dag.OpAdd, x, a.binary(dag.OpMul, constantValue(number(-1)), y))
		return a.binary(dag.OpAdd, y, a.homogeneous(difference, 1, func(f *shape.Node) *shape.Node { return node(shape.Max, f, zero) }))
	case dag.OpPow:
		if y.whole.isConstant() && !isLarge(y.whole.f) {
			return a.power(x, a.pin(y.whole.f))
		}
		return a.unary(dag.OpExp, 0, a.binary(dag.OpMul, y, a.unary(dag.OpLog, 0, x)))
	}
	return value{}
}

func (a *algebra) unary(op dag.Op, k int, x value) value {
	plain := func(op shape.Op) func(*shape.Node) *shape.Node {
		return func(f *shape.Node) *shape.Node { return node(op, f, nil) }
	}
	switch op {
	case dag.OpPowInt:
		return a.power(x, float64(k))
	case dag.OpSqrt:
		return a.power(x, 0.5)
	case dag.OpAbs:
		return a.homogeneous(x, 1, func(f *shape.Node) *shape.Node { return node(shape.Max, f, node(shape.Sub, zero, f)) })
	case dag.OpStep:
		comparison := [...]shape.Op{shape.Less, shape.LessEq}[k]
		return a.homogeneous(x, 0, func(f *shape.Node) *shape.Node { return node(comparison, zero, f) })
	case dag.OpExp:
		constant, f, ok := a.linear(x)
		if !ok {
			return a.apply(x, plain(shape.Exp))
		}
		v := termsValue(term{curve: curve{f: node(shape.Exp, constant, nil)}, exponent: f})
		return withWhole(v, onOneAxis(v.terms))
	case dag.OpLog:
		if t := x.terms; len(t) == 1 && t[0].axis == nil && t[0].weight == nil && t[0].wave == nil {
			return a.logarithm(t[0])
		}
		return a.apply(x, plain(shape.Log))
	case dag.OpNormalCDF:
		return a.apply(x, plain(shape.NormalCDF))
	case dag.OpCos:
		return a.wave(x, 0, plain(shape.Cos))
	case dag.OpSin:
		return a.wave(x, 3, plain(shape.Sin))
	}
	return value{}
}

// logarithm returns that of a constant times an exponential.
func (a *algebra) logarithm(t term) value {
	terms := []term{constantTerm(node(shape.Log, t.f, nil))}
	for _, e := range t.exponent {
		weight := []variable{{e.date, e.first, alone}}
		if e.second != alone {
			weight = append(weight, variable{e.date, e.second, alone})
		}
		terms = append(terms, term{curve: curve{f: number(e.coef)}, weight: weight})
	}
	return withWhole(termsValue(terms...), onOneAxis(terms))
}

// wave returns the cosine of x plus some quarter turns, which is the function f.
func (a *algebra) wave(x value, quarters int, f func(*shape.Node) *shape.Node) value {
	constant, frequency, ok := a.linear(x)
	if !ok || frequency == nil {
		return a.apply(x, f)
	}
	// cos(x + c) = cos c cos x + sin c cos(x + π/2)
	terms := []term{constantTerm(one).withWave(frequency, quarters)}
	if constant != zero {
		terms = []term{
			constantTerm(node(shape.Cos, constant, nil)).withWave(frequency, quarters),
			constantTerm(node(shape.Sin, constant, nil)).withWave(frequency, quarters+1),
		}
	}
	return withWhole(termsValue(terms...), onOneAxis(terms))
}

// power returns x to a constant power.
func (a *algebra) power(x value, exponent float64) value {
	raise := func(f *shape.Node) *shape.Node { return power(f, exponent) }
	if t := x.terms; len(t) == 1 && t[0].axis == nil && t[0].weight == nil && t[0].wave == nil {
		v := termsValue(term{curve: curve{f: raise(t[0].f)}, exponent: t[0].exponent.times(exponent)})
		return withWhole(v, onOneAxis(v.terms))
	}
	n := int(exponent)
	if float64(n) != exponent || n < 1 || n > limit.WeightDegree || bends(x) {
		return a.homogeneous(x, exponent, raise)
	}
	v := termsValue(x.terms...)
	for i := 1; i < n && v.split; i++ {
		v.terms, v.split = product(v.terms, x.terms)
	}
	return withWhole(v, a.apply(x, raise).whole)
}

// homogeneous returns f(x) for a function with f(p x) = p^degree f(x) whenever p > 0. If x
// is no curve, it may be one after a positive factor is taken out. That is how the option
// to exchange two prices becomes one of them times a call on their ratio.
func (a *algebra) homogeneous(x value, degree float64, f func(*shape.Node) *shape.Node) value {
	if v := a.apply(x, f); v.split {
		return v
	}
	rest := slices.DeleteFunc(slices.Clone(x.terms), func(t term) bool { return vanishes(t.f) })
	if len(rest) == 0 {
		return constantValue(f(zero))
	}
	// A variable that may be zero can be taken out only where f(0) = 0.
	factor := term{curve: curve{f: one}}
	for _, v := range rest[0].weight {
		if degree != 1 || !a.positive(v) || slices.ContainsFunc(rest, func(t term) bool { return !slices.Contains(t.weight, v) }) {
			continue
		}
		factor.weight = append(factor.weight, v)
		for i, t := range rest {
			k := slices.Index(t.weight, v)
			rest[i].weight = slices.Concat(t.weight[:k], t.weight[k+1:])
			if len(t.weight) == 1 {
				rest[i].weight = nil
			}
		}
	}
	// The least exponent is the likeliest to have a mean.
	least := slices.MinFunc(rest, func(t, u term) int { return len(t.exponent) - len(u.exponent) }).exponent
	for i, t := range rest {
		rest[i].exponent = t.exponent.plus(-1, least)
	}
	factor.exponent = least.times(degree)
	return a.binary(dag.OpMul, termsValue(factor), a.apply(termsValue(rest...), f))
}
